// The decision and filtering processes for chroma block edges.
// Cb and Cr are filtered together: four lines of each fill the lanes.

import { clipSamples, maxSamples, splat16 } from '../../simd/samples';
import { zipLow64 } from '../../simd/zip';
import { add, clip3, clipAround, curvature, distance, storeHalves, sub } from '../vectors';
import { columnsToLanes, holdsAtEnds, LANE_STEP, lanes, lanesToColumns } from './lanes';
import { Sides } from './luma-filters';

/** A run of a chroma edge along which nothing but the samples changes. */
@unmanaged
export class ChromaRun {
  /** In each plane, the Q sample where the edge's line meets position 0. */
  cb: usize;
  cr: usize;
  stride: i32;
  /** Even positions along the edge, in chroma samples. */
  start: i32;
  end: i32;
  /** tC is 0 for a plane that is not to be filtered. */
  cbTc: i32;
  crTc: i32;
  cbBeta: i32;
  crBeta: i32;
  /** maxFilterLengthP and Q: 1 and 1, 3 and 3, or 1 and 3 at the top of a CTB. */
  lengthP: i32;
  lengthQ: i32;
  sides: Sides;
  /** Lines that share a decision: 2 where chroma is subsampled along the edge, else 4. */
  segmentLength: i32;
  bitDepth: i32;
}

/** @inline */
function swapNeighbours(vector: v128): v128 {
  return v128.shuffle<i16>(vector, vector, 1, 0, 3, 2, 5, 4, 7, 6);
}

/** Stores the strong filter's three samples of a side; `sum` is the six samples nearest the edge, plus 4. @inline */
function filterStrongSide(side: usize, step: i32, s2: v128, s3: v128, o1: v128, o2: v128, sum: v128, tc: v128): void {
  const s0 = v128.load(side);
  const s1 = v128.load(side + step);
  const sum0 = add(sum, s3);
  const sum1 = add(sum0, sub(s3, o2));
  const sum2 = add(sum1, sub(s3, o1));
  v128.store(side, clipAround(s0, tc, i16x8.shr_u(add(sum0, s0), 3)));
  v128.store(side + step, clipAround(s1, tc, i16x8.shr_u(add(sum1, s1), 3)));
  v128.store(side + 2 * step, clipAround(s2, tc, i16x8.shr_u(add(sum2, s2), 3)));
}

/** @inline */
function filterChromaLanes(q: usize, run: ChromaRun, beta: v128, tc: v128, maxSample: v128): void {
  const p = q - LANE_STEP;
  const p1 = v128.load(p - LANE_STEP);
  const p0 = v128.load(p);
  const q0 = v128.load(q);
  const q1 = v128.load(q, LANE_STEP);
  if (run.lengthQ == 3) {
    // With p1 standing for p2 and p3, the formulas for a full side give those for the top of a CTB.
    const p2 = run.lengthP == 3 ? v128.load(p - 2 * LANE_STEP) : p1;
    const p3 = run.lengthP == 3 ? v128.load(p - 3 * LANE_STEP) : p1;
    const q2 = v128.load(q, 2 * LANE_STEP);
    const q3 = v128.load(q, 3 * LANE_STEP);
    const dpq = add(curvature(p0, p1, p2), curvature(q0, q1, q2));
    const isSmooth = i16x8.gt_s(i16x8.shr_u(beta, 2), add(dpq, dpq));
    const isFlat = i16x8.gt_s(i16x8.shr_u(beta, 3), add(distance(p0, p3), distance(q0, q3)));
    const isSmallStep = i16x8.gt_s(i16x8.avgr_u(i16x8.shl(tc, 2), tc), distance(p0, q0));
    const passes = v128.and(v128.and(isSmooth, isFlat), isSmallStep);
    const strong = run.segmentLength == 2 ? v128.and(passes, swapNeighbours(passes)) : holdsAtEnds(passes);
    if (v128.any_true(strong)) {
      const sum = add(add(add(p0, p1), add(p2, q0)), add(add(q1, q2), splat16(4)));
      if (run.sides & Sides.P) filterStrongSide(p, -LANE_STEP, p2, p3, q1, q2, sum, v128.and(tc, strong));
      if (run.sides & Sides.Q) filterStrongSide(q, LANE_STEP, q2, q3, p1, p2, sum, v128.and(tc, strong));
      tc = v128.andnot(tc, strong);
    }
  }
  const rawDelta = i16x8.shr_s(add(add(i16x8.shl(sub(q0, p0), 2), sub(p1, q1)), splat16(4)), 3);
  const delta = clip3(i16x8.neg(tc), tc, rawDelta);
  if (run.sides & Sides.P) v128.store(p, clipSamples(add(v128.load(p), delta), maxSample));
  if (run.sides & Sides.Q) v128.store(q, clipSamples(sub(v128.load(q), delta), maxSample));
}

/** Filters a run of a vertical or horizontal edge. Lines go in aligned fours, so none outside the CTU is touched. */
export function filterChromaEdge(run: ChromaRun, vertical: bool): void {
  const beta = zipLow64(splat16(run.cbBeta), splat16(run.crBeta));
  const tc = zipLow64(splat16(run.cbTc), splat16(run.crTc));
  const maxSample = maxSamples(run.bitDepth);
  const stride = run.stride;
  const lengthP = run.lengthP;
  const lengthQ = run.lengthQ;
  const q = lanes;
  for (let position = run.start & ~3; position < run.end; position += 4) {
    const offset = position * (vertical ? stride : 2);
    const cb = run.cb + offset;
    const cr = run.cr + offset;
    if (vertical) {
      columnsToLanes(q - 4 * LANE_STEP, cb - 8, cr - 8, stride);
    } else {
      for (let i = -lengthP - 1; i <= lengthQ; i++) {
        v128.store(q + i * LANE_STEP, zipLow64(v128.load64_zero(cb + i * stride), v128.load64_zero(cr + i * stride)));
      }
    }
    let limit = tc;
    if (position < run.start) limit = i64x2.shl(i64x2.shr_u(limit, 32), 32);
    if (position + 4 > run.end) limit = i64x2.shr_u(i64x2.shl(limit, 32), 32);
    filterChromaLanes(q, run, beta, limit, maxSample);
    if (vertical) {
      lanesToColumns(q - 4 * LANE_STEP, cb - 8, cr - 8, stride);
    } else {
      for (let i = -lengthP; i < lengthQ; i++)
        storeHalves(cb + i * stride, cr + i * stride, v128.load(q + i * LANE_STEP));
    }
  }
}
