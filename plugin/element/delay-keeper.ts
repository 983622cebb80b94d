// Keeps a live stream at a steady latency. All times are in seconds. A lag is the page's clock minus a time in the
// stream, so it stays constant while the stream advances in real time.

/** The element at one moment. */
export interface Reading {
  now: number;
  time: number;
  /** The end of what can be played. */
  end: number;
  /** Whether its clock should be running, and could be seen to stall. */
  isRunning: boolean;
  /** Whether decoding is on its way to the first picture, or to that of a seek. */
  awaitsPicture?: boolean;
}

/** About a second of arrivals. */
interface Period {
  start: number;
  /**
   * The smallest lag of any picture on arrival, and the largest lag that the end of the buffer reached while waiting.
   */
  earliest: number;
  latest: number;
  /** How long playback stalled. */
  lost: number;
}

const PERIOD = 1;
const REMEMBERED_PERIODS = 8;
/** A stream keeps real time if its lag changes by less than this part of the time that passes. */
const PACE_TOLERANCE = 0.1;
/** The extra buffer grows by `step` when stalls repeat. It shrinks faster and faster while there are none. */
const MARGIN = { step: 0.04, decay: 0.0001, most: 0.5 };
const NOTABLE_STALL = 0.04;
/** The page learns of a picture up to 0.1 s late, so the clock counts as past that picture only beyond this margin. */
const LEFT_BEHIND = 0.2;
const TIME_TOLERANCE = 0.001;
/**
 * Pairs of an excess latency and the playback rate above it. A clock reading can be 20 ms off, so small errors are
 * ignored.
 */
const RATES = [
  [0.08, 1.25],
  [0.035, 1.05],
  [-0.035, 1],
  [-0.12, 0.95],
  [-0.6, 0.8],
  [-Infinity, 0],
];
/**
 * Latency above `excess` is removed by a seek. Seeking takes time too, so there is an `interval` of playback between
 * seeks, and a slow machine may first reach its picture. Only a `hopeless` excess overrides those two rules.
 */
const SKIP = { excess: 0.6, interval: 3, hopeless: 30 };

/** Learns from arrival times how low the latency can be, and steers playback to that, or to a higher requested one. */
export class DelayKeeper {
  /** Whether the stream has been seen to keep real time. Until then it may be a file, of which nothing is skipped. */
  isLive = false;
  /** The buffer that is needed to avoid stalls. Actual stalls add an extra margin to this. */
  leastMargin = 0;
  /** The latest first. */
  #periods: Period[] = [];
  #extraMargin = 0;
  #calmPeriods = 0;
  #periodsSinceStall = Infinity;
  #end = NaN;
  #last?: Reading;
  #rate = 1;
  #skippedAt = -Infinity;
  #newest = NaN;
  /** The last picture before the latest restart, and the lag of its clock. */
  #before?: { newest: number; lag: number };

  /** Forgets the arrivals so far, as the next ones are on another clock. */
  restart(): void {
    if (this.#periods.length) this.#before = { newest: this.#newest, lag: this.#earliest };
    this.#periods = [];
    this.#end = NaN;
  }

  /** Notes that the element is paused, so that this is not counted as a stall. */
  rest(): void {
    this.#last = undefined;
  }

  /** Notes that the picture for the time `newest` has arrived. */
  arrive({ now, end }: Reading, newest: number): void {
    if (!(now < this.#periods[0]?.start + PERIOD)) this.#startPeriod(now);
    const [period] = this.#periods;
    this.#newest = newest;
    period.earliest = Math.min(period.earliest, now - newest);
    if (end === this.#end) return;
    period.latest = Math.max(period.latest, now - (this.#end || end));
    this.#end = end;
  }

  /**
   * The latency of the picture on screen, whose time is `shown`. It is measured from when the picture would have
   * arrived at the best recent lag. The element's clock is more precise than `shown`, unless a seek or a gap has moved
   * it on.
   */
  delayAt({ now, time }: Reading, shown = time): number | undefined {
    if (this.#before && shown <= this.#before.newest + TIME_TOLERANCE) return now - shown - this.#before.lag;
    const onScreen = time - shown > LEFT_BEHIND ? shown : time;
    return this.#periods.length ? now - onScreen - this.#earliest : undefined;
  }

  /** The rate to play at, and a time to skip to if that would take too long. */
  steer(reading: Reading, latency: number): { rate: number; skipTo?: number } {
    const { now, time, end, isRunning, awaitsPicture } = reading;
    const [last, periods] = [this.#last, this.#periods];
    this.#last = reading;
    if (!periods.length) return { rate: (this.#rate = 1) };
    if (isRunning && last?.isRunning) periods[0].lost += (now - last.now) * this.#rate - (time - last.time);

    const wanted = now - Math.max(this.#earliest + latency, this.#latest + this.#margin);
    const excess = wanted - time;
    // We cannot catch up to media that has not arrived yet.
    const canCatchUp = this.isLive && wanted < end;
    const hasJustSkipped = now < this.#skippedAt + SKIP.interval;
    if (hasJustSkipped && awaitsPicture) this.#skippedAt = now;
    if (canCatchUp && excess > (hasJustSkipped || awaitsPicture ? SKIP.hopeless : SKIP.excess)) {
      this.#skippedAt = now;
      periods[0].lost = -Infinity;
      return { rate: (this.#rate = 1), skipTo: wanted };
    }
    // Each change of rate is audible, so keep a correction until the error is gone.
    const isUnfinished = excess * (this.#rate - 1) > 0;
    let [, rate] = RATES.find(([least]) => excess > least)!;
    if (rate === 1 && isUnfinished) rate = excess > 0 ? 1.05 : 0.95;
    return { rate: (this.#rate = canCatchUp ? rate : Math.min(rate, 1)) };
  }

  get #margin(): number {
    return this.leastMargin + this.#extraMargin;
  }

  get #earliest(): number {
    return Math.min(...this.#periods.slice(0, 2).map(({ earliest }) => earliest));
  }

  /** Uses the second worst period: one late period is an accident, but two show how the stream really arrives. */
  get #latest(): number {
    const lags = this.#periods
      .map(({ latest }) => latest)
      .filter(Number.isFinite)
      .sort((a, b) => b - a);
    return lags[lags.length > 2 ? 1 : 0] ?? -Infinity;
  }

  #startPeriod(start: number): void {
    const [ended, before] = this.#periods;
    if (before) {
      const hasStalled = this.isLive && ended.lost > NOTABLE_STALL && ended.latest < this.#latest + this.#margin / 2;
      // A single stall is a hiccup of the page, and a larger margin would not have prevented it.
      const needsMore = hasStalled && this.#periodsSinceStall < REMEMBERED_PERIODS;
      this.#periodsSinceStall = hasStalled ? 0 : this.#periodsSinceStall + 1;
      this.#calmPeriods = needsMore ? 0 : this.#calmPeriods + 1;
      const extra = this.#extraMargin + (needsMore ? MARGIN.step : -MARGIN.decay * this.#calmPeriods);
      this.#extraMargin = Math.min(Math.max(extra, 0), MARGIN.most);
      const keepsTime = Math.abs(ended.earliest - before.earliest) < PACE_TOLERANCE * (ended.start - before.start);
      // The first arrivals were held up by the start of the player.
      if (keepsTime && !this.isLive && ended.latest > -Infinity) this.#periods = [ended];
      this.isLive ||= keepsTime;
    }
    const period = { start, earliest: Infinity, latest: -Infinity, lost: 0 };
    this.#periods = [period, ...this.#periods.slice(0, REMEMBERED_PERIODS - 1)];
  }
}
