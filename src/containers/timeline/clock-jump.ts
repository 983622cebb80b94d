// Tells a jump of the container's clock from a variable frame rate, reordering, or a stray time stamp.
import { MAX_REORDER } from '../video-track.js';
import { ascending, clockOf, median, SAME_TIME, type PictureEntry } from './entry.js';

/** A shorter step forwards, in seconds, is only a jump where the container says so. */
const MIN_GAP = 1;
/** Without other evidence of a jump, a picture may last this long. */
const MAX_STILL = 10;
/** The duration to assume for a picture while too few have timestamps to measure it. */
const SLOWEST_STEP = 0.2;

/** The times of a picture, joined as far as jumps are known. NaN where it has none. */
export interface Reading {
  picture: PictureEntry;
  clock: number;
  presentationTime: number;
}

/** What else the container tells. */
export interface Evidence {
  /** Whether gaps in its times are faults, as in a transport stream. */
  joinsGaps: boolean;
  hasSoundAt(time: number): boolean;
}

const isTimed = ({ clock }: Reading) => Number.isFinite(clock);
const clocksOf = (readings: readonly Reading[]) => readings.filter(isTimed).map(({ clock }) => clock);
const timesOf = (readings: readonly Reading[]) => readings.filter(isTimed).map((each) => each.presentationTime);
const hasDecodeTimes = (readings: readonly Reading[]) => readings.some((each) => each.clock < each.presentationTime);

/** The usual length of a picture. */
function stepOf(readings: readonly Reading[]): number {
  const indices = readings.flatMap((reading, index) => (isTimed(reading) ? index : []));
  const clocks = ascending(clocksOf(readings));
  const steps = clocks.slice(1).map((clock, i) => (clock - clocks[i]) / (indices[i + 1] - indices[i]));
  return median(steps.filter((step) => step > SAME_TIME));
}

/** The lowest clock that a later picture can have in a valid stream. */
function floorOf(before: readonly Reading[], { picture }: Reading): number {
  const mayReorder = !hasDecodeTimes(before) && (picture.maxReorder > 0 || before.at(-1)!.picture.maxReorder > 0);
  const clocks = clocksOf(before);
  // Any of the last few may be a stray one.
  return mayReorder ? (ascending(clocks).at(-1 - MAX_REORDER) ?? -Infinity) : Math.min(...clocks.slice(-3));
}

/** A quick test that every jump passes. */
export function mayJump(before: readonly Reading[], next: Reading, { joinsGaps }: Evidence): boolean {
  const last = before.findLast(isTimed);
  if (!last || !isTimed(next)) return false;
  if (next.clock < last.clock) return next.clock < floorOf(before, next);
  return joinsGaps && (!!next.picture.sample.isDiscontinuous || next.clock > last.clock + MIN_GAP);
}

function jumpsBack(before: readonly Reading[], after: readonly Reading[]): boolean {
  // It is no jump if one stray timestamp is followed by good ones, or if an old timestamp keeps repeating.
  const floor = floorOf(before, after[0]);
  const distinct = [...new Set(clocksOf(after))].slice(0, 3);
  const isStale = distinct.length === 1 && clocksOf(before).includes(distinct[0]);
  return !isStale && distinct.every((clock) => clock < floor);
}

function jumpsForward(before: readonly Reading[], after: readonly Reading[], evidence: Evidence): boolean {
  const { sample, unit } = after[0].picture;
  const step = Math.max(stepOf(before) || 0, stepOf(after) || 0);
  const untimed = before.length - 1 - before.findLastIndex(isTimed);
  const resumption = Math.min(...clocksOf(after)) - untimed * (step || SLOWEST_STEP);
  if (sample.isDiscontinuous) return resumption - Math.max(...clocksOf(before)) > 2.5 * step;

  const end = Math.max(...timesOf(before));
  const gap = resumption - end;
  if (gap <= Math.max(MIN_GAP, 4 * step) || evidence.hasSoundAt(end + gap / 2)) return false;
  // With reordering, the timestamps of earlier pictures would already have shown that one picture is long.
  return gap > MAX_STILL || !!unit?.isRandomAccess || hasDecodeTimes(before) || evidence.hasSoundAt(end - step);
}

/** The seconds to add to the times of `after`, so that they carry on from `before`. */
function joiningShift(before: readonly Reading[], after: readonly Reading[]): number {
  const step = stepOf(before) || stepOf(after) || 0;
  const isWhole = (readings: readonly Reading[]) => new Set(timesOf(readings)).size === readings.length;
  // Another recording may reorder more or less, so its first picture goes straight after the last one.
  if (after[0].picture.unit?.isRandomAccess && isWhole(before) && isWhole(after)) {
    return Math.max(...timesOf(before)) + step - Math.min(...timesOf(after));
  }
  const clockAtJump = (readings: readonly Reading[], firstIndex: number) =>
    median(readings.map(({ clock }, i) => clock - (firstIndex + i) * step).filter(Number.isFinite));
  return clockAtJump(before, -before.length) - clockAtJump(after, 0);
}

/** If the clock jumps between two runs of pictures, the shift that joins the second to the first. */
export function findJump(
  before: readonly Reading[],
  after: readonly Reading[],
  evidence: Evidence,
): number | undefined {
  const isBack = after[0].clock < before.findLast(isTimed)!.clock;
  const isJump = isBack ? jumpsBack(before, after) : jumpsForward(before, after, evidence);
  return isJump ? joiningShift(before, after) : undefined;
}

export const readingOf = (picture: PictureEntry, offset: number): Reading => ({
  picture,
  clock: clockOf(picture.sample) + offset,
  presentationTime: picture.sample.presentationTime + offset,
});
