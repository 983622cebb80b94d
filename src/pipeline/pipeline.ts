import { BehaviorSubject, filter, map, merge, Observable, Subject } from 'rxjs';
import type { SampleStore } from '../mse/sample-store.js';
import type { Easel } from '../render/easel.js';
import type { Command, Fact } from './control/messages.js';
import { initialState } from './control/state.js';
import type { DecoderPort } from './decoder-port.js';
import type { FrameNotice, FromPlayer, ToPlayer } from './protocol.js';
import type { Room } from './room.js';
import { control } from './stages/control.js';
import { decode } from './stages/decode.js';
import { decrypt, type KeySupply } from './stages/decrypt.js';
import { demux } from './stages/demux.js';
import { loadReferences, type ReferenceLoader } from './stages/load-references.js';
import { mendTimes } from './stages/mend-times.js';
import { observe } from './stages/observe.js';
import { paint } from './stages/paint.js';
import { store } from './stages/store.js';

/** What the pipeline of one source works with. None of it uses the DOM. */
export interface Parts {
  samples: SampleStore;
  decoder: DecoderPort;
  easel: Easel<FrameNotice>;
  load: ReferenceLoader;
  keys: KeySupply;
  room: Room;
  /** Emits at each refresh of the screen. */
  screen$: Observable<unknown>;
}

/** Takes pictures from the bytes that the page appends to the canvas. It emits the messages for the page. */
export function pipeline(messages$: Observable<ToPlayer>, parts: Parts): Observable<FromPlayer> {
  const { samples, decoder, easel, load, keys, room, screen$ } = parts;

  const stored$ = messages$.pipe(
    filter((message) => message.type === 'store'),
    map(({ request }) => request),
    decrypt(keys), // Common Encryption, with the page's keys
    demux(), // MP4 to samples
    mendTimes(), // repairs faulty timestamps
    store(samples),
    map((reply): FromPlayer => ({ type: 'store', reply })),
  );

  const played$ = new Observable<FromPlayer>((subscriber) => {
    const [state$, commands$] = [new BehaviorSubject(initialState(samples, performance.now())), new Subject<Command>()];
    const seat = room.enter(() => state$.value);
    const facts$ = merge(
      observe(messages$, screen$, decoder), // the element, and the clock between its observations
      merge(samples.changes$, easel.changes$, room.changes$).pipe(map((): Fact => ({ type: 'change' }))),
      commands$.pipe(loadReferences(samples, load)), // from the player, for a picture that needs an earlier segment
      commands$.pipe(decode(decoder)), // in the decoder's workers
      commands$.pipe(paint(easel)), // converted there too, and shown here
    );
    subscriber.add(state$.subscribe(seat.update));
    subscriber.add(commands$.subscribe((command) => command.type === 'tell' && subscriber.next(command.message)));
    subscriber.add(
      facts$
        // Random access, layers, shedding and scheduling: see control/step.ts.
        .pipe(control(state$, () => ({ now: performance.now(), allowance: seat.allowance(), mayShow: easel.hasRoom })))
        .subscribe({ next: (command) => commands$.next(command), error: (error) => subscriber.error(error) }),
    );
    return seat.leave;
  });

  return merge(stored$, played$);
}
