import {
  asapScheduler,
  BehaviorSubject,
  catchError,
  concat,
  filter,
  ignoreElements,
  map,
  merge,
  NEVER,
  Observable,
  observeOn,
  of,
  Subject,
  takeUntil,
  tap,
  type Observer,
} from 'rxjs';
import { patchPlaybackQuality } from '../compat/playback-quality.js';
import { VideoSize } from '../compat/video-size.js';
import type { VvcDecoderInit } from '../decoder/types.js';
import { VvcError } from '../errors.js';
import { showsPlaceholder } from '../mse/placeholder.js';
import type { SourceFault, VvcSourceBuffer } from '../mse/vvc-source-buffer.js';
import type { Surface } from '../render/surface.js';
import { announce } from './announce.js';
import { Backlog } from './backlog.js';
import type { PlaybackContext } from './context.js';
import { DecoderPort, type Decoder } from './decoder-port.js';
import { failElement } from '../shell/element-error.js';
import { AT_FULL_SPEED, type Economies } from './governor.js';
import { checkLateness } from './lateness.js';
import { measure } from './measure.js';
import { outletOf } from '../shell/output.js';
import { exposePicture } from '../shell/page-scripts.js';
import { pipeline } from './pipeline.js';
import { transition, type PlaybackState } from './playback-state.js';
import { keepsEveryPicture, playheadAt, type Playhead } from './playhead.js';
import { supplyReferences } from './references.js';
import { steerClock } from '../shell/steer-clock.js';
import { isPlaying, ticks } from './ticks.js';
import type { InstallOptions, VvcEvent } from './types.js';

/** What playback uses of a VVC SourceBuffer. */
export type Source = Pick<VvcSourceBuffer, 'video' | 'store' | 'track' | 'faults$' | 'warnings$'>;

/** What playback is built from. */
export interface Parts {
  createDecoder(init: VvcDecoderInit): Decoder;
  createSurface(video: HTMLVideoElement, baseUrl?: string | URL): Surface;
  options: InstallOptions;
}

/** Plays a VVC source on its element for as long as it is subscribed. The subscription owns all that it starts. */
export function play(source: Source, parts: Parts): Observable<never> {
  return new Observable((subscriber) => {
    const { video, store } = source;
    const lifetime = new AbortController();
    const [playhead$, events$] = [new Subject<Playhead>(), new Subject<VvcEvent>()];
    const state$ = new BehaviorSubject<PlaybackState>({ phase: 'locating', cause: 'start', since: performance.now() });
    const context: PlaybackContext = {
      video,
      store,
      outlet: outletOf(video),
      surface: parts.createSurface(video, parts.options.baseUrl),
      decoder: new DecoderPort(parts.createDecoder, parts.options),
      state$,
      dispatch: (event) => state$.next(transition(state$.value, event)),
      playhead$,
      backlog: new Backlog(),
      economies$: new BehaviorSubject<Economies>(AT_FULL_SPEED),
      report: (event) => events$.next(event),
    };
    const { outlet, surface, decoder } = context;
    outlet.canvas = surface.canvas;
    outlet.keepCanvasCurrent = surface.keepCurrent;

    const work$ = merge(
      events$.pipe(
        observeOn(asapScheduler),
        tap((event) => outlet.events$.next(event)),
      ),
      showPictures(source, context, lifetime.signal),
      followElement(context, playhead$),
    );
    subscriber.add(
      merge(steerClock(context), exposePicture(context), untilFailure(work$, source, context))
        .pipe(ignoreElements())
        .subscribe(subscriber),
    );
    return () => {
      lifetime.abort();
      surface.destroy();
      decoder.close();
      outlet.canvas = null;
      outlet.keepCanvasCurrent = undefined;
      outlet.speedCap$.next(Infinity);
    };
  });
}

/** Runs the pipeline, and has the element and the outlet describe its pictures until `signal` aborts. */
function showPictures(source: Source, context: PlaybackContext, signal: AbortSignal): Observable<unknown> {
  const { video, outlet, decoder, economies$, report } = context;
  const isOurs = () => showsPlaceholder(video);
  const counts = patchPlaybackQuality(video, isOurs, signal);
  const videoSize = new VideoSize(video, isOurs, () => source.track && announcedSize(source.track), signal);
  return merge(
    announce(pipeline(context), context, { counts, videoSize }),
    supplyReferences(context),
    decoder.damage$.pipe(tap((damage) => report({ type: 'damage', ...damage }))),
    source.warnings$.pipe(
      observeOn(asapScheduler),
      tap((warning) => outlet.warn(warning)),
    ),
    economies$.pipe(tap(({ speedCap }) => outlet.speedCap$.next(speedCap))),
    measure(context).pipe(
      tap((stats) => outlet.stats$.next({ ...stats, shownFrames: counts.shown, droppedFrames: counts.dropped })),
    ),
  );
}

function announcedSize(track: NonNullable<Source['track']>): [number, number] {
  const { width, height } = track.crop ?? track;
  return (track.orientation?.rotation ?? 0) % 180 ? [height, width] : [width, height];
}

/** At each tick, gives the stages their turn, and then tells the playback state whether their pictures are in time. */
function followElement(context: PlaybackContext, stages: Observer<Playhead>): Observable<unknown> {
  const { video, store, outlet, surface, state$, backlog, economies$, dispatch } = context;
  // In plain play the next refresh is soon enough for whatever the stages have done.
  const canWait = () =>
    state$.value.phase === 'showing' && isPlaying(video) && !keepsEveryPicture(outlet.layers$.value);
  const progress$ = merge(backlog.changes$, state$).pipe(filter(() => !canWait()));
  return ticks(video, surface, merge(store.changes$, outlet.layers$, progress$)).pipe(
    tap((tick) => {
      // The element keeps its own picture while it plays another codec.
      surface.setVisible(showsPlaceholder(video));
      const { phase } = state$.value;
      const playhead = playheadAt(tick, state$.value, outlet.layers$.value, backlog.value, store);
      stages.next(playhead);
      if (state$.value.phase !== phase) return;
      const event = checkLateness(state$.value, playhead, backlog.value, economies$.value, store);
      if (event) dispatch(event);
    }),
  );
}

/** Damage is only reported. An error, whoever raises it, ends `work$`, and the last picture stays. */
function untilFailure(work$: Observable<unknown>, source: Source, context: PlaybackContext): Observable<unknown> {
  const { video, outlet, decoder, dispatch } = context;
  const faults$ = merge(
    source.faults$,
    decoder.error$.pipe(map(asFailure)),
    work$.pipe(
      ignoreElements(),
      catchError((error) => of(asFailure(error))),
    ),
  ).pipe(
    observeOn(asapScheduler),
    tap(({ type, error }) => {
      if (type === 'error') failElement(video, error);
      else outlet.events$.next({ type, time: video.currentTime, error });
    }),
  );
  const error$ = outlet.events$.pipe(
    filter(({ type }) => type === 'error'),
    tap(() => (dispatch({ type: 'fail' }), decoder.close())),
  );
  return concat(faults$.pipe(takeUntil(error$)), NEVER);
}

function asFailure(cause: unknown): SourceFault {
  const error =
    cause instanceof VvcError ? cause : new VvcError('decoder-crashed', `Playback failed: ${cause}`, { cause });
  return { type: 'error', error };
}
