import { distinctUntilChanged, EMPTY, interval, map, merge, Observable, switchMap, tap } from 'rxjs';
import { deferEarlySeek } from '../compat/early-seek.js';
import { HeldClock } from '../compat/held-clock.js';
import { isTooLateToHold } from '../compat/held-end.js';
import { PictureReadiness } from '../compat/picture-readiness.js';
import { showsPlaceholder } from '../mse/placeholder.js';
import { shownUntil } from '../pipeline/backlog.js';
import type { PlaybackContext } from '../pipeline/context.js';
import { holdOf, type Hold } from '../pipeline/playback-state.js';

/** A shorter hold of the clock is not worth a spinner. */
const LONG_HOLD_MILLISECONDS = 700;

/** Emits when a state has been true for a time without a break, and at that period from then on. */
export function lasting(state$: Observable<boolean>, milliseconds: number): Observable<unknown> {
  return state$.pipe(
    distinctUntilChanged(),
    switchMap((isTrue) => (isTrue ? interval(milliseconds) : EMPTY)),
  );
}

/** The hold that is called for just now. A stretch in another codec needs none. */
function holdNow({ video, store, state$ }: PlaybackContext): Hold | undefined {
  const state = state$.value;
  const hold = holdOf(state);
  if (!hold || state.phase === 'failed' || showsPlaceholder(video)) return hold;
  return hold !== 'late' && store.sampleAt(video.currentTime) ? hold : undefined;
}

/** While subscribed, holds the element's clock and its events for as long as the playback state has no picture. */
export function steerClock(context: PlaybackContext): Observable<unknown> {
  const { video, state$, playhead$, backlog } = context;
  const hasFailed = () => state$.value.phase === 'failed';
  const owesPictures = () =>
    'isBehind' in state$.value && showsPlaceholder(video) && shownUntil(backlog.value) < video.currentTime;

  return new Observable((subscriber) => {
    const lifetime = new AbortController();
    // This listens first, since the readiness keeps events back.
    deferEarlySeek(video, lifetime.signal);
    const clock = new HeldClock(video, lifetime.signal);
    const readiness = new PictureReadiness(
      video,
      { owesPictures, onKeptBack: () => backlog.changes$.next() },
      lifetime.signal,
    );
    const isHeld$ = merge(state$, playhead$).pipe(
      map(() => {
        const hold = holdNow(context);
        clock.set(!!hold && (hasFailed() || !isTooLateToHold(video)));
        if (hasFailed()) readiness.giveUp();
        readiness.set(hold);
        return !!hold && !hasFailed();
      }),
    );
    subscriber.add(
      lasting(isHeld$, LONG_HOLD_MILLISECONDS)
        .pipe(tap(() => readiness.admitWaiting()))
        .subscribe(subscriber),
    );
    return () => lifetime.abort();
  });
}
