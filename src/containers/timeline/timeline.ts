import type { Demuxed, DemuxSink, VideoSample } from '../types.js';
import { isCompletionOf } from '../video-track.js';
import { ClockJoiner } from './clock-joiner.js';
import { ClockMap } from './clock-map.js';
import { SAME_TIME, type TimelineStage } from './entry.js';
import { IdrLateness } from './idr-lateness.js';
import { OutputOrder } from './output-order.js';
import { TimeMender, type MenderOptions } from './time-mender.js';

/** What the timeline needs to know of its input. */
export interface TimelineOptions extends MenderOptions {
  /** Whether a gap in the times is a jump of the clock, as in a transport stream. A step back always is. */
  joinsGaps?: boolean;
  /** The jumps that other reads of the same file have found. New ones are added. */
  clockMap?: ClockMap;
  /** For input that starts after its own parameter sets. */
  parameterSets?: readonly Uint8Array[];
}

/** Segments that are further apart than this, in seconds, come from different places in a stream. */
const MAX_SEGMENT_GAP = 1;

/**
 * The stage that every container feeds. The bitstream defines the order in which pictures are shown, and the
 * container's timestamps may be wrong. In the output every picture has times that match that order, and the audio stays
 * in sync.
 */
export class Timeline {
  private order!: OutputOrder;
  private steps!: TimelineStage;
  /** The last sample, as it came and as it went on. */
  private last?: VideoSample;
  private lastPassed?: VideoSample;
  private readonly warned = new Set<string>();

  constructor(
    private readonly sink: DemuxSink,
    private readonly options: TimelineOptions = {},
  ) {
    this.reset();
  }

  /** Takes what a demuxer finds. It holds on to about a group of pictures, and to more while times are faulty. */
  readonly push: DemuxSink = (item) => {
    if (item.kind !== 'video') return this.steps.push(item);
    if (this.options.isSegmented && this.completesLast(item.sample)) {
      this.flush();
      return this.sink({ kind: 'video', sample: { ...this.lastPassed!, nalUnits: item.sample.nalUnits } });
    }
    if (this.options.isSegmented && !this.follows(item.sample)) {
      this.flush();
      this.reset();
    }
    this.last = item.sample;
    this.steps.push(this.order.place(item.sample));
  };

  /** Passes on all that is held, at the end of the input or of a segment. */
  flush(): void {
    this.steps.flush();
  }

  /** Drops all that is held. The next sample may be from anywhere. */
  reset(): void {
    const { isSegmented, isLive, clockMap = new ClockMap(), joinsGaps = false, parameterSets } = this.options;
    const mender = new TimeMender(this.pass, this.options);
    // In segmented input, the player decides where segments go, so clock jumps are not joined.
    this.steps = new IdrLateness(isSegmented ? mender : new ClockJoiner(mender, clockMap, joinsGaps, isLive));
    this.order = new OutputOrder(parameterSets);
    this.last = undefined;
  }

  /** Whether a sample is the last one again, with the part that lay in the next segment. */
  private completesLast(sample: VideoSample): boolean {
    const { last } = this;
    const isAtSameTime = !!last && Math.abs(sample.decodeTime - last.decodeTime) < SAME_TIME;
    return isAtSameTime && isCompletionOf(sample, last);
  }

  private follows({ decodeTime }: VideoSample): boolean {
    const { last } = this;
    return !last || (decodeTime >= last.decodeTime && decodeTime < last.decodeTime + last.duration + MAX_SEGMENT_GAP);
  }

  /** Lets each warning through once. */
  private readonly pass = (item: Demuxed): void => {
    if (item.kind === 'warning') {
      if (this.warned.has(item.warning.message)) return;
      this.warned.add(item.warning.message);
    }
    if (item.kind === 'video') this.lastPassed = { ...item.sample };
    this.sink(item);
  };
}
