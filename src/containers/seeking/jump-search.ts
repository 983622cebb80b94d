// Where in a long file to look for jumps of its clock: where time and bytes do not advance together.
import { median } from '../timeline/entry.js';

/** The time of the first picture that is found from a position. */
export interface Probe {
  position: number;
  time: number;
}

/** The part of a file between two probes. */
export interface Interval {
  low: Probe;
  high: Probe;
}

/** Seconds by which an interval must be longer or shorter than its bytes suggest. */
const MIN_EXCESS = 1;
/** After bisecting, a jump leaves all of its excess in one half, whereas a change of bit rate splits it. */
const KEPT_EXCESS = 0.75;
/** No change of bit rate is taken to stretch an interval by more than this. */
const MAX_STRETCH = 8;

const secondsPerByte = ({ low, high }: Interval) => (high.time - low.time) / (high.position - low.position);

const intervalsOf = (probes: readonly Probe[]): Interval[] =>
  probes.slice(1).map((high, i) => ({ low: probes[i], high }));

/** The seconds in a byte over most of a file. `probes` are in order of position. */
export const usualSecondsPerByte = (probes: readonly Probe[]): number =>
  median(
    intervalsOf(probes)
      .map(secondsPerByte)
      .filter((rate) => rate > 0),
  );

/** The seconds by which an interval is longer than its bytes suggest. */
export const excessOf = ({ low, high }: Interval, usual: number): number =>
  high.time - low.time - usual * (high.position - low.position);

/**
 * The intervals that may hold a jump, most likely first. `wholeExcess` gives the excess of the interval that one is a
 * half of, or else 0.
 */
export function suspectIntervals(
  probes: readonly Probe[],
  usual: number,
  wholeExcess: (low: Probe) => number,
): Interval[] {
  const isSuspect = (interval: Interval) =>
    interval.high.time < interval.low.time ||
    secondsPerByte(interval) > MAX_STRETCH * usual ||
    Math.abs(excessOf(interval, usual)) > Math.max(MIN_EXCESS, KEPT_EXCESS * Math.abs(wholeExcess(interval.low)));
  return intervalsOf(probes)
    .filter(isSuspect)
    .sort((a, b) => Math.abs(excessOf(b, usual)) - Math.abs(excessOf(a, usual)));
}
