import { EPSILON, type StoredSample } from '../../mse/sample-group.js';
import type { SampleStore } from '../../mse/sample-store.js';
import { shownUntil, type Backlog } from './backlog.js';
import type { DecodedSample } from './pictures.js';
import { holdOf, type PlaybackState } from './playback-state.js';
import type { ElementObservation } from '../protocol.js';
import type { LayerSelection } from '../types.js';

/** What the screen asks for at one moment. */
export interface Playhead {
  /** The element's clock, carried forward from its last observation. */
  readonly time: number;
  /**
   * Whether the screen is about to be refreshed. During playback, a picture shown at any other moment may never be
   * seen.
   */
  readonly isRefresh: boolean;
  /** Seconds of media in a second. It is 0 while paused and while a start or seek waits for its picture. */
  readonly rate: number;
  /** Set while the clock stands and waits for this picture or, failing that, for the first clean one after it. */
  readonly awaited?: StoredSample;
  /** Pictures before this time are only needed as references. */
  readonly floor: number;
  /** The page's choice of layers. */
  readonly selection: LayerSelection;
}

/** A picture this far behind the clock is not shown while a later one is due. */
const HOPELESS_SECONDS = 0.09;

/** Work for the workers goes out in batches this far apart, in real time. Waking one costs more than most commands do. */
const BATCH_SECONDS = 1 / 15;

/** The time that is at least `seconds` of real time ahead of the clock. It moves on a batch at a time. */
export function aheadBy(seconds: number, { time, rate }: Playhead): number {
  const batch = BATCH_SECONDS * (rate || 1);
  return Math.ceil(time / batch) * batch + seconds * (rate || 1);
}

/** A page that has fixed the sub-layers gets every picture of them, however long the clock has to wait. */
export const keepsEveryPicture = ({ maxTemporalId }: LayerSelection): boolean => maxTemporalId !== undefined;

export const isInSubLayers = ({ kind }: StoredSample, { maxTemporalId = Infinity }: LayerSelection): boolean =>
  (kind?.temporalId ?? 0) <= maxTemporalId;

export const isField = ({ kind }: StoredSample): boolean => !!kind?.sps?.sps_field_seq_flag;

/** Whether a picture must no longer be shown, because a later append has replaced it or its sub-layer is deselected. */
export const isVoid = ({ sample, span }: DecodedSample, { selection }: Playhead, { cut }: Backlog): boolean =>
  !isInSubLayers(sample, selection) || (span === cut?.span && sample.time > cut.time - EPSILON);

/** The sample that should be on screen at a time: within the page's sub-layers, and the first field of a frame. */
export function dueSample(store: SampleStore, time: number, selection: LayerSelection): StoredSample | undefined {
  const hasNoFrame = (sample: StoredSample) =>
    !isInSubLayers(sample, selection) || (isField(sample) && sample.kind!.poc % 2 !== 0);
  const due = store.sampleAt(time);
  let sample = due;
  while (sample && hasNoFrame(sample)) sample = store.sampleAt(sample.time - 2 * EPSILON);
  return sample ?? due;
}

/** Where the element's clock has got to since it was observed. */
export const timeAt = (now: number, element: ElementObservation): number =>
  Math.max(element.time, Math.min(element.time + (element.speed * (now - element.now)) / 1000, element.runsUntil));

/** The playhead at a moment. It only looks into the store when decoding is behind the clock. */
export function playheadAt(
  now: number,
  isRefresh: boolean,
  element: ElementObservation,
  { playback: state, backlog, store }: { playback: PlaybackState; backlog: Backlog; store: SampleStore },
): Playhead {
  const { isPlaying, playbackRate, selection } = element;
  const [time, hold] = [timeAt(now, element), holdOf(state)];
  const rate = isPlaying && !(hold && 'cause' in state) ? playbackRate : 0;
  const playhead = { time, isRefresh, rate, selection };
  if (!('target' in state)) return { ...playhead, floor: -Infinity };

  const { target } = state;
  const dueTime = () => Math.max(target.time, dueSample(store, time, selection)?.time ?? -Infinity);
  if (state.phase === 'approaching') {
    return { ...playhead, awaited: rate > 0 ? undefined : target, floor: hold ? target.time : dueTime() };
  }
  // At a low frame rate, a picture can be far behind the clock and still be the one that is due.
  const isFarBehind = !keepsEveryPicture(selection) && shownUntil(backlog) < time - HOPELESS_SECONDS;
  const hopeless = isFarBehind ? Math.min(time - HOPELESS_SECONDS, dueTime()) : -Infinity;
  return { ...playhead, floor: Math.max((state.shown ?? target).time, hopeless) };
}
