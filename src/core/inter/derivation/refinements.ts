// The conditions for DMVR and BDOF, in the decoding process for coding units coded in inter prediction mode.

import { picture } from '../../context';
import { Reference } from '../../job/reference';
import { InterUnit, MotionCoding } from '../../records/coding-unit';
import { motionOf } from '../motion';
import { allowsDmvrAndBdof } from '../reference-scaling';

/** @inline */
function isShortTermAndUnweighted(reference: Reference): bool {
  return !reference.isLongTerm && !reference.luma_weight_flag && !reference.chroma_weight_flag;
}

/** Sets dmvrFlag and bdofFlag of a translational unit. Both need it to lie midway between two like references. */
export function chooseRefinements(unit: InterUnit): void {
  const motion = motionOf(unit);
  if (!motion.isBi || motion.bcwIdx || unit.motionCoding == MotionCoding.Ciip) return;
  if (unit.width < 8 || unit.height < 8 || unit.log2Width + unit.log2Height < 7) return;
  const reference0 = motion.reference(0);
  const reference1 = motion.reference(1);
  if (picture.poc - reference0.poc != reference1.poc - picture.poc) return;
  if (!isShortTermAndUnweighted(reference0) || !isShortTermAndUnweighted(reference1)) return;
  if (!allowsDmvrAndBdof(reference0, reference1)) return;
  motion.dmvrFlag = !picture.ph_dmvr_disabled_flag && unit.motionCoding == MotionCoding.Merge;
  motion.bdofFlag = !picture.ph_bdof_disabled_flag && !unit.sym_mvd_flag;
}
