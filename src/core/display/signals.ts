// The matrix from scaled samples to three signals, which for plain SDR are the pixels.

import { Drawing, TABLE_STEPS } from '../job/drawing';
import { zipHigh16, zipHigh8, zipLow16, zipLow8 } from '../simd/zip';
import { SCALED_DEPTH } from './plane-scaler';

/** For each signal, a vector of the factors of Y and Cb, and one of those of Cr and `ONE`. */
export const MATRIX_BYTES = 96;

/** The sample that the constant term multiplies. */
const ONE: i32 = 1 << SCALED_DEPTH;
/** What is left of a product after these shifts is a table's index, or a byte. */
const INDEX_SHIFT = 15;
const BYTE_SHIFT = 19;

/** Writes the drawing's matrix in fixed point. */
export function writeMatrix(matrix: usize, drawing: Drawing): void {
  const unit = <f32>(TABLE_STEPS << INDEX_SHIFT);
  const half = <f32>(1 << ((drawing.goesThroughLight ? INDEX_SHIFT : BYTE_SHIFT) - 1));
  const perSample = unit / <f32>(1 << (SCALED_DEPTH - drawing.bitDepth));
  const factors = drawing.toSignals;
  for (let i = 0; i < 12; i += 4, matrix += 32) {
    v128.store(matrix, pairOf(factors[i] * perSample, factors[i + 1] * perSample));
    v128.store(matrix, pairOf(factors[i + 2] * perSample, (factors[i + 3] * unit + half) / <f32>ONE), 16);
  }
}

function pairOf(low: f32, high: f32): v128 {
  return zipLow16(i16x8.splat(<i16>nearest(low)), i16x8.splat(<i16>nearest(high)));
}

/** Multiplies what lies above the middle of a row of chroma by a gain of less than 1. */
export function scalePositiveChroma(row: usize, width: i32, gain: f32): void {
  const middle = i16x8.splat(<i16>(ONE >> 1));
  const loss = i16x8.splat(<i16>nearest((<f32>1 - gain) * 32767));
  for (const end = row + (width << 1); row < end; row += 16) {
    const chroma = v128.load(row);
    v128.store(row, i16x8.sub(chroma, i16x8.q15mulr_sat_s(i16x8.sub_sat_u(chroma, middle), loss)));
  }
}

/** One signal of eight pixels, whose samples come in pairs: Y with Cb, and Cr with `ONE`. @inline */
function signalOf(factors: usize, lowYCb: v128, lowCr: v128, highYCb: v128, highCr: v128, shift: i32): v128 {
  const ofYCb = v128.load(factors);
  const ofCr = v128.load(factors, 16);
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(lowYCb, ofYCb), i32x4.dot_i16x8_s(lowCr, ofCr)), shift),
    i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(highYCb, ofYCb), i32x4.dot_i16x8_s(highCr, ofCr)), shift),
  );
}

/** Writes pixels to `target`, or without one, replaces the samples by indices into the tables. @inline */
function applyMatrix(
  matrix: usize,
  luma: usize,
  cb: usize,
  cr: usize,
  width: i32,
  target: usize,
  toPixels: bool,
): void {
  const shift = toPixels ? BYTE_SHIFT : INDEX_SHIFT;
  const ones = i16x8.splat(<i16>ONE);
  const most = i16x8.splat(toPixels ? 255 : <i16>TABLE_STEPS);
  for (let at = 0; at < width << 1; at += 16) {
    const y = v128.load(luma + at);
    const u = v128.load(cb + at);
    const v = v128.load(cr + at);
    const lowYCb = zipLow16(y, u);
    const highYCb = zipHigh16(y, u);
    const lowCr = zipLow16(v, ones);
    const highCr = zipHigh16(v, ones);
    const first = signalOf(matrix, lowYCb, lowCr, highYCb, highCr, shift);
    const second = signalOf(matrix + 32, lowYCb, lowCr, highYCb, highCr, shift);
    const third = signalOf(matrix + 64, lowYCb, lowCr, highYCb, highCr, shift);
    if (toPixels) {
      storePixels(target + (at << 1), i8x16.narrow_i16x8_u(first, third), i8x16.narrow_i16x8_u(second, most));
    } else {
      v128.store(luma + at, clamp(first, most));
      v128.store(cb + at, clamp(second, most));
      v128.store(cr + at, clamp(third, most));
    }
  }
}

/** @inline */
function clamp(values: v128, most: v128): v128 {
  return i16x8.min_s(i16x8.max_s(values, i16x8.splat(0)), most);
}

/** @inline */
function storePixels(target: usize, redThenBlue: v128, greenThenAlpha: v128): void {
  const redGreen = zipLow8(redThenBlue, greenThenAlpha);
  const blueAlpha = zipHigh8(redThenBlue, greenThenAlpha);
  v128.store(target, zipLow16(redGreen, blueAlpha));
  v128.store(target, zipHigh16(redGreen, blueAlpha), 16);
}

/** Writes a row of pixels, eight at a time. */
export function samplesToPixels(matrix: usize, luma: usize, cb: usize, cr: usize, width: i32, target: usize): void {
  applyMatrix(matrix, luma, cb, cr, width, target, true);
}

/** Replaces three rows of samples by signals from 0 to `TABLE_STEPS`. */
export function samplesToSignals(matrix: usize, luma: usize, cb: usize, cr: usize, width: i32): void {
  applyMatrix(matrix, luma, cb, cr, width, 0, false);
}
