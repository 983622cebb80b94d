// The derivation process for luma affine control point motion vector predictors.

import { slice } from '../../context';
import { scratch } from '../../memory/heap';
import { Table, table } from '../../memory/table';
import { InterUnit } from '../../records/coding-unit';
import { Motion, motionOf } from '../motion';
import { addDifference, listOf, roundToResolution } from '../vector-arithmetic';
import { affineNeighbour, applyControlPoints, controlPoint, inheritedModel } from './affine-model';
import { hasTemporalPredictor, parsedDifference, parsedRefIdx, predictorIndex, temporalPredictor } from './amvp';
import { cornerPlace, cornerPlaceCount, listReferringTo, neighbourMotion, Place } from './spatial-neighbours';

/** mvpCpLX of one list, before rounding. */
const predictors = table<v128>(scratch(3 * sizeof<v128>()));
/** cpMvLX of both lists. */
const controlPoints = changetype<Motion>(scratch(3 * offsetof<Motion>()));

/** @inline */
function setAll(mv: v128): Table<v128> {
  predictors[0] = mv;
  predictors[1] = mv;
  predictors[2] = mv;
  return predictors;
}

/** Sets the predictor of a control point from the first block at its corner that refers to the same picture. */
function takeCorner(unit: InterUnit, cpIdx: i32, list: i32, poc: i32): bool {
  for (let turn = 0; turn < cornerPlaceCount(cpIdx); turn++) {
    const motion = neighbourMotion(unit, cornerPlace(cpIdx, turn), false);
    if (!motion) continue;
    const source = listReferringTo(motion, list, poc);
    if (source < 0) continue;
    predictors[cpIdx] = motion.mv(source);
    return true;
  }
  return false;
}

/** cpMvpListLX[mvp_lX_flag]. The list is not built: `skipped` counts down the candidates before the wanted one. */
function predictControlPoints(unit: InterUnit, list: i32): Table<v128> {
  const poc = slice.reference(list, parsedRefIdx(unit, list)).poc;
  let skipped = predictorIndex(unit, list);

  // One model is inherited from the left, and one from above.
  for (let place = Place.A0; place <= Place.B2; place++) {
    const neighbour = affineNeighbour(unit, place, false);
    if (!neighbour) continue;
    const source = listReferringTo(motionOf(neighbour), list, poc);
    if (source < 0) continue;
    if (skipped-- == 0) {
      const model = inheritedModel(unit, neighbour);
      for (let cpIdx = 0; cpIdx < 3; cpIdx++) predictors[cpIdx] = listOf(controlPoint(model, unit, cpIdx), source);
      return predictors;
    }
    if (place >= Place.B0) break;
    place = Place.A1;
  }

  let corners = 0;
  for (let cpIdx = 0; cpIdx < 3; cpIdx++) corners |= (<i32>takeCorner(unit, cpIdx, list, poc)) << cpIdx;
  const neededCorners = unit.cu_affine_type_flag ? 0b111 : 0b011;
  if ((corners & neededCorners) == neededCorners && skipped-- == 0) return predictors;
  for (let cpIdx = 2; cpIdx >= 0; cpIdx--) {
    if ((corners >> cpIdx) & 1 && skipped-- == 0) return setAll(predictors[cpIdx]);
  }

  return setAll(skipped == 0 && hasTemporalPredictor(unit, list) ? temporalPredictor(unit, list) : i32x4.splat(0));
}

/** The motion of an affine unit that is coded as predictors and differences. */
export function deriveAffineAmvp(unit: InterUnit): void {
  const motion = motionOf(unit);
  motion.refIdxL0 = unit.refIdxL0;
  motion.refIdxL1 = unit.refIdxL1;
  motion.bcwIdx = unit.bcw_idx;
  motion.MotionModelIdc = unit.cu_affine_type_flag ? 2 : 1;
  for (let list = 0; list < 2; list++) {
    if (!motion.uses(list)) continue;
    const mvp = predictControlPoints(unit, list);
    for (let cpIdx = 0; cpIdx <= <i32>motion.MotionModelIdc; cpIdx++) {
      let mvd = parsedDifference(unit, list, cpIdx);
      if (cpIdx > 0) mvd = i32x4.add(mvd, parsedDifference(unit, list, 0));
      const mv = addDifference(roundToResolution(mvp[cpIdx], unit.AmvrShift), mvd, unit.AmvrShift);
      controlPoints.plus(cpIdx).setList(list, motion.refIdx(list), mv);
    }
  }
  applyControlPoints(unit, controlPoints.vectors, controlPoints.plus(1).vectors, controlPoints.plus(2).vectors);
}
