// The derivation process for block vector components for IBC blocks.

import { InterUnit, MotionCoding } from '../../records/coding-unit';
import { motionOf } from '../motion';
import { addDifference, roundToResolution } from '../vector-arithmetic';
import { parsedDifference } from './amvp';
import { blockVectorHistory } from './history';
import { repeats } from './merge-candidates';
import { neighbourMotion, Place } from './spatial-neighbours';

/** bvCandList[skipped]. */
function candidate(unit: InterUnit, skipped: i32, isGt4by4: bool): v128 {
  const a1 = isGt4by4 ? neighbourMotion(unit, Place.A1, false) : null;
  if (a1 && skipped-- == 0) return a1.vectors;
  const b1 = isGt4by4 ? neighbourMotion(unit, Place.B1, false) : null;
  if (b1 && !repeats(b1, a1) && skipped-- == 0) return b1.vectors;
  for (let age = 1; age <= blockVectorHistory.count; age++) {
    const motion = blockVectorHistory.entries[blockVectorHistory.count - age];
    if (age == 1 && (repeats(motion, a1) || repeats(motion, b1))) continue;
    if (skipped-- == 0) return motion.vectors;
  }
  return i32x4.splat(0);
}

/** The block vector of an IBC unit. */
export function deriveBlockVector(unit: InterUnit): void {
  const isGt4by4 = unit.log2Width + unit.log2Height > 4;
  const merges = unit.motionCoding == MotionCoding.Merge;
  let bv = candidate(unit, merges ? unit.mergeIdx : unit.mvp_l0_flag, isGt4by4);
  if (!merges) bv = addDifference(roundToResolution(bv, unit.AmvrShift), parsedDifference(unit, 0, 0), unit.AmvrShift);
  const motion = motionOf(unit);
  motion.clear();
  motion.setList(0, 0, bv);
  if (isGt4by4) blockVectorHistory.add(motion);
}
