// Kernels for residuals that wait in a buffer. All of them may touch the first eight samples of a narrower line.

import { clipSamples, loadSamples, maxSamples, splat16, storeSamples } from '../simd/samples';

/** Bytes from one line of a buffer of residuals to the next. */
export const RESIDUAL_STRIDE: usize = 128;
export const RESIDUAL_BYTES: usize = 64 * RESIDUAL_STRIDE;

/** The varScale that stands for no scaling at all. */
export const UNSCALED = 0;

export function clearResidual(residual: usize, width: i32, height: i32): void {
  for (let y = 0; y < height; y++, residual += RESIDUAL_STRIDE) {
    for (let x = 0; x < width; x += 8) v128.store(residual + <usize>(x << 1), i16x8.splat(0));
  }
}

/** Clips to the range from -`limit` - 1 to `limit`. @inline */
function clipSigned(values: v128, limit: v128): v128 {
  return i16x8.min_s(i16x8.max_s(values, v128.not(limit)), limit);
}

/** (magnitude * varScale + 1024) >> 11, saturated. @inline */
function scaleMagnitudes(magnitudes: v128, scale: v128, bitDepth: i32): v128 {
  if (bitDepth <= 10) return i16x8.q15mulr_sat_s(i16x8.shl(magnitudes, 4), scale);
  const low = i32x4.shr_u(i32x4.extmul_low_i16x8_s(magnitudes, scale), 10);
  const high = i32x4.shr_u(i32x4.extmul_high_i16x8_s(magnitudes, scale), 10);
  return i16x8.avgr_u(i16x8.narrow_i32x4_s(low, high), i16x8.splat(0));
}

/** Adds a residual to the prediction at `target`, after scaling it by `varScale` as LMCS does for chroma. */
export function addResidual(
  target: usize,
  stride: usize,
  residual: usize,
  width: i32,
  height: i32,
  varScale: i32,
  bitDepth: i32,
): void {
  const maxSample = maxSamples(bitDepth);
  const scale = splat16(varScale);
  for (let y = 0; y < height; y++, target += stride, residual += RESIDUAL_STRIDE) {
    for (let offset: usize = 0; offset < <usize>(width << 1); offset += 16) {
      let values = loadSamples(residual + offset, width);
      if (varScale != UNSCALED) {
        const sign = i16x8.shr_s(values, 15);
        const magnitude = scaleMagnitudes(i16x8.abs(clipSigned(values, maxSample)), scale, bitDepth);
        values = i16x8.sub(v128.xor(magnitude, sign), sign);
      }
      const sums = i16x8.add_sat_s(loadSamples(target + offset, width), values);
      storeSamples(target + offset, clipSamples(sums, maxSample), width);
    }
  }
}

/** Joint coding of chroma residuals: derives the one that was not coded from the one that was. */
export function deriveJointResidual(
  derived: usize,
  coded: usize,
  width: i32,
  height: i32,
  negates: bool,
  halves: bool,
): void {
  for (let y = 0; y < height; y++, derived += RESIDUAL_STRIDE, coded += RESIDUAL_STRIDE) {
    for (let offset: usize = 0; offset < <usize>(width << 1); offset += 16) {
      let values = loadSamples(coded + offset, width);
      if (negates) values = i16x8.sub_sat_s(i16x8.splat(0), values);
      v128.store(derived + offset, halves ? i16x8.shr_s(values, 1) : values);
    }
  }
}

/** The inverse adaptive colour transform, from YCgCo, in place. */
export function inverseColourTransform(
  rY: usize,
  rCb: usize,
  rCr: usize,
  width: i32,
  height: i32,
  bitDepth: i32,
): void {
  const limit = maxSamples(bitDepth + 1);
  for (let line: usize = 0; line < <usize>height * RESIDUAL_STRIDE; line += RESIDUAL_STRIDE) {
    for (let offset = line; offset < line + <usize>(width << 1); offset += 16) {
      const cg = clipSigned(v128.load(rCb + offset), limit);
      const co = clipSigned(v128.load(rCr + offset), limit);
      const tmp = i16x8.sub(clipSigned(v128.load(rY + offset), limit), i16x8.shr_s(cg, 1));
      const blue = i16x8.sub(tmp, i16x8.shr_s(co, 1));
      v128.store(rY + offset, i16x8.add(tmp, cg));
      v128.store(rCb + offset, blue);
      v128.store(rCr + offset, i16x8.add(blue, co));
    }
  }
}
