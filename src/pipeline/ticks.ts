import {
  combineLatest,
  defer,
  distinctUntilChanged,
  EMPTY,
  filter,
  fromEvent,
  interval,
  map,
  merge,
  Observable,
  startWith,
  switchMap,
  tap,
  type OperatorFunction,
} from 'rxjs';
import { inherited } from '../compat/override.js';
import { EPSILON } from '../mse/sample-group.js';
import type { Surface } from '../render/surface.js';
import type { Tick } from './playhead.js';

/** Where the picture can be seen: on a page that is on screen, only in a picture-in-picture window, or nowhere. */
export type Visibility = 'page' | 'window' | 'none';

/** A hidden page gets no animation frames. */
const HIDDEN_REFRESH_MILLISECONDS = 16;

const on = (target: EventTarget, ...types: string[]) => merge(...types.map((type) => fromEvent(target, type)));

/** Whether the clock would be running, were it not for us. */
export const isPlaying = (video: HTMLVideoElement): boolean => !video.paused && !inherited(video, 'ended');

/** Emits at once, and at each change. */
export function visibilityOf(video: HTMLVideoElement): Observable<Visibility> {
  const page = video.ownerDocument;
  return merge(on(page, 'visibilitychange'), on(video, 'enterpictureinpicture', 'leavepictureinpicture')).pipe(
    startWith(undefined),
    map(() => (!page.hidden ? 'page' : page.pictureInPictureElement ? 'window' : 'none')),
  );
}

/** Emits at each refresh of the screen while the element plays and is seen, and runs no timer otherwise. */
export function refreshes(
  screen$: Observable<unknown>,
  isPlaying$: Observable<boolean>,
  visibility$: Observable<Visibility>,
): Observable<unknown> {
  return combineLatest([isPlaying$, visibility$]).pipe(
    map(([isPlaying, visibility]) => (isPlaying ? visibility : 'none')),
    distinctUntilChanged(),
    switchMap((where) => ({ page: screen$, window: interval(HIDDEN_REFRESH_MILLISECONDS), none: EMPTY })[where]),
  );
}

/** Turns a burst of values into one emission, in a microtask. So whatever it sets off never runs inside its cause. */
export function coalesce(): OperatorFunction<unknown, void> {
  return (source$) =>
    new Observable((subscriber) => {
      let isQueued = false;
      const emit = () => ((isQueued = false), subscriber.next());
      const queue = () => isQueued || ((isQueued = true), queueMicrotask(emit));
      return source$.subscribe({ next: queue, error: (error) => subscriber.error(error) });
    });
}

/** Reads the element at each refresh, and after each of its events and each value of `changes$`. */
export function ticks(video: HTMLVideoElement, surface: Surface, changes$: Observable<unknown>): Observable<Tick> {
  return defer(() => {
    let seekTime = video.currentTime;
    const seek$ = on(video, 'seeking').pipe(tap(() => (seekTime = video.currentTime)));
    const event$ = merge(seek$, on(video, 'timeupdate', 'play', 'pause', 'ended', 'resize'));
    const isPlaying$ = on(video, 'play', 'pause', 'ended', 'seeking', 'timeupdate').pipe(
      startWith(undefined),
      map(() => isPlaying(video)),
    );
    const screen$ = new Observable<void>((subscriber) => surface.watchRefreshes(() => subscriber.next()));
    const read = (isRefresh: boolean) => (): Tick => {
      const { currentTime: time, playbackRate } = video;
      return { now: performance.now(), time, playbackRate, isPlaying: isPlaying(video), isRefresh };
    };
    return merge(
      merge(event$, changes$).pipe(coalesce(), map(read(false))),
      refreshes(screen$, isPlaying$, visibilityOf(video)).pipe(map(read(true))),
    ).pipe(
      // The clock has jumped, and the event that says so is yet to come.
      filter(({ time }) => Math.abs(time - seekTime) <= EPSILON || !inherited(video, 'seeking')),
    );
  });
}
