import { catchError, filter, map, merge, Observable, of, takeWhile, tap } from 'rxjs';
import { VvcError } from '../errors.js';
import { pipeline, type Parts } from './pipeline.js';
import type { FromPlayer, ToPlayer } from './protocol.js';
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

/** The worker's end of one source. It runs the pipeline, tells of its faults, and closes its parts when unsubscribed. */
export function serve(messages$: Observable<ToPlayer>, parts: Omit<Parts, 'load'>): Observable<FromPlayer> {
  const { decoder, easel } = parts;
  return new Observable((subscriber) => {
    const load = loaderOver(messages$, (message) => subscriber.next(message));
    const told$ = merge(
      easel.messages$.pipe(map((message): FromPlayer => ({ type: 'easel', message }))),
      decoder.damage$.pipe(map(({ error, time }) => faultOf('damage', error, time))),
      decoder.error$.pipe(map((error) => faultOf('error', error))),
      pipeline(messages$, { ...parts, load }).pipe(catchError((error) => of(faultOf('crash', error)))),
    );
    const others$ = messages$.pipe(
      tap((message) => {
        if (message.type === 'easel') easel.receive(message.message);
        if (message.type === 'fail') decoder.close();
      }),
    );
    subscriber.add(others$.subscribe());
    subscriber.add(told$.subscribe((message) => subscriber.next(message)));
    decoder.restart();
    return () => (easel.destroy(), decoder.close());
  });
}
