// The derivation process for motion vectors and reference indices in sub-block merge mode.

import { picture } from '../../context';
import { scratch } from '../../memory/heap';
import { Table } from '../../memory/table';
import { InterUnit } from '../../records/coding-unit';
import { Motion, motionOf } from '../motion';
import { clipTo18Bits } from '../vector-arithmetic';
import {
  affineNeighbour,
  applyControlPoints,
  controlPoint,
  inheritedModel,
  MODEL_SHIFT,
  quarterTurn,
  toMotionVector,
} from './affine-model';
import { cornerPlace, cornerPlaceCount, neighbourMotion, Place } from './spatial-neighbours';
import { deriveSubblockTemporal, hasSubblockTemporal } from './subblock-temporal';
import { listCount, takeBottomRight } from './temporal';

const enum Corner {
  TopLeft = 1,
  TopRight = 2,
  BottomLeft = 4,
  BottomRight = 8,
}

/** The `Corner` bits of each constructed candidate: four of three corners, then two of two. */
const CORNER_SETS = changetype<Table<u8>>(memory.data<u8>([0b0111, 0b1011, 0b1101, 0b1110, 0b0011, 0b0101]));
const FIRST_SET_OF_TWO = 4;

/** The motion at the four corners of the unit, in raster order; empty where there is none. */
const corners = changetype<Motion>(scratch(4 * offsetof<Motion>()));

function inherit(unit: InterUnit, neighbour: InterUnit): void {
  const motion = motionOf(unit);
  motion.indices = motionOf(neighbour).indices;
  motion.MotionModelIdc = motionOf(neighbour).MotionModelIdc;
  const model = inheritedModel(unit, neighbour);
  applyControlPoints(unit, controlPoint(model, unit, 0), controlPoint(model, unit, 1), controlPoint(model, unit, 2));
}

function gatherCorners(unit: InterUnit): void {
  for (let cpIdx = 0; cpIdx < 3; cpIdx++) {
    let motion: Motion | null = null;
    for (let turn = 0; !motion && turn < cornerPlaceCount(cpIdx); turn++) {
      motion = neighbourMotion(unit, cornerPlace(cpIdx, turn), true);
    }
    if (motion) corners.plus(cpIdx).copy(motion);
    else corners.plus(cpIdx).clear();
  }
  corners.plus(3).clear();
  if (!picture.ph_temporal_mvp_enabled_flag) return;
  for (let list = 0; list < listCount(); list++) takeBottomRight(corners.plus(3), unit, list, 0);
}

/** The reference index that a set of corners agrees on, or -1. */
function sharedRefIdx(set: i32, list: i32): i32 {
  const refIdx = corners.plus(ctz(set)).refIdx(list);
  for (let rest = set & (set - 1); rest; rest &= rest - 1) {
    if (corners.plus(ctz(rest)).refIdx(list) != refIdx) return -1;
  }
  return refIdx;
}

/** The corner of a parallelogram that lies between `a` and `b`. @inline */
function fourthCorner(a: v128, b: v128, opposite: v128): v128 {
  return clipTo18Bits(i32x4.sub(i32x4.add(a, b), opposite));
}

/** Makes the model from a set of corners. The unit's reference indices are set. */
function construct(unit: InterUnit, set: i32): void {
  const motion = motionOf(unit);
  if (motion.isBi) motion.bcwIdx = corners.plus(ctz(set)).bcwIdx;
  motion.MotionModelIdc = <u8>(popcnt(set) - 1);
  let topLeft = corners.vectors;
  let topRight = corners.plus(1).vectors;
  let bottomLeft = corners.plus(2).vectors;
  if (set & Corner.BottomRight) {
    const bottomRight = corners.plus(3).vectors;
    if (!(set & Corner.TopLeft)) topLeft = fourthCorner(topRight, bottomLeft, bottomRight);
    if (!(set & Corner.TopRight)) topRight = fourthCorner(topLeft, bottomRight, bottomLeft);
    if (!(set & Corner.BottomLeft)) bottomLeft = fourthCorner(topLeft, bottomRight, topRight);
  } else if (!(set & Corner.TopRight)) {
    const shift = MODEL_SHIFT + <i32>unit.log2Width - <i32>unit.log2Height;
    const across = i32x4.shl(quarterTurn(i32x4.sub(topLeft, bottomLeft)), shift);
    topRight = toMotionVector(i32x4.add(i32x4.shl(topLeft, MODEL_SHIFT), across));
  }
  applyControlPoints(unit, topLeft, topRight, bottomLeft);
}

/** Gives the unit the affine candidate that follows `skipped` others, if there are that many. */
function takeAffineCandidate(unit: InterUnit, skipped: i32): bool {
  // One model is inherited from the left, and one from above.
  for (let place = Place.A0; place <= Place.B2; place++) {
    const neighbour = affineNeighbour(unit, place, true);
    if (!neighbour) continue;
    if (skipped-- == 0) {
      inherit(unit, neighbour);
      return true;
    }
    if (place >= Place.B0) break;
    place = Place.A1;
  }

  gatherCorners(unit);
  const motion = motionOf(unit);
  for (let index = picture.sps_6param_affine_enabled_flag ? 0 : FIRST_SET_OF_TWO; index < 6; index++) {
    const set: i32 = CORNER_SETS[index];
    motion.refIdxL0 = <i8>sharedRefIdx(set, 0);
    motion.refIdxL1 = <i8>sharedRefIdx(set, 1);
    if (!motion.isEmpty && skipped-- == 0) {
      construct(unit, set);
      return true;
    }
  }
  return false;
}

/** The motion of a unit in sub-block merge mode: subblockMergeCandList[merge_subblock_idx]. */
export function deriveSubblockMerge(unit: InterUnit): void {
  let skipped: i32 = unit.mergeIdx;
  if (hasSubblockTemporal(unit) && skipped-- == 0) return deriveSubblockTemporal(unit);
  if (picture.sps_affine_enabled_flag && takeAffineCandidate(unit, skipped)) return;
  const motion = motionOf(unit);
  const zero = i32x4.splat(0);
  motion.refIdxL0 = 0;
  motion.refIdxL1 = listCount() == 2 ? 0 : -1;
  motion.MotionModelIdc = 1;
  applyControlPoints(unit, zero, zero, zero);
}
