import type { Demuxed } from '../types.js';
import { DEFAULT_FRAME_RATE } from '../video-track.js';
import { SAME_TIME } from './entry.js';
import { Timeline } from './timeline.js';

/** A longer step between decode times, in seconds, may be a jump of the clock. */
const MAX_STEP = 1;

/** A segment on the timeline. */
export interface TimedSegment {
  items: Demuxed[];
  /** False if the container's decode times were at fault. They then start with the first picture on screen. */
  keepsDecodeTimes: boolean;
}

/** Times a whole segment of a transport stream. Good decode times are kept, since it may end inside a group of pictures. */
export function timeSegment(demuxed: readonly Demuxed[]): TimedSegment {
  const samples = demuxed.flatMap((item) => (item.kind === 'video' ? item.sample : []));
  const steps = samples.slice(1).map(({ decodeTime }, i) => decodeTime - samples[i].decodeTime);
  const isGood = (step: number) => step > SAME_TIME && step <= MAX_STEP;
  const keepsDecodeTimes = Number.isFinite(samples[0].decodeTime) && steps.every(isGood);
  if (keepsDecodeTimes) {
    samples.forEach((sample, i) => (sample.duration = steps[i] ?? steps[i - 1] ?? 1 / DEFAULT_FRAME_RATE));
  }
  const items: Demuxed[] = [];
  const timeline = new Timeline((item) => items.push(item), { isSegmented: keepsDecodeTimes, joinsGaps: true });
  demuxed.forEach(timeline.push);
  timeline.flush();
  return { items, keepsDecodeTimes };
}
