import {
  distinctUntilChanged,
  filter,
  fromEvent,
  map,
  merge,
  of,
  skip,
  startWith,
  switchMap,
  tap,
  type Observable,
} from 'rxjs';
import { EPSILON, type StoredSample } from '../mse/sample-group.js';
import { underWay, type Holdings } from './backlog.js';
import type { PlaybackContext } from './context.js';
import type { PlaybackState, StartCause } from './playback-state.js';
import { dueSample } from './playhead.js';
import { coalesce, isPlaying, visibilityOf, type Visibility } from './ticks.js';

/** A reason to decode afresh: for the clock's time, or from a sample ahead of it. `hidden` only ends the last one. */
export type Start = StartCause | 'hidden' | { skipTo: StoredSample };

/** Passes on starts while the element is seen. Those that nobody sees are left out: the return catches up with them. */
export function whileSeen(visibility$: Observable<Visibility>, start$: Observable<Start>): Observable<Start> {
  return visibility$.pipe(
    map((visibility) => visibility !== 'none'),
    distinctUntilChanged(),
    switchMap((isSeen, index) =>
      isSeen ? start$.pipe(startWith<Start>(index ? 'catch-up' : 'start')) : of<Start>('hidden'),
    ),
  );
}

/** Whether a still picture is of a rendition that has been replaced, or stands in for one that was dropped. */
export function isStale(state: PlaybackState, due: StoredSample | undefined, held: Holdings): boolean {
  if (!due || !('isBehind' in state) || due === state.shown || underWay(held).includes(due)) return false;
  return state.isBehind || (due !== state.target && !!state.shown && Math.abs(due.time - state.shown.time) < EPSILON);
}

/** Emits each time that decoding has to start afresh, having brought the playback state up to it. */
export function starts(context: PlaybackContext): Observable<Start> {
  const { video, store, outlet, state$, playhead$, backlog, dispatch } = context;
  const due = () => dueSample(store, video.currentTime, outlet.layers$.value);

  /** A seek to a picture that is on screen or under way, as a small step forward is, lets decoding run on. */
  const servesSeek = () => {
    const [state, target] = [state$.value, due()];
    const isShown = 'shown' in state && state.shown === target;
    if (!target || !(isShown || underWay(backlog.value).includes(target))) return false;
    dispatch({ type: 'start', cause: 'seek', now: performance.now() });
    dispatch({ type: 'target', target });
    if (isShown) dispatch({ type: 'shown', sample: target });
    return true;
  };
  const seek$ = fromEvent(video, 'seeking', { capture: true }).pipe(filter(() => !servesSeek()));

  const isStill = () => !isPlaying(video) && 'target' in state$.value;
  const newLayers$ = outlet.layers$.pipe(
    map((selection) => JSON.stringify(selection)),
    distinctUntilChanged(),
    skip(1),
    coalesce(),
    filter(isStill),
  );
  const stale$ = playhead$.pipe(filter(({ isPlaying }) => !isPlaying && isStale(state$.value, due(), backlog.value)));
  // A start that a seek has yet to show must go on holding the clock.
  const again = (): Start => ('cause' in state$.value ? state$.value.cause : 'catch-up');

  const skip$ = state$.pipe(
    map((state) => (state.phase === 'skipping' ? state.target : undefined)),
    distinctUntilChanged(),
    skip(1),
    filter((target) => target !== undefined),
  );

  const start$ = merge(
    seek$.pipe(map((): Start => 'seek')),
    merge(newLayers$, stale$).pipe(map(again)),
    skip$.pipe(map((skipTo) => ({ skipTo }))),
  );
  return whileSeen(visibilityOf(video), start$).pipe(
    tap((start) => {
      if (start === 'hidden') dispatch({ type: 'hide' });
      else if (typeof start === 'string') dispatch({ type: 'start', cause: start, now: performance.now() });
    }),
  );
}
