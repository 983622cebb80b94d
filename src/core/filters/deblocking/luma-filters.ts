// The decision and filtering processes for luma block edges.
// The decisions and filters for eight lines across a luma edge. The two sides mirror each other, so most functions
// here take one: the address of its vector next to the edge, and the step away from the edge.

import { clipSamples, splat16 } from '../../simd/samples';
import { add, clip3, clipAround, curvature, distance, sub } from '../vectors';
import { LONG_FILTER_WEIGHTS } from './deblocking-tables';
import { addEnds, holdsAtEnds } from './lanes';

/** The weak filter's last factor and shift, as a fraction of 1 << 15. Its plain sum would overflow at 12 bits. */
const THREE_SIXTEENTHS = memory.data<i16>([3 << 11, 3 << 11], 4);

/** Bits for the sides that may be changed. Palette blocks may not. */
export const enum Sides {
  P = 1,
  Q = 2,
  Both = 3,
}

/** How a run of a luma edge is to be filtered. */
@unmanaged
export class LumaEdgeFilter {
  /** Each in all lanes. */
  beta: v128;
  tc: v128;
  maxSample: v128;
  /** maxFilterLengthP and Q: both 1, both 2, or each 3, 5 or 7. */
  lengthP: i32;
  lengthQ: i32;
  sides: Sides;
}

/** @inline */
function at(side: usize, step: i32, i: i32): v128 {
  return v128.load(side + i * step);
}

/** dp or dq for the long filter's decision, from the short filters' value. @inline */
function longCurvature(side: usize, step: i32, length: i32, near: v128): v128 {
  if (length <= 3) return near;
  return i16x8.avgr_u(near, curvature(at(side, step, 3), at(side, step, 4), at(side, step, 5)));
}

/** sp or sq for the long filter's decision, from the short filters' value. @inline */
function longSpread(side: usize, step: i32, length: i32, near: v128): v128 {
  if (length <= 3) return near;
  const last = at(side, step, length);
  if (length == 7) near = add(near, distance(add(at(side, step, 4), last), add(at(side, step, 5), at(side, step, 6))));
  return i16x8.avgr_u(near, distance(at(side, step, 3), last));
}

/** A side's share of 16 times refMiddle. @inline */
function middleShare(side: usize, step: i32, length: i32, otherLength: i32): v128 {
  const s0 = at(side, step, 0);
  const s01 = add(s0, at(side, step, 1));
  const s012 = add(s01, at(side, step, 2));
  if (length == 3 && otherLength == 7) return add(add(s012, s012), s01);
  const s0123 = add(s012, at(side, step, 3));
  if (length + otherLength == 8) return add(s0123, s0123);
  const s01234 = add(s0123, at(side, step, 4));
  if (length == 5 && otherLength == 5) return add(s01234, s012);
  const s012345 = add(s01234, at(side, step, 5));
  return add(s012345, length + otherLength == 12 ? s01 : add(s0, at(side, step, 6)));
}

/** @inline */
function blendLong(sample: usize, outer: v128, slope: v128, weight: v128, limit: v128): void {
  v128.store(sample, clipAround(v128.load(sample), limit, add(outer, i16x8.q15mulr_sat_s(slope, weight))));
}

/** The limits are (tC * tCPD[i]) >> 1, where tCPD is 6, 4, 2 for a length of 3, else 6, 5, 4, 3, 2, 1, 1. @inline */
function filterLongSide(side: usize, step: i32, length: i32, refMiddle: v128, tc: v128): void {
  const outer = i16x8.avgr_u(at(side, step, length - 1), at(side, step, length));
  const slope = sub(refMiddle, outer);
  const weights = LONG_FILTER_WEIGHTS.at((length - 3) * 28);
  const halfTc = i16x8.shr_u(tc, 1);
  const twoTc = add(tc, tc);
  blendLong(side, outer, slope, v128.load(weights), add(twoTc, tc));
  if (length == 3) {
    blendLong(side + step, outer, slope, v128.load(weights, 16), twoTc);
    blendLong(side + 2 * step, outer, slope, v128.load(weights, 32), tc);
    return;
  }
  blendLong(side + step, outer, slope, v128.load(weights, 16), add(twoTc, halfTc));
  blendLong(side + 2 * step, outer, slope, v128.load(weights, 32), twoTc);
  blendLong(side + 3 * step, outer, slope, v128.load(weights, 48), add(tc, halfTc));
  blendLong(side + 4 * step, outer, slope, v128.load(weights, 64), tc);
  if (length == 5) return;
  blendLong(side + 5 * step, outer, slope, v128.load(weights, 80), halfTc);
  blendLong(side + 6 * step, outer, slope, v128.load(weights, 96), halfTc);
}

/** The strong short filter; `other0` and `other1` are the first samples across the edge. @inline */
function filterStrongSide(side: usize, step: i32, other0: v128, other1: v128, tc: v128): void {
  const s0 = at(side, step, 0);
  const s1 = at(side, step, 1);
  const s2 = at(side, step, 2);
  const inner = add(add(s0, s1), add(other0, splat16(2)));
  const four = add(inner, s2);
  const outer = add(add(s2, at(side, step, 3)), splat16(1));
  const tc2 = add(tc, tc);
  v128.store(side, clipAround(s0, add(tc2, tc), i16x8.shr_u(add(add(four, inner), other1), 3)));
  v128.store(side + step, clipAround(s1, tc2, i16x8.shr_u(four, 2)));
  v128.store(side + 2 * step, clipAround(s2, tc, i16x8.shr_u(add(add(outer, outer), four), 3)));
}

/** The weak filter; `secondLimit` is 0 in the lanes whose second sample stays. @inline */
function filterWeakSide(side: usize, step: i32, delta: v128, secondLimit: v128, maxSample: v128): void {
  const s0 = at(side, step, 0);
  const s1 = at(side, step, 1);
  const change = i16x8.shr_s(add(sub(i16x8.avgr_u(at(side, step, 2), s0), s1), delta), 1);
  v128.store(side, clipSamples(add(s0, delta), maxSample));
  v128.store(side + step, clipSamples(add(s1, clip3(i16x8.neg(secondLimit), secondLimit, change)), maxSample));
}

/**
 * Decides on and filters two segments of four lines, or `onlyFirst`, and says whether it may have changed any.
 * Each filter runs on all lanes, with tC set to 0 in those that did not choose it.
 * @inline
 */
export function filterLumaLanes(q: usize, step: i32, filter: LumaEdgeFilter, onlyFirst: bool): bool {
  const beta = onlyFirst ? v128.load64_zero(changetype<usize>(filter), offsetof<LumaEdgeFilter>('beta')) : filter.beta;
  const p = q - step;
  const p0 = at(p, -step, 0);
  const p1 = at(p, -step, 1);
  const q0 = at(q, step, 0);
  const q1 = at(q, step, 1);
  const dp = curvature(p0, p1, at(p, -step, 2));
  const dq = curvature(q0, q1, at(q, step, 2));
  const dpq = add(dp, dq);
  let pending = i16x8.gt_s(beta, addEnds(dpq));
  if (!v128.any_true(pending)) return false;

  const tc = filter.tc;
  const lengthP = filter.lengthP;
  const lengthQ = filter.lengthQ;
  const sides = filter.sides;
  if (lengthQ >= 3) {
    const sp = distance(p0, at(p, -step, 3));
    const sq = distance(q0, at(q, step, 3));
    const isSmallStep = i16x8.gt_s(i16x8.avgr_u(i16x8.shl(tc, 2), tc), distance(p0, q0));
    if (lengthP + lengthQ > 6) {
      const d = add(longCurvature(p, -step, lengthP, dp), longCurvature(q, step, lengthQ, dq));
      const s = add(longSpread(p, -step, lengthP, sp), longSpread(q, step, lengthQ, sq));
      const isFlat = i16x8.gt_s(i16x8.shr_u(add(add(beta, beta), beta), 5), s);
      const long = holdsAtEnds(v128.and(v128.and(i16x8.gt_s(i16x8.shr_u(beta, 4), add(d, d)), isFlat), isSmallStep));
      if (v128.any_true(long)) {
        const sum = add(middleShare(p, -step, lengthP, lengthQ), middleShare(q, step, lengthQ, lengthP));
        const refMiddle = i16x8.avgr_u(i16x8.shr_u(sum, 3), splat16(0));
        if (sides & Sides.P) filterLongSide(p, -step, lengthP, refMiddle, v128.and(tc, long));
        if (sides & Sides.Q) filterLongSide(q, step, lengthQ, refMiddle, v128.and(tc, long));
        pending = v128.andnot(pending, long);
        if (!v128.any_true(pending)) return true;
      }
    }
    const isSmooth = i16x8.gt_s(i16x8.shr_u(beta, 2), add(dpq, dpq));
    const isFlat = i16x8.gt_s(i16x8.shr_u(beta, 3), add(sp, sq));
    const strong = v128.and(pending, holdsAtEnds(v128.and(v128.and(isSmooth, isFlat), isSmallStep)));
    if (v128.any_true(strong)) {
      if (sides & Sides.P) filterStrongSide(p, -step, q0, q1, v128.and(tc, strong));
      if (sides & Sides.Q) filterStrongSide(q, step, p0, p1, v128.and(tc, strong));
      pending = v128.andnot(pending, strong);
      if (!v128.any_true(pending)) return true;
    }
  }

  const inner = sub(q0, p0);
  const third = sub(add(add(inner, inner), inner), sub(q1, p1));
  const rawDelta = i16x8.q15mulr_sat_s(third, v128.load32_splat(THREE_SIXTEENTHS));
  const tcTimes10 = add(i16x8.shl(tc, 3), add(tc, tc));
  const limit = v128.and(v128.and(tc, pending), i16x8.gt_s(tcTimes10, i16x8.abs(rawDelta)));
  const delta = clip3(i16x8.neg(limit), limit, rawDelta);
  const secondLimit = lengthQ > 1 ? i16x8.shr_u(limit, 1) : splat16(0);
  const maxSample = filter.maxSample;
  const sideThreshold = i16x8.shr_u(add(beta, i16x8.shr_u(beta, 1)), 3);
  if (sides & Sides.P) {
    filterWeakSide(p, -step, delta, v128.and(secondLimit, i16x8.gt_s(sideThreshold, addEnds(dp))), maxSample);
  }
  if (sides & Sides.Q) {
    filterWeakSide(q, step, i16x8.neg(delta), v128.and(secondLimit, i16x8.gt_s(sideThreshold, addEnds(dq))), maxSample);
  }
  return true;
}
