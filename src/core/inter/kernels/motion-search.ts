// The search of decoder-side motion vector refinement (DMVR), on bilinear predictions of 10 bits.

import { scratch } from '../../memory/heap';
import { table } from '../../memory/table';
import { splat16 } from '../../simd/samples';
import { zipHigh16, zipHigh32, zipLow16, zipLow32 } from '../../simd/zip';
import { loadOnes } from './prediction-samples';

/** Whole samples that the search goes each way. */
export const SEARCH_RANGE = 2;
/** Samples a side of the largest area that is interpolated for searching at once. */
export const SEARCH_TILE = 64;
export const SEARCH_STRIDE = (SEARCH_TILE + 8) * 2;

const SIDE = 2 * SEARCH_RANGE + 1;
const CENTRE = (SIDE * SIDE) >> 1;
/** The offsets in raster order, padded to whole vectors. */
const OFFSET_SLOTS = 28;
const INDEX_BITS = 5;
/** Each offset's index, which breaks ties between costs. The padding can never win. */
// prettier-ignore
const INDICES = memory.data<i32>([
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 1 << 30, 1 << 30, 1 << 30,
], 16);

/** For each offset, the absolute differences added up in eight lanes; then, sadList. */
const partialSums = scratch(OFFSET_SLOTS * sizeof<v128>());
const costs = table<i32>(scratch(OFFSET_SLOTS * sizeof<i32>()));

/** What a search found: dMvL0 in 1/16 samples, and the cost at its whole-sample part. */
@unmanaged
export class Refinement {
  dx: i32;
  dy: i32;
  minSad: i32;
}

/** @inline */
function mix(a: v128, weightA: v128, b: v128, weightB: v128, rounding: v128): v128 {
  return i16x8.shr_u(i16x8.add(i16x8.add(i16x8.mul(a, weightA), i16x8.mul(b, weightB)), rounding), 4);
}

/** Weighs each sample against the one `distance` bytes on. This is the first pass, or the only one. @inline */
function mixLine(from: usize, distance: usize, nearWeight: v128, farWeight: v128, rounding: v128): v128 {
  return mix(v128.load(from), nearWeight, v128.load(from + distance), farWeight, rounding);
}

/** A line of a first pass above 10 bits, whose sums leave no room to add the rounding. @inline */
function mixDeepLine(from: usize, distance: usize, fraction: i32, bitDepth: i32): v128 {
  const near = i16x8.mul(v128.load(from), splat16(16 - fraction));
  const sums = i16x8.add(near, i16x8.mul(v128.load(from + distance), splat16(fraction)));
  return i16x8.avgr_u(i16x8.shr_u(sums, bitDepth - 7), i16x8.splat(0));
}

/** `interpolateBilinear` above 10 bits. */
function interpolateDeep(
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  xFrac: i32,
  yFrac: i32,
  target: usize,
  bitDepth: i32,
): void {
  const distance = xFrac ? 2 : yFrac ? stride : 0;
  const fraction = xFrac ? xFrac : yFrac;
  const secondFraction = xFrac ? yFrac : 0;
  for (let y = 0; y < height; y++, source += stride, target += SEARCH_STRIDE) {
    for (let column: usize = 0; column < (<usize>width) << 1; column += 16) {
      const upper = mixDeepLine(source + column, distance, fraction, bitDepth);
      const lower = secondFraction ? mixDeepLine(source + column + stride, distance, fraction, bitDepth) : upper;
      v128.store(target + column, mix(upper, splat16(16 - secondFraction), lower, splat16(secondFraction), splat16(8)));
    }
  }
}

/** Bilinear interpolation of whole strips of eight columns, from the whole sample at or before their position. */
export function interpolateBilinear(
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  xFrac: i32,
  yFrac: i32,
  target: usize,
  bitDepth: i32,
): void {
  if (bitDepth > 10) return interpolateDeep(source, stride, width, height, xFrac, yFrac, target, bitDepth);
  const firstFrac = xFrac ? xFrac : yFrac;
  const nearWeight = splat16((16 - firstFrac) << (10 - bitDepth));
  const farWeight = splat16(firstFrac << (10 - bitDepth));
  const rounding = i16x8.shl(loadOnes(), 3);
  for (let column: usize = 0; column < (<usize>width) << 1; column += 16) {
    let from = source + column;
    let to = target + column;
    const end = to + <usize>height * SEARCH_STRIDE;
    if (xFrac && yFrac) {
      let upper = mixLine(from, 2, nearWeight, farWeight, rounding);
      do {
        const lower = mixLine((from += stride), 2, nearWeight, farWeight, rounding);
        v128.store(to, mix(upper, splat16(16 - yFrac), lower, splat16(yFrac), rounding));
        upper = lower;
      } while ((to += SEARCH_STRIDE) != end);
    } else if (firstFrac) {
      const distance = xFrac ? 2 : stride;
      do {
        v128.store(to, mixLine(from, distance, nearWeight, farWeight, rounding));
        from += stride;
      } while ((to += SEARCH_STRIDE) != end);
    } else {
      do {
        v128.store(to, i16x8.mul(v128.load(from), i16x8.shr_u(nearWeight, 4)));
        from += stride;
      } while ((to += SEARCH_STRIDE) != end);
    }
  }
}

/** Adds |a - b| and |c - d| to each lane. @inline */
function addDifferences(sum: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return i16x8.add(sum, i16x8.add(i16x8.abs(i16x8.sub(a, b)), i16x8.abs(i16x8.sub(c, d))));
}

/** The cost of leaving the vectors as they are. Every cost counts only the even lines of the block. @inline */
function centreCost(first: usize, second: usize, width: i32, height: i32): i32 {
  // Each pass takes 16 samples: those of one line, or those of two in a narrow block.
  const rest: usize = width == 16 ? 16 : 2 * SEARCH_STRIDE;
  const step: usize = width == 16 ? 2 * SEARCH_STRIDE : 4 * SEARCH_STRIDE;
  const end = first + <usize>height * SEARCH_STRIDE;
  let sum = i16x8.splat(0);
  do {
    sum = addDifferences(sum, v128.load(first), v128.load(second), v128.load(first + rest), v128.load(second + rest));
    second += step;
  } while ((first += step) != end);
  sum = i32x4.dot_i16x8_s(sum, loadOnes());
  sum = i32x4.add(sum, i32x4.shuffle(sum, sum, 2, 3, 0, 1));
  const sad = i32x4.extract_lane(sum, 0) + i32x4.extract_lane(sum, 1);
  return sad - (sad >> 2);
}

/** Fills the `partialSums` of the five offsets of one column. The blocks start SEARCH_RANGE lines early. @inline */
function sumColumnOfOffsets(first: usize, second: usize, width: i32, height: i32, sums: usize): void {
  let up2 = i16x8.splat(0);
  let up1 = up2;
  let level = up2;
  let down1 = up2;
  let down2 = up2;
  const lastStrip = first + <usize>(width & 16);
  do {
    // Each pass takes two of the block's even lines. Even offsets share their loads, and so do odd ones.
    const end = first + <usize>height * SEARCH_STRIDE;
    let a = first;
    let b = second;
    do {
      const a2 = v128.load(a, 2 * SEARCH_STRIDE);
      const b2 = v128.load(b, 2 * SEARCH_STRIDE);
      const a4 = v128.load(a, 4 * SEARCH_STRIDE);
      const b4 = v128.load(b, 4 * SEARCH_STRIDE);
      level = addDifferences(level, a2, b2, a4, b4);
      up2 = addDifferences(up2, v128.load(a), b4, a2, v128.load(b, 6 * SEARCH_STRIDE));
      down2 = addDifferences(down2, a4, v128.load(b), v128.load(a, 6 * SEARCH_STRIDE), b2);
      b += 4 * SEARCH_STRIDE;
    } while ((a += 4 * SEARCH_STRIDE) != end);
    a = first;
    b = second;
    do {
      const a3 = v128.load(a, 3 * SEARCH_STRIDE);
      const b3 = v128.load(b, 3 * SEARCH_STRIDE);
      up1 = addDifferences(up1, v128.load(a, SEARCH_STRIDE), b3, a3, v128.load(b, 5 * SEARCH_STRIDE));
      down1 = addDifferences(down1, a3, v128.load(b, SEARCH_STRIDE), v128.load(a, 5 * SEARCH_STRIDE), b3);
      b += 4 * SEARCH_STRIDE;
    } while ((a += 4 * SEARCH_STRIDE) != end);
    second += 16;
  } while ((first += 16) <= lastStrip);
  v128.store(sums, up2);
  v128.store(sums, up1, SIDE * 16);
  v128.store(sums, level, 2 * SIDE * 16);
  v128.store(sums, down1, 3 * SIDE * 16);
  v128.store(sums, down2, 4 * SIDE * 16);
}

/** @inline */
function addHalves(sums: v128): v128 {
  return i32x4.add(i32x4.extend_low_i16x8_u(sums), i32x4.extend_high_i16x8_u(sums));
}

/** Adds up the lanes of each of four vectors. Two of their lanes together still fit 16 bits. @inline */
function addLanes(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i16x8.add(zipLow16(a, b), zipHigh16(a, b));
  const cd = i16x8.add(zipLow16(c, d), zipHigh16(c, d));
  return i32x4.add(addHalves(zipLow32(ab, cd)), addHalves(zipHigh32(ab, cd)));
}

/** Fills `costs`, and gives the index of the first of the lowest. @inline */
function cheapestOffset(): i32 {
  let best = i32x4.splat(i32.MAX_VALUE);
  for (let index = 0; index < OFFSET_SLOTS; index += 4) {
    const sums = partialSums + <usize>(index << 4);
    const sads = addLanes(v128.load(sums), v128.load(sums, 16), v128.load(sums, 32), v128.load(sums, 48));
    v128.store(costs.at(index), sads);
    best = i32x4.min_s(best, v128.or(i32x4.shl(sads, INDEX_BITS), v128.load(INDICES + <usize>(index << 2))));
  }
  best = i32x4.min_s(best, i32x4.shuffle(best, best, 2, 3, 0, 1));
  return min(i32x4.extract_lane(best, 0), i32x4.extract_lane(best, 1)) & ((1 << INDEX_BITS) - 1);
}

/**
 * Parametric refinement: the lowest point of the parabola through three costs, in 1/16 samples. Only costs that have
 * overflowed, on what a damaged reference holds, can put it beyond half a sample.
 * @inline
 */
function parabolaMinimum(before: i32, lowest: i32, after: i32): i32 {
  return min(max(((before - after) << 3) / max(before + after - 2 * lowest, 1), -8), 8);
}

/** Refines one sub-block, of 8 or 16 samples a side. Its two predictions have SEARCH_RANGE more samples all round. */
export function searchMotion(first: usize, second: usize, width: i32, height: i32, result: Refinement): void {
  const centre = centreCost(first, second, width, height);
  result.dx = result.dy = 0;
  result.minSad = centre;
  if (centre < width * height) return;

  for (let dX = -SEARCH_RANGE; dX <= SEARCH_RANGE; dX++) {
    const top = SEARCH_RANGE * SEARCH_STRIDE;
    const sums = partialSums + <usize>((dX + SEARCH_RANGE) << 4);
    sumColumnOfOffsets(first - top + <usize>(dX << 1), second - top - <usize>(dX << 1), width, height, sums);
  }
  let best = cheapestOffset();
  if (costs[best] >= centre) best = CENTRE;
  costs[CENTRE] = centre;

  const minSad = costs[best];
  const intOffY = best / SIDE - SEARCH_RANGE;
  const intOffX = best - CENTRE - intOffY * SIDE;
  result.minSad = minSad;
  result.dx = intOffX << 4;
  result.dy = intOffY << 4;
  if (abs(intOffX) == SEARCH_RANGE || abs(intOffY) == SEARCH_RANGE) return;
  result.dx += parabolaMinimum(costs[best - 1], minSad, costs[best + 1]);
  result.dy += parabolaMinimum(costs[best - SIDE], minSad, costs[best + SIDE]);
}
