// Finds timestamps in output order for a run of pictures whose own timestamps are faulty.
import { ascending, median, SAME_TIME } from './entry.js';

/** A run of pictures, all of which are shown after the earlier ones and before the later ones. */
export interface Run {
  /** What the container gave each picture, in decoding order. NaN where it gave nothing. */
  stamps: readonly number[];
  /** For each place in output order, the index of its picture in decoding order. */
  shown: readonly number[];
  /** The time of the picture before the run. NaN at the start of a stream. */
  previous: number;
  /** The duration of a picture, for use where the timestamps do not give one. */
  step: number;
}

/** Times in output order. `anchored` is the index of the last one that is based on a real timestamp. */
export interface Fit {
  times: number[];
  anchored: number;
}

/** An uneven step costs up to 1. These are the costs of a discarded stamp, a moved one, and of a frame rate that was not expected. */
const DISCARD_COST = 0.4;
const MOVE_COST = 0.1;
const SURPRISE_COST = 0.01;

/** Whether times are all there, and each is later than the one before. */
export const areInOrder = (times: readonly number[], previous: number): boolean =>
  times.every((time, i) => Number.isFinite(time) && !(time - (i ? times[i - 1] : previous) <= SAME_TIME));

/** Blanks each stamp that repeats another: all of them, or all but the first. */
function withoutRepeats(stamps: readonly number[], keepsFirst: boolean): number[] {
  const result = [...stamps];
  const indices = [...stamps.keys()].filter((i) => Number.isFinite(stamps[i])).sort((a, b) => stamps[a] - stamps[b]);
  for (let from = 0, to = 1; from < indices.length; from = to++) {
    while (stamps[indices[to]] - stamps[indices[to - 1]] <= SAME_TIME) to++;
    const equals = ascending(indices.slice(from, to));
    if (equals.length > 1) for (const index of equals.slice(keepsFirst ? 1 : 0)) result[index] = NaN;
  }
  return result;
}

/** Keeps the longest sequence of times that rises, with room for the pictures between, and blanks the others. */
function longestRising(times: readonly number[], previous: number): number[] {
  const level = (index: number) => times[index] - (index + 1) * SAME_TIME;
  // For each length, the index at which the lowest sequence of that length ends.
  const ends: number[] = [];
  const predecessors: (number | undefined)[] = [];
  times.forEach((time, index) => {
    if (!Number.isFinite(time) || level(index) <= previous) return;
    const length = ends.findLastIndex((end) => level(end) < level(index)) + 1;
    predecessors[index] = ends[length - 1];
    ends[length] = index;
  });
  const kept = times.map(() => NaN);
  for (let index = ends.at(-1); index !== undefined; index = predecessors[index]) kept[index] = times[index];
  return kept;
}

/** Keeps the times that lie on the straight line through most of them, as at a constant frame rate. */
function mostEven(times: readonly number[]): number[] {
  const indices = [...times.keys()].filter((index) => Number.isFinite(times[index]));
  const half = Math.ceil(indices.length / 2);
  const step = median(indices.slice(half).map((index, i) => (times[index] - times[indices[i]]) / (index - indices[i])));
  const origin = median(indices.map((index) => times[index] - index * step));
  return times.map((time, index) => (Math.abs(time - origin - index * step) > step / 4 ? NaN : time));
}

/** The stamps in ascending order, with the blanks put where they leave room. */
function sortedWithBlanks(stamps: readonly number[], previous: number): number[] {
  const times = ascending(stamps.filter((time) => Number.isFinite(time) && !(time - previous <= SAME_TIME)));
  const gaps = times.map((time, i) => time - (i ? times[i - 1] : previous));
  const step = median(gaps.filter(Number.isFinite));
  const places: number[] = [];
  let blanks = stamps.length - times.length;
  times.forEach((time, i) => {
    for (let room = Math.round(gaps[i] / step) - 1; room > 0 && blanks > 0; room--, blanks--) places.push(NaN);
    places.push(time);
  });
  return stamps.map((_, i) => places[i] ?? NaN);
}

/** Spreads the pictures without a time evenly between those that have one, and carries the usual step outwards. */
function fillBlanks(times: readonly number[], { previous, step }: Run): Fit & { step: number } {
  const anchors = [previous, ...times].flatMap((time, i) => (Number.isFinite(time) ? { time, index: i - 1 } : []));
  if (!anchors.length) anchors.push({ time: 0, index: 0 });
  const slopes = anchors.slice(1).map(({ time, index }, i) => (time - anchors[i].time) / (index - anchors[i].index));
  const usual = slopes.length ? median(slopes) : step;
  let at = 0;
  const filled = times.map((_, index) => {
    while (anchors[at + 1]?.index <= index) at++;
    const anchor = anchors[at];
    return anchor.time + (index - anchor.index) * ((index > anchor.index && slopes[at]) || usual);
  });
  return { times: filled, anchored: anchors.at(-1)!.index, step: usual };
}

/** How far the steps between times differ from one to the next. */
function unevenness(times: readonly number[], step: number): number {
  const steps = times.slice(1).map((time, i) => time - times[i]);
  const changes = steps.slice(1).map((length, i) => Math.abs(length - steps[i]));
  // Matroska rounds times to a millisecond.
  return changes.reduce((sum, change) => sum + (change > SAME_TIME ? Math.min(change / step, 1) : 0), 0);
}

/** Each way in which a muxer may have assigned the timestamps, as the timestamps that it implies in output order. */
function explanations(stamps: readonly number[], { shown, previous }: Run): number[][] {
  const fromNeighbour = (distance: number) => shown.map((index) => stamps[index + distance] ?? NaN);
  // A muxer that has no times for a raw stream may guess the first step before it knows the frame rate.
  const inDecodingOrder = Number.isNaN(previous) ? [[NaN, ...stamps.slice(1)], [...stamps]] : [[...stamps]];
  return [fromNeighbour(0), ...inDecodingOrder, fromNeighbour(1), fromNeighbour(-1)];
}

const countOf = (times: readonly number[]) => times.filter(Number.isFinite).length;

/** The fit that is based on the `kept` timestamps, with its cost. */
function judge(kept: readonly number[], run: Run): Fit & { cost: number } {
  const { times, anchored, step } = fillBlanks(kept, run);
  const cost =
    unevenness([run.previous, ...times].filter(Number.isFinite), step) +
    DISCARD_COST * (countOf(run.stamps) - countOf(kept)) +
    SURPRISE_COST * Math.min(Math.abs(step / run.step - 1), 1);
  return { times, anchored, cost };
}

/** Sorting can explain any timestamps, so it has an extra cost for each one that it moves to another picture. */
function judgeSorted(stamps: readonly number[], run: Run) {
  const fit = judge(longestRising(sortedWithBlanks(stamps, run.previous), run.previous), run);
  const moved = run.shown.filter((index, place) => Math.abs(stamps[index] - fit.times[place]) > SAME_TIME);
  return { ...fit, cost: fit.cost + MOVE_COST * moved.length };
}

/** Tries each explanation of the stamps, and takes the one that keeps most of them and leaves the steps most even. */
export function fitTimes(run: Run): Fit {
  const cheapest = (fits: ReturnType<typeof judge>[]) =>
    fits.reduce((best, fit) => (fit.cost < best.cost - 1e-6 ? fit : best));
  const rising = (times: readonly number[]) => longestRising(times, run.previous);

  // An explanation that fits all the stamps is believed, however much the frame rate varies.
  const fitsAll = (implied: number[]) =>
    countOf(rising(implied)) === countOf(implied) && countOf(implied) >= countOf(run.stamps) - 1;
  const exact = countOf(run.stamps) > run.shown.length / 2 ? explanations(run.stamps, run).filter(fitsAll) : [];
  if (exact.length) return cheapest(exact.map((implied) => judge(implied, { ...run, stamps: implied })));

  const variants = [withoutRepeats(run.stamps, true), withoutRepeats(run.stamps, false)];
  const candidates = variants.flatMap((stamps) => explanations(stamps, run).map(rising));
  return cheapest([
    ...[...candidates, ...candidates.map(mostEven)].map((kept) => judge(kept, run)),
    ...variants.map((stamps) => judgeSorted(stamps, run)),
  ]);
}
