import {
  catchError,
  filter,
  firstValueFrom,
  fromEvent,
  map,
  merge,
  Observable,
  of,
  takeUntil,
  takeWhile,
  tap,
} from 'rxjs';
import { VvcError } from '../errors.js';
import { pipeline, type Parts } from './pipeline.js';
import type { FromPlayer, ToPlayer } from './protocol.js';
import type { KeySupply } from './stages/decrypt.js';
import type { ReferenceLoader } from './stages/load-references.js';

function faultOf(type: 'damage' | 'error' | 'crash', cause: unknown, time?: number): FromPlayer {
  const { code, message } =
    cause instanceof VvcError ? cause : new VvcError('decoder-crashed', `Playback failed: ${cause}`);
  return { type, code, message, time };
}

/** Loads through the page, which asks the element's host. */
function loaderOver(messages$: Observable<ToPlayer>, tell: (message: FromPlayer) => void): ReferenceLoader {
  let lastId = 0;
  return (request) =>
    new Observable((subscriber) => {
      const id = ++lastId;
      const answers$ = messages$.pipe(
        filter((message) => message.type === 'references'),
        filter((message) => message.id === id),
        takeWhile(({ samples }) => !!samples),
        map(({ samples }) => samples!),
      );
      answers$.subscribe(subscriber);
      tell({ type: 'load-references', id, request });
      return () => tell({ type: 'load-references', id });
    });
}

/** Gets keys from the page, which has them from its ClearKey sessions or from `<vvc-video>`. */
function keysOver(messages$: Observable<ToPlayer>, tell: (message: FromPlayer) => void): KeySupply {
  let lastId = 0;
  return {
    announce: (initData) => tell({ type: 'init-data', initData }),
    async keyOf(keyId, isVideo, signal) {
      if (signal.aborted) return undefined;
      const id = ++lastId;
      const key$ = messages$.pipe(
        filter((message) => message.type === 'key'),
        filter((message) => message.id === id),
        map(({ key }) => key),
        takeUntil(fromEvent(signal, 'abort').pipe(tap(() => tell({ type: 'need-key', id })))),
      );
      const key = firstValueFrom(key$, { defaultValue: undefined });
      tell({ type: 'need-key', id, keyId, isVideo });
      return key;
    },
  };
}

/**
 * The worker's side of one source. It runs the pipeline, reports its faults, and closes its parts when unsubscribed.
 */
export function serve(messages$: Observable<ToPlayer>, parts: Omit<Parts, 'load' | 'keys'>): Observable<FromPlayer> {
  const { decoder, easel } = parts;
  return new Observable((subscriber) => {
    const tell = (message: FromPlayer) => subscriber.next(message);
    const [load, keys] = [loaderOver(messages$, tell), keysOver(messages$, tell)];
    const told$ = merge(
      easel.messages$.pipe(map((message): FromPlayer => ({ type: 'easel', message }))),
      decoder.damage$.pipe(map(({ error, time }) => faultOf('damage', error, time))),
      decoder.error$.pipe(map((error) => faultOf('error', error))),
      pipeline(messages$, { ...parts, load, keys }).pipe(catchError((error) => of(faultOf('crash', error)))),
    );
    const others$ = messages$.pipe(
      tap((message) => {
        if (message.type === 'easel') easel.receive(message.message);
        if (message.type === 'fail') decoder.close();
      }),
    );
    subscriber.add(others$.subscribe());
    subscriber.add(told$.subscribe(tell));
    decoder.restart();
    return () => (easel.destroy(), decoder.close());
  });
}
