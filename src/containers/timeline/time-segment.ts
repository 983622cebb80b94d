import type { Demuxed } from '../types.js';
import { DEFAULT_FRAME_RATE, videoOf } from '../video-track.js';
import { SAME_TIME } from './entry.js';
import { Timeline } from './timeline.js';

/** A longer step between decode times, in seconds, may be a jump of the clock. */
const MAX_STEP = 1;

const isGoodStep = (step = NaN) => step > SAME_TIME && step <= MAX_STEP;

/** A segment on the timeline. */
export interface TimedSegment {
  items: Demuxed[];
  /** False if the container's decode times were at fault. They then start with the first picture on screen. */
  keepsDecodeTimes: boolean;
}

/** Times the segments of a transport stream that follow one another. One may end inside a group of pictures. */
export class SegmentTimer {
  private readonly items: Demuxed[] = [];
  private readonly sink = (item: Demuxed) => this.items.push(item);
  private readonly timeline = new Timeline(this.sink, { isSegmented: true });
  private step = 1 / DEFAULT_FRAME_RATE;
  private lastDecodeTime = NaN;

  /** Good decode times are kept. */
  time(demuxed: readonly Demuxed[]): TimedSegment {
    const samples = videoOf(demuxed);
    const steps = samples.slice(1).map(({ decodeTime }, i) => decodeTime - samples[i].decodeTime);
    const keepsDecodeTimes = Number.isFinite(samples[0].decodeTime) && steps.every(isGoodStep);
    if (keepsDecodeTimes) {
      this.step = [steps.at(-1), samples[0].decodeTime - this.lastDecodeTime].find(isGoodStep) ?? this.step;
      samples.forEach((sample, i) => (sample.duration = steps[i] ?? this.step));
      this.lastDecodeTime = samples.at(-1)!.decodeTime;
    }
    const timeline = keepsDecodeTimes ? this.timeline : new Timeline(this.sink, { joinsGaps: true });
    demuxed.forEach(timeline.push);
    timeline.flush();
    return { items: this.items.splice(0), keepsDecodeTimes };
  }
}
