// Pictures that refer to a segment which the player has not loaded: getting that segment, or else owning up to the loss.
import {
  catchError,
  defaultIfEmpty,
  EMPTY,
  filter,
  map,
  merge,
  mergeMap,
  take,
  takeUntil,
  tap,
  throttleTime,
  timer,
  type Observable,
} from 'rxjs';
import { EPSILON, type SampleGroup, type StoredSample } from '../mse/sample-group.js';
import type { SampleStore } from '../mse/sample-store.js';
import { hostOf } from '../shell/host.js';
import type { Warning } from '../warnings.js';
import type { PlaybackContext } from './context.js';
import { groupLacking } from './stages/random-access.js';

type Context = Pick<PlaybackContext, 'store' | 'outlet' | 'video'>;

/** A picture waits this long for the segments before its own. After that the first clean picture will do. */
const WAIT_MILLISECONDS = 5000;
/** In play, they are asked for this many seconds before they are needed, and this often is looked for that. */
const LOOKAHEAD = { seconds: 12, everyMilliseconds: 250 };

/** Gets what a picture lacks from the player's adapter, if there is one. Emits once, when no more is to be had. */
export function loadReferences(target: StoredSample, { store, video }: Context): Observable<unknown> {
  const group = groupLacking(store, target);
  const loaded$ =
    group &&
    hostOf(video).loadReferences?.({
      time: group.head.time,
      decodeTime: group.decodeStart,
      wantedTime: target.time,
      timestampOffset: group.origin.timestampOffset,
    });
  return (loaded$ ?? EMPTY).pipe(
    tap((samples) => store.addReferences(samples, group!)),
    takeUntil(timer(WAIT_MILLISECONDS)),
    catchError(() => EMPTY),
    defaultIfEmpty(undefined),
    take(1),
  );
}

/**
 * Does the same ahead of the clock, for a programme that returns after an advert and for a segment that starts inside a
 * group. A switch of rendition at a random-access point is left to the policy for that.
 */
export function supplyReferences(
  context: Context & Pick<PlaybackContext, 'playhead$' | 'state$'>,
): Observable<unknown> {
  const { store, outlet, playhead$, state$ } = context;
  const asked = new WeakSet<SampleGroup>();
  const loads$ = playhead$.pipe(
    filter(() => 'isBehind' in state$.value),
    throttleTime(LOOKAHEAD.everyMilliseconds),
    mergeMap(({ time }) => store.groupsIn(time, time + LOOKAHEAD.seconds)),
    filter((group) => !asked.has(group) && (group.isHeadless || group.opensPeriod || !store.isPreceded(group))),
    map((group) => group.dependents.sort((a, b) => a.time - b.time)[0]),
    filter((first) => !!first && !!groupLacking(store, first)),
    tap(({ group }) => asked.add(group)),
    mergeMap((first) => loadReferences(first, context)),
  );
  return merge(loads$, outlet.discontinuities$.pipe(tap(() => store.noteBreak())));
}

/** The warning for the pictures between two that are shown, if it is for want of references that they were not. */
export function lossBetween(store: SampleStore, after: number, before: number): Warning | undefined {
  const passed = store
    .groupsIn(-Infinity, before)
    .flatMap((group) => (group.end > after ? group.samples : []))
    .filter(({ state, time }) => state === 'buffered' && time > after + EPSILON && time < before - EPSILON);
  const times = passed.map(({ time }) => time);
  if (!passed.some((sample) => groupLacking(store, sample))) return undefined;
  const from = times.reduce((first, time) => Math.min(first, time)).toFixed(2);
  const what = times.length > 1 ? `${times.length} pictures from ${from} s are` : `1 picture at ${from} s is`;
  return { code: 'omitted-pictures', message: `${what} left out, since earlier pictures are missing` };
}
