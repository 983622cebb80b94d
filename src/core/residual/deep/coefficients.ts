// Above 10 bits, coefficients lie line by line in 32-bit lanes.

/** Bytes from one line to the next: 32 coefficients. */
export const DEEP_STRIDE: usize = 128;
export const DEEP_COEFFICIENTS_BYTES: usize = 32 * DEEP_STRIDE;

/** Clips to CoeffMin and CoeffMax, for a Log2TransformRange of `range`. @inline */
export function clipCoefficients(values: v128, range: i32): v128 {
  const limit = i32x4.splat((1 << range) - 1);
  return i32x4.max_s(i32x4.min_s(values, limit), v128.not(limit));
}
