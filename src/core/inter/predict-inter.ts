// The decoding process for inter blocks.

import { InterUnit, MotionCoding } from '../records/coding-unit';
import { AFFINE_FILTERS, LUMA_FILTERS, SMOOTH_LUMA_FILTERS } from './filter-tables';
import { motionOf } from './motion';
import { predictAffine } from './prediction/affine';
import { enterBlock } from './prediction/block';
import { predictGeometric } from './prediction/geometric';
import { preload } from './prediction/preload';
import { predictAlongFlow, predictWithSearch } from './prediction/refined';
import { predictTemporalSubblocks } from './prediction/subblock-temporal';
import { predictTranslational, usesScaledReference } from './prediction/translational';
import { weightingOf } from './prediction/weights';

/** Writes the finished inter prediction of all components of a unit into the frame. */
export function predictInter(unit: InterUnit): void {
  const motion = motionOf(unit);
  const coding = unit.motionCoding;
  const filters = motion.hpelIfIdx ? SMOOTH_LUMA_FILTERS : LUMA_FILTERS;
  preload(unit);
  enterBlock(unit.x, unit.y, unit.width, unit.height);
  if (motion.dmvrFlag) {
    predictWithSearch(unit, filters);
  } else if (motion.bdofFlag) {
    predictAlongFlow(unit, filters);
  } else if (motion.MotionModelIdc) {
    if (motion.subblocks || usesScaledReference(motion)) predictAffine(unit);
    else predictTranslational(motion, weightingOf(motion, false), AFFINE_FILTERS);
  } else if (coding == MotionCoding.SubblockMerge) {
    predictTemporalSubblocks(unit, unit.x, unit.y, unit.width, unit.height);
  } else if (coding == MotionCoding.Gpm) {
    predictGeometric(unit);
  } else {
    predictTranslational(motion, weightingOf(motion, coding == MotionCoding.Ciip), filters);
  }
}
