// The last step of ALF's classification above 10 bits, where the gradients of a block need 32-bit lanes.

/** Whether a * b <= c * d, for products of up to 36 bits. @inline */
function productAtMost(a: v128, b: v128, c: v128, d: v128): v128 {
  const low = i64x2.sub(i64x2.extmul_low_i32x4_u(c, d), i64x2.extmul_low_i32x4_u(a, b));
  const high = i64x2.sub(i64x2.extmul_high_i32x4_u(c, d), i64x2.extmul_high_i32x4_u(a, b));
  return i32x4.ge_s(i32x4.shuffle(low, high, 1, 3, 5, 7), i32x4.splat(0));
}

/** @inline */
function isAbove(values: v128, limit: i32): v128 {
  return i32x4.gt_s(values, i32x4.splat(limit));
}

/** 4 * filtIdx + transposeIdx of four blocks. The sum of gradients times `scale`, shifted, is their activity. @inline */
export function classifyDeep(sumH: v128, sumV: v128, sumD0: v128, sumD1: v128, scale: i32, activityShift: i32): v128 {
  const hv1 = i32x4.max_s(sumH, sumV);
  const hv0 = i32x4.min_s(sumH, sumV);
  const d1 = i32x4.max_s(sumD0, sumD1);
  const d0 = i32x4.min_s(sumD0, sumD1);
  // A comparison gives -1 where it holds, so all these counts are negated.
  const transposeIdx = i32x4.add(i32x4.eq(hv1, sumH), i32x4.shl(i32x4.eq(d1, sumD1), 1));
  const activity = i32x4.shr_u(i32x4.mul(i32x4.add(sumH, sumV), i32x4.splat(scale)), activityShift);
  const avgVar = i32x4.add(
    i32x4.add(isAbove(activity, 0), isAbove(activity, 1)),
    i32x4.add(isAbove(activity, 6), isAbove(activity, 14)),
  );
  const isUpright = productAtMost(d1, hv0, hv1, d0);
  const hvd1 = v128.bitselect(hv1, d1, isUpright);
  const hvd0 = v128.bitselect(hv0, d0, isUpright);
  const isDirected = i32x4.gt_s(hvd1, i32x4.shl(hvd0, 1));
  const isStrong = i32x4.gt_s(i32x4.shl(hvd1, 1), i32x4.add(i32x4.shl(hvd0, 3), hvd0));
  const direction = v128.and(i32x4.add(i32x4.add(isDirected, isStrong), i32x4.shl(isUpright, 1)), isDirected);
  const filtIdx = i32x4.add(avgVar, i32x4.add(i32x4.shl(direction, 2), direction));
  return i32x4.neg(i32x4.add(transposeIdx, i32x4.shl(filtIdx, 2)));
}
