// The form that samples take between interpolation and weighting: 14 bits, less 8192 so that overshoot fits 16 bits.

import { splat16, storeSamples } from '../../simd/samples';

/** Bytes between the lines of every buffer of such samples: the widest block, with room for a border. */
export const PREDICTION_STRIDE = 288;
export const PREDICTION_BITS = 14;
export const PREDICTION_OFFSET = 1 << (PREDICTION_BITS - 1);

/** shift1 at 12 bits. At any lower depth the taps of the first pass make up for it, so it is a constant. */
export const FIRST_SHIFT = 4;

/** V8 builds a vector constant anew at each use, even in a loop, but keeps one that was loaded in a register. */
const CONSTANTS = memory.data<i16>([<i16>PREDICTION_OFFSET, <i16>PREDICTION_OFFSET, 1, 1], 4);

/** PREDICTION_OFFSET in each 16-bit lane. @inline */
export function loadOffset(): v128 {
  return v128.load32_splat(CONSTANTS);
}

/** 1 in each 16-bit lane. @inline */
export function loadOnes(): v128 {
  return v128.load32_splat(CONSTANTS, 4);
}

/** What takes a sample to 14 bits. A multiplication is cheaper than a shift by a variable. @inline */
export function liftFactor(bitDepth: i32): v128 {
  return splat16(1 << (PREDICTION_BITS - bitDepth));
}

/** The prediction at a whole-sample position. @inline */
export function lift(samples: v128, factor: v128, offset: v128): v128 {
  return i16x8.sub(i16x8.mul(samples, factor), offset);
}

/** The even 16-bit lanes of `even` and the odd ones of `odd`: one blend instruction. @inline */
export function interlace(even: v128, odd: v128): v128 {
  return i16x8.shuffle(even, odd, 0, 9, 2, 11, 4, 13, 6, 15);
}

/** Scales the taps of a first pass as if the samples had 12 bits. @inline */
export function firstPassTaps(filter: v128, bitDepth: i32): v128 {
  return i16x8.shl(filter, 8 + FIRST_SHIFT - bitDepth);
}

/** Two neighbouring taps of a filter, in every 32-bit lane. @inline */
export function tapPair(filter: v128, pair: i32): v128 {
  if (pair == 0) return i32x4.shuffle(filter, filter, 0, 0, 0, 0);
  if (pair == 1) return i32x4.shuffle(filter, filter, 1, 1, 1, 1);
  return pair == 2 ? i32x4.shuffle(filter, filter, 2, 2, 2, 2) : i32x4.shuffle(filter, filter, 3, 3, 3, 3);
}

/** Four taps for each of four outputs, from two vectors of pairs of samples. @inline */
export function dotSum(a: v128, tapsA: v128, b: v128, tapsB: v128): v128 {
  return i32x4.add(i32x4.dot_i16x8_s(a, tapsA), i32x4.dot_i16x8_s(b, tapsB));
}

/** Ends the first pass: scales down the sums of the even and the odd samples of a line, and puts them in order. @inline */
export function joinSums(even: v128, odd: v128): v128 {
  return interlace(i32x4.shr_s(even, FIRST_SHIFT), i32x4.shl(odd, 16 - FIRST_SHIFT));
}

/** Ends the second pass, for the first four samples of a line and the last four. @inline */
export function narrowSums(low: v128, high: v128): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, 6), i32x4.shr_s(high, 6));
}

/** The `bias` of `storeAverage`: both offsets, and half a step of the result. @inline */
export function averageBias(bitDepth: i32): v128 {
  return splat16(2 * PREDICTION_OFFSET + (1 << (PREDICTION_BITS - bitDepth)));
}

/** The `form` of `storeAverage`, which is 0 in the common case, so that one test picks the fast way. @inline */
export function averageForm(width: i32, bitDepth: i32): i32 {
  return (bitDepth ^ 10) | (width & 7) ? ((15 - bitDepth) << 3) | (width & 7) : 0;
}

/** Rounds, clips and stores the saturated sum of two predictions. Saturation at 32767 is the upper clip. @inline */
export function storeAverage(target: usize, sum: v128, bias: v128, form: i32): void {
  const samples = i16x8.max_s(i16x8.add_sat_s(sum, bias), i16x8.splat(0));
  if (form == 0) v128.store(target, i16x8.shr_s(samples, 5));
  else storeSamples(target, i16x8.shr_s(samples, form >> 3), form & 7 ? form & 7 : 8);
}
