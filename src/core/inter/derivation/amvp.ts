// The derivation process for luma motion vector prediction.

import { slice } from '../../context';
import { scratch } from '../../memory/heap';
import { InterUnit } from '../../records/coding-unit';
import { Motion, motionOf } from '../motion';
import { addDifference, roundToResolution } from '../vector-arithmetic';
import { motionHistory } from './history';
import { listReferringTo, neighbourMotion, Place, refersTo } from './spatial-neighbours';
import { takeTemporal } from './temporal';

const HALF_SAMPLE_SHIFT = 3;

const temporal = changetype<Motion>(scratch(offsetof<Motion>()));

/** ref_idx_lX. @inline */
export function parsedRefIdx(unit: InterUnit, list: i32): i32 {
  return list ? unit.refIdxL1 : unit.refIdxL0;
}

/** mvp_lX_flag. @inline */
export function predictorIndex(unit: InterUnit, list: i32): i32 {
  return list ? unit.mvp_l1_flag : unit.mvp_l0_flag;
}

/** The parsed difference of a control point, in both halves. @inline */
export function parsedDifference(unit: InterUnit, list: i32, cpIdx: i32): v128 {
  return v128.load64_splat(unit.mvd(list, cpIdx).at(0));
}

/** The temporal predictor, rounded to the unit's resolution, in both halves. Valid after `hasTemporalPredictor`. @inline */
export function temporalPredictor(unit: InterUnit, list: i32): v128 {
  return roundToResolution(temporal.mv(list), unit.AmvrShift);
}

/** @inline */
export function hasTemporalPredictor(unit: InterUnit, list: i32): bool {
  return takeTemporal(temporal, unit, list, parsedRefIdx(unit, list));
}

/** mvpListLX[mvp_lX_flag]. The list is not built: `skipped` counts down the candidates before the wanted one. */
function predictor(unit: InterUnit, list: i32): v128 {
  const poc = slice.reference(list, parsedRefIdx(unit, list)).poc;
  let skipped = predictorIndex(unit, list);

  // One candidate comes from the left, and one from above if it differs. No motion vector is as large as the start value.
  let left = i32x4.splat(i32.MAX_VALUE);
  for (let place = Place.A0; place <= Place.B2; place++) {
    const motion = neighbourMotion(unit, place, false);
    if (!motion) continue;
    const source = listReferringTo(motion, list, poc);
    if (source < 0) continue;
    const mv = roundToResolution(motion.mv(source), unit.AmvrShift);
    if (v128.any_true(v128.xor(mv, left)) && skipped-- == 0) return mv;
    if (place >= Place.B0) break;
    left = mv;
    place = Place.A1;
  }

  if (hasTemporalPredictor(unit, list) && skipped-- == 0) return temporalPredictor(unit, list);

  for (let index = 0; index < min(motionHistory.count, 4); index++) {
    const motion = motionHistory.entries[index];
    for (let turn = 0; turn < 2; turn++) {
      const source = list ^ turn;
      if (refersTo(motion, source, poc) && skipped-- == 0) return roundToResolution(motion.mv(source), unit.AmvrShift);
    }
  }
  return i32x4.splat(0);
}

/** The motion of a translational unit that is coded as predictors and differences, symmetric or not. */
export function deriveAmvp(unit: InterUnit): void {
  const motion = motionOf(unit);
  motion.clear();
  for (let list = 0; list < 2; list++) {
    const refIdx = parsedRefIdx(unit, list);
    if (refIdx < 0) continue;
    motion.setList(list, refIdx, addDifference(predictor(unit, list), parsedDifference(unit, list, 0), unit.AmvrShift));
  }
  motion.bcwIdx = unit.bcw_idx;
  motion.hpelIfIdx = <u8>(unit.AmvrShift == HALF_SAMPLE_SHIFT);
}
