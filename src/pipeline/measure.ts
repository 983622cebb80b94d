import { buffer, interval, map, pairwise, scan, startWith, tap, type Observable } from 'rxjs';
import { inherited } from '../compat/override.js';
import type { VvcDecoderStats } from '../decoder/types.js';
import { showsPlaceholder } from '../mse/placeholder.js';
import { hostOf } from '../shell/host.js';
import { decodedUntil, underWay } from './backlog.js';
import type { PlaybackContext } from './context.js';
import { AT_FULL_SPEED, govern, type Period } from './governor.js';
import { structureOf } from './group-structure.js';
import { keepsEveryPicture, type Playhead } from './playhead.js';
import type { VvcStats } from './types.js';

const PERIOD_MILLISECONDS = 500;
const HAVE_FUTURE_DATA = 3;
/** The weight that earlier work keeps in the decoding speed, each time that there is more. */
const MEMORY = 0.75;

/** How playback stood at one tick. */
interface Reading {
  now: number;
  /** Whether it was plain playback. A seek, a pause or a slow network says nothing of keeping up. */
  isSteady: boolean;
  isLate: boolean;
  leadSeconds: number;
}

/** The readings of one period, with the time and the decoder's running totals at its end. */
interface Batch {
  readings: Reading[];
  now: number;
  totals: VvcDecoderStats;
}

function readingOf({ now, time, rate }: Playhead, { video, state$, backlog }: PlaybackContext): Reading {
  const state = state$.value;
  const isFed = inherited(video, 'readyState') >= HAVE_FUTURE_DATA && showsPlaceholder(video);
  return {
    now,
    isSteady: 'shown' in state && state.phase !== 'prerolling' && rate > 0 && isFed,
    isLate: state.phase === 'stalled' || state.phase === 'skipping',
    leadSeconds: Math.max(decodedUntil(backlog.value) - time, 0) / rate,
  };
}

/** The period between two batches, if it was steady throughout. */
function periodOf(
  before: Batch,
  batch: Batch,
  { video, state$, outlet, decoder }: PlaybackContext,
): Period | undefined {
  const [state, selection, last] = [state$.value, outlet.layers$.value, before.readings.at(-1)];
  const readings = last ? [{ ...last, now: before.now }, ...batch.readings] : [];
  if (!('shown' in state && state.shown) || !last || !readings.every(({ isSteady }) => isSteady)) return;
  const lateMilliseconds = readings.reduce(
    (sum, { now, isLate }, i) => sum + (isLate ? (readings[i + 1] ?? batch).now - now : 0),
    0,
  );
  const { maxThinning, outputLayerSets, sampleRate } = structureOf(state.shown.group);
  const isFixed = keepsEveryPicture(selection);
  return {
    seconds: (batch.now - before.now) / 1000,
    busySeconds: (batch.totals.busyMilliseconds - before.totals.busyMilliseconds) / 1000,
    lateSeconds: lateMilliseconds / 1000,
    leadSeconds: Math.min(...readings.map(({ leadSeconds }) => leadSeconds)),
    decodedSamples: batch.totals.decodedSamples - before.totals.decodedSamples,
    playbackRate: video.playbackRate,
    sampleRate,
    hasFilmGrain: !isFixed && decoder.filmGrain === 'added',
    maxThinning: isFixed ? 0 : maxThinning,
    spareLayerSets: isFixed || selection.outputLayerSet !== undefined ? 0 : outputLayerSets - 1,
  };
}

/** A figure that does not apply is absent, so that every one that is there is a number. */
function delayOf(video: HTMLVideoElement): Pick<VvcStats, 'delay'> {
  const delay = hostOf(video).delay?.();
  return delay === undefined ? {} : { delay };
}

/** Twice a second, lets the governor judge the period that has ended, and emits the decoder's figures. */
export function measure(context: PlaybackContext): Observable<Omit<VvcStats, 'shownFrames' | 'droppedFrames'>> {
  const { playhead$, decoder, economies$, backlog, store, video } = context;
  return playhead$.pipe(
    map((playhead) => readingOf(playhead, context)),
    buffer(interval(PERIOD_MILLISECONDS)),
    startWith([]),
    map((readings): Batch => ({ readings, now: performance.now(), totals: decoder.stats })),
    pairwise(),
    scan(
      ({ governor, recent }, [before, batch]) => {
        const period = periodOf(before, batch, context);
        const pictures = batch.totals.decodedPictures - before.totals.decodedPictures;
        const busy = batch.totals.busyMilliseconds - before.totals.busyMilliseconds;
        const hasWorked = pictures > 0 && busy > 0;
        return {
          governor: period ? govern(governor, period) : governor,
          recent: hasWorked
            ? { pictures: MEMORY * recent.pictures + pictures, busy: MEMORY * recent.busy + busy }
            : recent,
        };
      },
      { governor: AT_FULL_SPEED, recent: { pictures: 0, busy: 0 } },
    ),
    tap(({ governor }) => economies$.next(governor)),
    map(({ recent }) => ({
      decodingSpeed: (1000 * recent.pictures) / recent.busy || 0,
      decodedFrames: decoder.stats.decodedPictures,
      queueDepth: underWay(backlog.value).length,
      bufferedBytes: store.bytes,
      memoryBytes: decoder.stats.memoryBytes,
      ...delayOf(video),
    })),
  );
}
