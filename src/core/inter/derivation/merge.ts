// The derivation processes for luma motion vectors for merge mode, and for merge motion vector difference.

import { picture } from '../../context';
import { InterUnit, MotionCoding } from '../../records/coding-unit';
import { Motion, motionOf } from '../motion';
import { clipTo18Bits, joinLists, scaleByDistance } from '../vector-arithmetic';
import { mergeCandidates } from './merge-candidates';

/** MmvdOffset, in the low half. @inline */
function mmvdOffset(unit: InterUnit): v128 {
  const distance = (picture.ph_mmvd_fullpel_only_flag ? 16 : 4) << (<i32>unit.mmvd_distance_idx);
  const offset = unit.mmvd_direction_idx & 1 ? -distance : distance;
  return unit.mmvd_direction_idx < 2 ? i32x4(offset, 0, 0, 0) : i32x4(0, offset, 0, 0);
}

/** Merge motion vector differences for both lists: the farther reference takes `offset`, the nearer one its share. */
function shareOffset(motion: Motion, offset: v128): v128 {
  const none = i32x4.splat(0);
  if (!motion.isBi) return motion.uses(0) ? joinLists(offset, none) : joinLists(none, offset);
  const reference0 = motion.reference(0);
  const reference1 = motion.reference(1);
  const currPocDiffL0 = picture.poc - reference0.poc;
  const currPocDiffL1 = picture.poc - reference1.poc;
  const firstIsFarther = abs(currPocDiffL0) >= abs(currPocDiffL1);
  const far = firstIsFarther ? currPocDiffL0 : currPocDiffL1;
  const near = firstIsFarther ? currPocDiffL1 : currPocDiffL0;
  let share = offset;
  if (!reference0.isLongTerm && !reference1.isLongTerm) share = scaleByDistance(offset, far, near);
  else if (far != near && <i64>far * near <= 0) share = i32x4.neg(offset);
  return firstIsFarther ? joinLists(offset, share) : joinLists(share, offset);
}

/** The motion of a unit in regular merge, MMVD or CIIP mode. */
export function deriveMerge(unit: InterUnit): void {
  const motion = motionOf(unit);
  const mergeIdx: i32 = unit.mergeIdx;
  motion.copy(mergeCandidates(unit, mergeIdx + 1)[mergeIdx]);
  if (unit.motionCoding == MotionCoding.Mmvd) {
    motion.vectors = clipTo18Bits(i32x4.add(motion.vectors, shareOffset(motion, mmvdOffset(unit))));
  }
  // 8x4 and 4x8 blocks are never bi-predicted.
  if (unit.log2Width + unit.log2Height == 5 && motion.isBi) {
    motion.setList(1, -1, i32x4.splat(0));
    motion.bcwIdx = 0;
  }
}
