import { distinctUntilChanged, EMPTY, filter, interval, map, merge, switchMap, type Observable } from 'rxjs';
import type { Fact } from '../control/messages.js';
import type { DecoderPort } from '../decoder-port.js';
import type { ElementObservation, ToPlayer } from '../protocol.js';

const PERIOD_MILLISECONDS = 500;
/** A hidden page gets no animation frames. */
const HIDDEN_REFRESH_MILLISECONDS = 16;

/**
 * Converts the page's observations to this thread's clock. Time origins can be far apart after the machine has slept,
 * so the offset is taken from the message that arrived fastest.
 */
export function observationsIn(messages$: Observable<ToPlayer>): Observable<ElementObservation> {
  let offset = Infinity;
  return messages$.pipe(
    filter((message) => message.type === 'element'),
    map(({ element }) => {
      offset = Math.min(offset, performance.now() - element.now);
      return { ...element, now: element.now + offset };
    }),
  );
}

/** Emits at each refresh of the screen while the element plays and is seen, and runs no timer otherwise. */
export function refreshes(
  element$: Observable<Pick<ElementObservation, 'isPlaying' | 'visibility'>>,
  screen$: Observable<unknown>,
): Observable<unknown> {
  return element$.pipe(
    map(({ isPlaying, visibility }) => (isPlaying ? visibility : 'none')),
    distinctUntilChanged(),
    switchMap((where) =>
      where === 'page' ? screen$ : where === 'window' ? interval(HIDDEN_REFRESH_MILLISECONDS) : EMPTY,
    ),
  );
}

/** The facts that come from the page's messages and from timers. */
export function observe(
  messages$: Observable<ToPlayer>,
  screen$: Observable<unknown>,
  decoder: DecoderPort,
): Observable<Fact> {
  const element$ = observationsIn(messages$);
  return merge(
    element$.pipe(map((element): Fact => ({ type: 'element', element }))),
    refreshes(element$, screen$).pipe(map((): Fact => ({ type: 'refresh' }))),
    interval(PERIOD_MILLISECONDS).pipe(map((): Fact => ({ type: 'period', totals: decoder.stats }))),
    messages$.pipe(filter((message) => message.type === 'fail')),
  );
}
