// Where in a long file to look for jumps of its clock: where time and bytes do not advance together.
import { median } from '../timeline/entry.js';

/** The time of the first picture that is found from a position. */
export interface Probe {
  position: number;
  time: number;
}

/** The part of a file between two probes. */
export interface Interval<P extends Probe = Probe> {
  low: P;
  high: P;
}

/** By how much the seconds in a byte may differ from the usual: without notice, and by a change of bit rate alone. */
const RATIO = { slight: 1.5, strong: 8 };

const secondsPerByte = ({ low, high }: Interval) => (high.time - low.time) / (high.position - low.position);

const intervalsOf = <P extends Probe>(probes: readonly P[]): Interval<P>[] =>
  probes.slice(1).map((high, i) => ({ low: probes[i], high }));

/** The seconds in a byte over most of a file. `probes` are in order of position. */
export const usualSecondsPerByte = (probes: readonly Probe[]): number =>
  median(
    intervalsOf(probes)
      .map(secondsPerByte)
      .filter((rate) => rate > 0),
  );

/** The intervals that may hold a jump, most likely first. With `slight`, also those that a varying bit rate explains. */
export function suspectIntervals<P extends Probe>(probes: readonly P[], usual: number, slight: boolean): Interval<P>[] {
  const oddness = (interval: Interval) => {
    const ratio = secondsPerByte(interval) / usual;
    if (interval.high.time < interval.low.time) return Number.MAX_VALUE;
    // Dense stretches are common, and a step back that hides in one shows once the interval is short enough.
    return ratio >= 1 ? ratio : Math.min(1 / ratio, RATIO.strong);
  };
  return intervalsOf(probes)
    .filter((interval) => oddness(interval) > (slight ? RATIO.slight : RATIO.strong))
    .sort((a, b) => oddness(b) - oddness(a));
}
