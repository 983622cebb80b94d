// Interpolation from a scaled reference, where each column and each line has a phase of its own.

import { scratch } from '../../memory/heap';
import { zipLow64 } from '../../simd/zip';
import { CHROMA_PHASE_BITS, CHROMA_TAPS, LUMA_PHASE_BITS, LUMA_TAPS } from '../filter-tables';
import { POSITION_BITS } from '../reference-scaling';
import {
  dotSum,
  FIRST_SHIFT,
  firstPassTaps,
  interlace,
  loadOffset,
  narrowSums,
  PREDICTION_STRIDE,
} from './prediction-samples';

/** Columns that are interpolated at once. */
export const SCALED_STRIP = 8;

/** Each filtered line of a strip zipped with the one before. A reference is at most twice as high. */
const PAIR_BYTES = 32;
const linePairs = scratch((2 * 128 + LUMA_TAPS + 1) * PAIR_BYTES);

/** The positions of a strip's samples along one axis, with POSITION_BITS fractional bits. */
@unmanaged
export class ScaledAxis {
  /** The first position, which is less than 1. */
  fraction: i32;
  step: i32;
  /** The set of luma or chroma filters. */
  filters: usize;

  /** How many reference samples `count` predicted ones read. */
  @inline
  extent(taps: i32, count: i32): i32 {
    return ((this.fraction + (count - 1) * this.step) >> POSITION_BITS) + taps;
  }
}

/** @inline */
function filterAt(taps: i32, filters: usize, position: i32): usize {
  const phaseBits = taps == LUMA_TAPS ? LUMA_PHASE_BITS : CHROMA_PHASE_BITS;
  return filters + <usize>(((position >> (POSITION_BITS - phaseBits)) & ((1 << phaseBits) - 1)) * taps * 2);
}

/** The taps for a column. A chroma filter fills the low half. @inline */
function columnTaps(taps: i32, filters: usize, position: i32, bitDepth: i32): v128 {
  const filter = filterAt(taps, filters, position);
  return firstPassTaps(taps == LUMA_TAPS ? v128.load(filter) : v128.load64_zero(filter), bitDepth);
}

/** The sums of neighbouring lanes of `a`, then of `b`. @inline */
function addNeighbours(a: v128, b: v128): v128 {
  return i32x4.add(i32x4.shuffle(a, b, 0, 2, 4, 6), i32x4.shuffle(a, b, 1, 3, 5, 7));
}

/** Two partial sums for each of two columns. @inline */
function sumColumns(taps: i32, a: usize, tapsA: v128, b: usize, tapsB: v128): v128 {
  if (taps == CHROMA_TAPS) return i32x4.dot_i16x8_s(zipLow64(v128.load(a), v128.load(b)), zipLow64(tapsA, tapsB));
  return addNeighbours(i32x4.dot_i16x8_s(v128.load(a), tapsA), i32x4.dot_i16x8_s(v128.load(b), tapsB));
}

/** The first pass, for four columns of the strip. @inline */
function pairLines(
  taps: i32,
  from: usize,
  stride: usize,
  lines: i32,
  across: ScaledAxis,
  first: i32,
  bitDepth: i32,
): void {
  const step = across.step;
  const x = across.fraction + first * step;
  const taps0 = columnTaps(taps, across.filters, x, bitDepth);
  const taps1 = columnTaps(taps, across.filters, x + step, bitDepth);
  const taps2 = columnTaps(taps, across.filters, x + 2 * step, bitDepth);
  const taps3 = columnTaps(taps, across.filters, x + 3 * step, bitDepth);
  const column0 = <usize>((x >> POSITION_BITS) << 1);
  const column1 = <usize>(((x + step) >> POSITION_BITS) << 1);
  const column2 = <usize>(((x + 2 * step) >> POSITION_BITS) << 1);
  const column3 = <usize>(((x + 3 * step) >> POSITION_BITS) << 1);
  const offset = loadOffset();
  let pair = linePairs + <usize>(first << 2);
  const end = pair + <usize>lines * PAIR_BYTES;
  let above = offset;
  do {
    const sums = addNeighbours(
      sumColumns(taps, from + column0, taps0, from + column1, taps1),
      sumColumns(taps, from + column2, taps2, from + column3, taps3),
    );
    v128.store(pair, i16x8.sub(interlace(above, i32x4.shl(sums, 16 - FIRST_SHIFT)), offset));
    above = i32x4.shr_s(sums, FIRST_SHIFT);
    from += stride;
  } while ((pair += PAIR_BYTES) != end);
}

/** Four taps down four columns, from the line after that of `pair`. @inline */
function sumDown(pair: usize, upperTaps: v128, lowerTaps: v128): v128 {
  return dotSum(v128.load(pair, PAIR_BYTES), upperTaps, v128.load(pair, 3 * PAIR_BYTES), lowerTaps);
}

/** The second pass. @inline */
function filterPairs(taps: i32, isWide: bool, height: i32, down: ScaledAxis, prediction: usize): void {
  const first = linePairs;
  const filters = down.filters;
  const step = down.step;
  const end = prediction + <usize>height * PREDICTION_STRIDE;
  let y = down.fraction;
  do {
    const pair = first + <usize>(y >> POSITION_BITS) * PAIR_BYTES;
    const filter = filterAt(taps, filters, y);
    const t01 = v128.load32_splat(filter);
    const t23 = v128.load32_splat(filter + 4);
    let low = sumDown(pair, t01, t23);
    let high = sumDown(pair + 16, t01, t23);
    if (taps == LUMA_TAPS) {
      const t45 = v128.load32_splat(filter + 8);
      const t67 = v128.load32_splat(filter + 12);
      low = i32x4.add(low, sumDown(pair + 4 * PAIR_BYTES, t45, t67));
      high = i32x4.add(high, sumDown(pair + 4 * PAIR_BYTES + 16, t45, t67));
    }
    if (isWide) v128.store(prediction, narrowSums(low, high));
    else v128.store64_lane(prediction, narrowSums(low, high), 0);
    y += step;
  } while ((prediction += PREDICTION_STRIDE) != end);
}

/**
 * Interpolates a strip with luma or chroma filters. `window` is the sample under the first tap of its first position.
 * `width` is four or eight.
 */
export function interpolateScaledStrip(
  taps: i32,
  window: usize,
  stride: usize,
  width: i32,
  height: i32,
  across: ScaledAxis,
  down: ScaledAxis,
  prediction: usize,
  bitDepth: i32,
): void {
  const lines = down.extent(taps, height);
  for (let first = 0; first < width; first += 4) {
    if (taps == LUMA_TAPS) pairLines(LUMA_TAPS, window, stride, lines, across, first, bitDepth);
    else pairLines(CHROMA_TAPS, window, stride, lines, across, first, bitDepth);
  }
  if (taps == LUMA_TAPS) filterPairs(LUMA_TAPS, width > 4, height, down, prediction);
  else filterPairs(CHROMA_TAPS, width > 4, height, down, prediction);
}
