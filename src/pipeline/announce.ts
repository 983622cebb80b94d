import { distinctUntilChanged, filter, fromEvent, map, merge, share, tap, type Observable } from 'rxjs';
import type { FrameCounts } from '../compat/playback-quality.js';
import type { VideoSize } from '../compat/video-size.js';
import { EPSILON } from '../mse/sample-group.js';
import type { Warning } from '../warnings.js';
import type { PlaybackContext } from './context.js';
import { lossBetween } from './references.js';
import type { Presented } from './stages/present.js';
import { layersFor } from './stages/select-layers.js';
import type { LayersEvent } from './types.js';

const UNSUPPORTED_GRAIN: Warning = {
  code: 'ignored-feature',
  message: 'The stream describes film grain of a kind that cannot be added',
};

const omission = (what: string, code: Warning['code'] = 'omitted-pictures'): Warning => ({
  code,
  message: `This machine decodes the stream too slowly, so ${what}`,
});

/** Tells the page, the element and the playback state of each picture that is shown or dropped. */
export function announce(
  presented$: Observable<Presented>,
  { video, store, outlet, decoder, state$, economies$, dispatch, report }: PlaybackContext,
  { counts, videoSize }: { counts: FrameCounts; videoSize: VideoSize },
): Observable<unknown> {
  const all$ = presented$.pipe(share());
  const shown$ = all$.pipe(filter((presented) => presented.type === 'shown'));

  const sizes$ = shown$.pipe(
    distinctUntilChanged((a, b) => a.size[0] === b.size[0] && a.size[1] === b.size[1]),
    tap(({ frame: { time }, size: [width, height] }) => {
      report({ type: 'size', time, width, height });
      videoSize.set([width, height]);
    }),
  );
  const layers$ = shown$.pipe(
    map(({ sample, frame: { time, layerId }, playhead }): LayersEvent => {
      const { maxTemporalId = Infinity } = layersFor(sample.group, playhead, economies$.value);
      const highest = sample.kind?.sps?.sps_max_sublayers_minus1 ?? 0;
      return { type: 'layers', time, layerId, maxTemporalId: Math.min(maxTemporalId, highest) };
    }),
    distinctUntilChanged((a, b) => a.layerId === b.layerId && a.maxTemporalId === b.maxTemporalId),
    tap(report),
  );
  const losses$ = merge(
    shown$.pipe(map(({ sample }) => sample.time)),
    fromEvent(video, 'ended').pipe(map(() => Infinity)),
  ).pipe(
    tap((time) => {
      const state = state$.value;
      // What comes before the first clean picture of a stream that is tuned in to was never part of it.
      if (!('target' in state) || ('cause' in state && state.cause === 'start')) return;
      const { time: after, duration } = ('shown' in state && state.shown) || {
        time: state.target.time - 2 * EPSILON,
        duration: 0,
      };
      const loss = time > after + 1.5 * duration && lossBetween(store, after, time);
      if (loss) outlet.warn(loss);
    }),
  );
  // The state comes last, since it lets out the events that say that the picture is there.
  const frames$ = shown$.pipe(
    tap(({ sample, frame }) => {
      counts.shown++;
      outlet.frames$.next(frame);
      dispatch({ type: 'shown', sample });
    }),
  );

  // Pictures on the way to a target were never due.
  const drops$ = all$.pipe(
    filter((presented) => presented.type === 'dropped'),
    filter(() => state$.value.phase !== 'approaching'),
    tap(({ reason }) => {
      counts.dropped++;
      if (reason !== 'undecodable') dispatch({ type: 'dropped' });
      if (reason === 'shed') outlet.warn(omission('some pictures are left out'));
    }),
  );
  const skips$ = state$.pipe(
    filter((state) => state.phase === 'skipping'),
    distinctUntilChanged((a, b) => a.target === b.target),
    tap(({ target, shown = target }) => {
      counts.dropped += Math.max(Math.round((target.time - shown.time) / shown.duration) - 1, 0);
      outlet.warn(omission('the picture skips ahead to keep up with the sound'));
    }),
  );
  const economyWarnings$ = economies$.pipe(
    tap(({ omitsFilmGrain, droppedLayerSets }) => {
      if (omitsFilmGrain) outlet.warn(omission('its film grain is left out', 'ignored-feature'));
      if (droppedLayerSets) outlet.warn(omission('its upper layers are left out'));
    }),
  );
  const grainWarnings$ = shown$.pipe(
    filter(() => decoder.filmGrain === 'unsupported'),
    tap(() => outlet.warn(UNSUPPORTED_GRAIN)),
  );
  return merge(sizes$, layers$, drops$, skips$, economyWarnings$, grainWarnings$, losses$, frames$);
}
