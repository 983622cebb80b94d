import type { DemuxSink } from '../types.js';
import { DEFAULT_FRAME_RATE } from '../video-track.js';
import { isPicture, median, SAME_TIME, type Entry, type PictureEntry, type TimelineStage } from './entry.js';
import { areInOrder, fitTimes } from './fit-times.js';
import { ReorderWindow } from './reorder-window.js';
import { MENDED_TIMES } from './warnings.js';

/** How many pictures must follow one before it is passed on, to give it a duration and to reveal a stray timestamp. */
const LOOKAHEAD = 2;
/** Faulty times are mended over at least this many pictures, and never held for more than the maximum. */
const MENDING_WINDOW = { min: 96, max: 512 };
/** Fewer stamps than this fit more than one explanation. */
const MIN_STAMPS = 8;
const MAX_HELD_ENTRIES = 8000;

/** What the mender needs to know of the input. */
export interface MenderOptions {
  /** The input comes in pieces, such as media segments, that a player lines up by their own decode times. */
  isSegmented?: boolean;
  /** The input is shown as it comes, so that whatever is held adds to its delay. */
  isLive?: boolean;
  /** The input has no times by nature, and its first picture is shown at this one. */
  startTime?: number;
  /** Pictures a second, where neither the container nor the stream says. */
  frameRate?: number;
}

/** Checks presentation times against output order, and mends those that disagree. Good ones pass untouched. */
export class TimeMender implements TimelineStage {
  private readonly held: Entry[] = [];
  private readonly window = new ReorderWindow();
  /** The times of the held pictures that are ready to go on. */
  private readonly settled = new Map<PictureEntry, { presentationTime: number; duration: number }>();
  /** The time of the last picture that has left the window, and the usual length of those. */
  private previous = NaN;
  private step = NaN;
  private decodeTime = NaN;

  constructor(
    private readonly sink: DemuxSink,
    private readonly options: MenderOptions,
  ) {}

  push(entry: Entry): void {
    this.held.push(entry);
    if (isPicture(entry)) this.window.add(entry);
    if (this.window.size >= MENDING_WINDOW.max || this.held.length >= MAX_HELD_ENTRIES) this.settleAll(true);
    else if (isPicture(entry)) this.settleClosed();
    this.release();
  }

  /** In segmented input, the rest of a group of pictures may still come, so its start stays in the window. */
  flush(): void {
    // Pictures before the first random-access point have no known order, so later ones are not timed by them.
    const isUnordered = this.window.inOutputOrder.at(-1)?.sequence === 0;
    this.settleAll(!this.options.isSegmented || isUnordered);
    if (isUnordered) this.previous = NaN;
    this.release();
  }

  /** Settles the pictures that no later one can come before. */
  private settleClosed(): void {
    const { window } = this;
    const closed = window.closedCount();
    const ready = window.lastBoundary(window.finalCount() - this.lookahead());
    if (!ready) return;
    const given = this.givenTimes();
    if (given) return this.settle(given, ready, ready);
    if (window.size < MENDING_WINDOW.min || window.stamps(closed).filter(Number.isFinite).length < MIN_STAMPS) return;
    const { times, anchored } = this.mend(closed);
    const count = window.lastBoundary(anchored > 0 ? Math.min(anchored, closed - LOOKAHEAD) : closed - LOOKAHEAD);
    this.settle(times, count, count);
  }

  /** Live input needs less lookahead if the last step is about the usual one, and none if it has no timestamps. */
  private lookahead(): number {
    const { isLive, startTime } = this.options;
    if (!isLive) return LOOKAHEAD;
    if (startTime !== undefined) return 0;
    const [before, last] = this.window.inOutputOrder.slice(-2).map(({ sample }) => sample.presentationTime);
    return last - before < 1.5 * this.step ? 1 : LOOKAHEAD;
  }

  private settleAll(isEnd: boolean): void {
    const { window } = this;
    if (!this.held.some(isPicture)) return;
    const times = this.givenTimes() ?? (isEnd ? this.mend(window.size).times : this.mendUnfinished());
    this.settle(times, window.size, isEnd ? window.size : window.closedCount());
  }

  /** The times of the window in output order, unless they need mending. */
  private givenTimes(): number[] | undefined {
    const { startTime, isSegmented } = this.options;
    const pictures = this.window.inOutputOrder;
    if (startTime !== undefined) {
      let time = Number.isNaN(this.previous) ? startTime : this.previous + this.step;
      return pictures.map((_, i) => (time += i ? this.declaredStep(pictures[i - 1]) : 0));
    }
    const times = pictures.map(({ sample }) => sample.presentationTime);
    // A stray time at the very end of a segment must not push all the later ones away.
    if (isSegmented && times.at(-1)! < this.previous - 1) this.previous = NaN;
    // The order of pictures before the first random-access point is unknown. The store fixes it once it has the rest.
    const isOrdered = (time: number, i: number) => !isSegmented || pictures[i].sequence > 0 || !Number.isFinite(time);
    return areInOrder(times.filter(isOrdered), this.previous) ? times : undefined;
  }

  private mend(count: number) {
    const { window } = this;
    this.sink({ kind: 'warning', warning: MENDED_TIMES });
    return fitTimes({ stamps: window.stamps(count), shown: window.shown(count), ...this.surroundings() });
  }

  /** Leaves places for the pictures that the order counts say are still to come. */
  private mendUnfinished(): number[] {
    const { window } = this;
    const shown = window.shownWithAbsentees();
    const stamps = shown.map((_, index) => window.stamps(window.size)[index] ?? NaN);
    this.sink({ kind: 'warning', warning: MENDED_TIMES });
    return fitTimes({ stamps, shown, ...this.surroundings() }).times.filter((_, place) => shown[place] < window.size);
  }

  private surroundings(): { previous: number; step: number } {
    return { previous: this.previous, step: this.step || this.declaredStep(this.window.inOutputOrder[0]) };
  }

  private declaredStep({ unit }: PictureEntry): number {
    const step = 1 / (unit?.frameRate ?? this.options.frameRate ?? DEFAULT_FRAME_RATE);
    return Math.max(step, 2 * SAME_TIME);
  }

  /** Gives the first `count` pictures in output order their times, and takes the first `leaving` out of the window. */
  private settle(times: number[], count: number, leaving: number): void {
    if (!count) return;
    const pictures = this.window.inOutputOrder;
    const steps = times.slice(0, count).map((time, i) => times[i + 1] - time);
    if (count === times.length) steps[count - 1] = this.lastDuration(steps.slice(0, -1));
    const held = new Set(this.held);
    for (const [i, duration] of steps.entries()) {
      if (held.has(pictures[i])) this.settled.set(pictures[i], { presentationTime: times[i], duration });
    }
    if (Number.isNaN(this.decodeTime)) this.decodeTime = times[0];
    if (!leaving) return;
    this.previous = times[leaving - 1];
    this.step = this.options.startTime === undefined ? median(steps) : steps[leaving - 1];
    this.window.drop(leaving);
  }

  private lastDuration(earlier: number[]): number {
    const last = this.held.findLast(isPicture)!;
    if (this.options.startTime !== undefined) return this.declaredStep(last);
    return last.sample.duration > SAME_TIME ? last.sample.duration : median(earlier) || this.surroundings().step;
  }

  private release(): void {
    const { held, settled } = this;
    for (let entry; (entry = held[0]) && (!isPicture(entry) || settled.has(entry));) {
      held.shift();
      if (!isPicture(entry)) {
        this.sink(entry);
        continue;
      }
      const { presentationTime, duration } = settled.get(entry)!;
      settled.delete(entry);
      // Decode times advance by the time on screen, which lets an MP4 sample table carry a variable frame rate.
      const spacing = this.options.isSegmented ? undefined : { decodeTime: this.decodeTime, duration };
      this.decodeTime += duration;
      this.sink({ kind: 'video', sample: { ...entry.sample, presentationTime, ...spacing } });
    }
  }
}
