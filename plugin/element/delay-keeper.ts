// Holds a live stream at a delay. All times are in seconds. A lag is the page's clock less a time in the stream: it
// stays the same for as long as that time advances in real time.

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
  /** The lag of the picture that came soonest, and of the end of the buffer when it had to wait longest. */
  earliest: number;
  latest: number;
  /** How long playback stalled. */
  lost: number;
}

const PERIOD = 1;
const REMEMBERED_PERIODS = 8;
/** A stream keeps real time if its lag changes by less than this part of the time that passes. */
const PACE_TOLERANCE = 0.1;
/** What stays buffered for the browser and the decoder grows by a step when stalls repeat, and shrinks the faster the longer it is calm. */
const MARGIN = { step: 0.04, decay: 0.0001, most: 0.5 };
const NOTABLE_STALL = 0.04;
/** The page hears of a picture up to a tenth of a second late, so the clock has only left it once it is further on. */
const LEFT_BEHIND = 0.2;
const TIME_TOLERANCE = 0.001;
/** The rates for a delay that is off by more than so much. A clock may be read 20 ms wrong, so a little is let be. */
const RATES = [
  [0.08, 1.25],
  [0.035, 1.05],
  [-0.035, 1],
  [-0.12, 0.95],
  [-0.6, 0.8],
  [-Infinity, 0],
];
/**
 * A delay that is too long by more than `excess` is skipped. That takes time of its own, so there is an `interval` of play
 * between skips, and a slow machine gets to its picture first unless that is `hopeless`.
 */
const SKIP = { excess: 0.6, interval: 3, hopeless: 30 };

/** Learns from the arrivals how short the delay can be, and says how to get to that, or to a longer one that is wanted. */
export class DelayKeeper {
  /** Whether the stream has been seen to keep real time. Until then it may be a file, of which nothing is skipped. */
  isLive = false;
  /** What must stay buffered for playback not to stall, before any stall has shown that it takes more. */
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

  /** Says that the element is paused, which is no stall. */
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
   * How long ago the picture on screen arrived, or would have if it had come as soon as any lately. `shown` is its time.
   * The clock is the finer measure, unless a seek or a gap has taken it away from that picture.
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
    // What has not come yet cannot be caught up with.
    const canCatchUp = this.isLive && wanted < end;
    const hasJustSkipped = now < this.#skippedAt + SKIP.interval;
    if (hasJustSkipped && awaitsPicture) this.#skippedAt = now;
    if (canCatchUp && excess > (hasJustSkipped || awaitsPicture ? SKIP.hopeless : SKIP.excess)) {
      this.#skippedAt = now;
      periods[0].lost = -Infinity;
      return { rate: (this.#rate = 1), skipTo: wanted };
    }
    // Each change of rate can be heard, so one lasts until its work is done.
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

  /** One late period is a mishap, but two are how the stream comes. */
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
      // A lone stall is a hiccup of the page, against which no margin helps.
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
