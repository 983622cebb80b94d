// Finds times in output order for a run of pictures whose own times are at fault.
import { ascending, median, SAME_TIME } from './entry.js';

/** A run of pictures, all of which are shown after the earlier ones and before the later ones. */
export interface Run {
  /** What the container gave each picture, in decoding order. NaN where it gave nothing. */
  stamps: readonly number[];
  /** For each place in output order, the index of its picture in decoding order. */
  shown: readonly number[];
  /** The time of the picture before the run. NaN at the start of a stream. */
  previous: number;
  /** The length of a picture, for where the stamps do not tell. */
  step: number;
}

/** Times in output order, and how many of them come before the last one that rests on a stamp. */
export interface Fit {
  times: number[];
  anchored: number;
}

/** What it costs to discard a stamp. An uneven step costs up to 1. */
const DISCARD_COST = 0.4;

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

/** The ways in which stamps get given to pictures, each as the stamps that it implies for the places in output order. */
function explanations(stamps: readonly number[], { shown, previous }: Run): number[][] {
  const fromNeighbour = (distance: number) => shown.map((index) => stamps[index + distance] ?? NaN);
  // A muxer that has no times for a raw stream may guess the first step before it knows the frame rate.
  const inDecodingOrder = Number.isNaN(previous) ? [[NaN, ...stamps.slice(1)], [...stamps]] : [[...stamps]];
  return [fromNeighbour(0), ...inDecodingOrder, fromNeighbour(1), fromNeighbour(-1)];
}

/** Tries each explanation of the stamps, and takes the one that keeps most of them and leaves the steps most even. */
export function fitTimes(run: Run): Fit {
  const { stamps, previous } = run;
  const count = (times: readonly number[]) => times.filter(Number.isFinite).length;
  const judge = (implied: number[], mayBeExact: boolean) => {
    const kept = longestRising(implied, previous);
    const fit = fillBlanks(kept, run);
    const discarded = count(stamps) - count(kept);
    const cost = unevenness([previous, ...fit.times].filter(Number.isFinite), fit.step) + DISCARD_COST * discarded;
    // An explanation that needs no stamp discarded is believed, however much the frame rate varies.
    const isExact = mayBeExact && count(kept) === count(implied) && count(stamps) - count(implied) <= 1;
    return { ...fit, cost, isExact };
  };
  const fits = [true, false].flatMap((keepsFirst) => {
    const distinct = withoutRepeats(stamps, keepsFirst);
    const named = explanations(distinct, run).map((implied) => judge(implied, true));
    return [...named, judge(sortedWithBlanks(distinct, previous), false)];
  });
  const exact = count(stamps) > run.shown.length / 2 ? fits.filter(({ isExact }) => isExact) : [];
  return (exact.length ? exact : fits).reduce((best, fit) => (fit.cost < best.cost - 1e-6 ? fit : best));
}
