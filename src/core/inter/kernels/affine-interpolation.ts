// Interpolation of the 4x4 sub-blocks of affine units. Two sub-blocks share a vector, a half each: luma neighbours, or
// Cb and Cr. Each is given by the whole sample at or before its position, and by its phases.

import { scratch } from '../../memory/heap';
import { zipHigh16, zipHigh64, zipLow16, zipLow64 } from '../../simd/zip';
import { AFFINE_FILTERS, CHROMA_FILTERS } from '../filter-tables';
import {
  dotSum,
  firstPassTaps,
  joinSums,
  loadOffset,
  narrowSums,
  PREDICTION_STRIDE,
  tapPair,
} from './prediction-samples';

/** Each line after the first pass, zipped with the one before: one sub-block's, then the other's. */
const PAIR_BYTES = 32;
const linePairs = scratch(9 * PAIR_BYTES);

/** @inline */
function dotSum3(a: v128, tapsA: v128, b: v128, tapsB: v128, c: v128, tapsC: v128): v128 {
  return i32x4.add(dotSum(a, tapsA, b, tapsB), i32x4.dot_i16x8_s(c, tapsC));
}

/** The middle four samples of `a`, then of `b`. @inline */
function middles(a: v128, b: v128): v128 {
  return i32x4.shuffle(a, b, 1, 2, 5, 6);
}

/** The sums for samples 0 and 2 of each sub-block, whose first taps are at `a` and `b`. @inline */
function sumApart(taps: i32, a: v128, b: v128, t01: v128, t23: v128, t45: v128): v128 {
  const sums = dotSum(zipLow64(a, b), t01, middles(a, b), t23);
  return taps == 4 ? sums : i32x4.add(sums, i32x4.dot_i16x8_s(zipHigh64(a, b), t45));
}

/** @inline */
function filterApart(taps: i32, a: usize, b: usize, t01: v128, t23: v128, t45: v128): v128 {
  const even = sumApart(taps, v128.load(a), v128.load(b), t01, t23, t45);
  return joinSums(even, sumApart(taps, v128.load(a, 2), v128.load(b, 2), t01, t23, t45));
}

/** Most neighbours are neighbours in the reference too. They need no shuffles, though their phases differ. @inline */
function filterTogether(at: usize, t01: v128, t23: v128, t45: v128): v128 {
  const even = dotSum3(v128.load(at), t01, v128.load(at, 4), t23, v128.load(at, 8), t45);
  return joinSums(even, dotSum3(v128.load(at, 2), t01, v128.load(at, 6), t23, v128.load(at, 10), t45));
}

/** The first pass, which fills `linePairs` for filters of 4 or 6 taps. @inline */
function pairLines(
  taps: i32,
  isTogether: bool,
  a: usize,
  b: usize,
  stride: usize,
  t01: v128,
  t23: v128,
  t45: v128,
): void {
  const distance = b - a;
  let from = a - <usize>((taps >> 1) - 1) * (stride + 2);
  let pair = linePairs;
  const end = pair + <usize>(taps + 3) * PAIR_BYTES;
  let above = t01;
  do {
    const line = isTogether
      ? filterTogether(from, t01, t23, t45)
      : filterApart(taps, from, from + distance, t01, t23, t45);
    v128.store(pair, zipLow16(above, line));
    v128.store(pair, zipHigh16(above, line), 16);
    above = line;
    from += stride;
  } while ((pair += PAIR_BYTES) != end);
}

/** The sums of six taps down the columns of one sub-block. @inline */
function sumDown(pair: usize, t01: v128, t23: v128, t45: v128): v128 {
  return dotSum3(
    v128.load(pair, PAIR_BYTES),
    t01,
    v128.load(pair, 3 * PAIR_BYTES),
    t23,
    v128.load(pair, 5 * PAIR_BYTES),
    t45,
  );
}

/** The six taps of the affine filter for the low four bits of a vector component. @inline */
function affineTaps(mv: i32): v128 {
  return v128.load(AFFINE_FILTERS + <usize>((mv & 15) << 4), 2);
}

/** Interpolates two luma sub-blocks side by side. Only the low four bits of the vector components count. */
export function interpolateLumaPair(
  left: usize,
  right: usize,
  stride: usize,
  leftX: i32,
  leftY: i32,
  rightX: i32,
  rightY: i32,
  prediction: usize,
  bitDepth: i32,
): void {
  let leftTaps = firstPassTaps(affineTaps(leftX), bitDepth);
  let rightTaps = firstPassTaps(affineTaps(rightX), bitDepth);
  const x01 = i32x4.shuffle(leftTaps, rightTaps, 0, 0, 4, 4);
  const x23 = i32x4.shuffle(leftTaps, rightTaps, 1, 1, 5, 5);
  const x45 = i32x4.shuffle(leftTaps, rightTaps, 2, 2, 6, 6);
  if (right == left + 8) pairLines(6, true, left, right, stride, x01, x23, x45);
  else pairLines(6, false, left, right, stride, x01, x23, x45);

  leftTaps = affineTaps(leftY);
  rightTaps = affineTaps(rightY);
  const offset = loadOffset();
  let pair = linePairs;
  const end = pair + 4 * PAIR_BYTES;
  do {
    const low = sumDown(pair, tapPair(leftTaps, 0), tapPair(leftTaps, 1), tapPair(leftTaps, 2));
    const high = sumDown(pair + 16, tapPair(rightTaps, 0), tapPair(rightTaps, 1), tapPair(rightTaps, 2));
    // The affine and chroma filters overshoot too little to need the offset before the samples are narrowed.
    v128.store(prediction, i16x8.sub(narrowSums(low, high), offset));
    prediction += PREDICTION_STRIDE;
  } while ((pair += PAIR_BYTES) != end);
}

/** Interpolates the Cb and Cr of a sub-block. Only the low five bits of the vector components count. */
export function interpolateChromaPair(
  cb: usize,
  cr: usize,
  stride: usize,
  mvX: i32,
  mvY: i32,
  cbPrediction: usize,
  crPrediction: usize,
  bitDepth: i32,
): void {
  const across = firstPassTaps(v128.load64_zero(CHROMA_FILTERS + <usize>((mvX & 31) << 3)), bitDepth);
  pairLines(4, false, cb, cr, stride, tapPair(across, 0), tapPair(across, 1), across);

  const down = v128.load64_zero(CHROMA_FILTERS + <usize>((mvY & 31) << 3));
  const y01 = tapPair(down, 0);
  const y23 = tapPair(down, 1);
  const offset = loadOffset();
  let pair = linePairs;
  let line: usize = 0;
  do {
    const low = dotSum(v128.load(pair, PAIR_BYTES), y01, v128.load(pair, 3 * PAIR_BYTES), y23);
    const high = dotSum(v128.load(pair, PAIR_BYTES + 16), y01, v128.load(pair, 3 * PAIR_BYTES + 16), y23);
    const samples = i16x8.sub(narrowSums(low, high), offset);
    v128.store64_lane(cbPrediction + line, samples, 0);
    v128.store64_lane(crPrediction + line, samples, 1);
    pair += PAIR_BYTES;
  } while ((line += PREDICTION_STRIDE) != 4 * PREDICTION_STRIDE);
}
