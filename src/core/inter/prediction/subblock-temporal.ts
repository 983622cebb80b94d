// The decoding process for inter blocks, for a unit with sub-block-based temporal motion.

import { InterUnit } from '../../records/coding-unit';
import { LUMA_FILTERS } from '../filter-tables';
import { motionAt } from '../motion';
import { enterBlock } from './block';
import { predictTranslational, usesScaledReference } from './translational';
import { weightingOf } from './weights';

const SUBBLOCK = 8;

/** Whether an area can be predicted as one block. Positions in a scaled reference are rounded block by block. @inline */
function movesAsOne(unit: InterUnit, left: i32, top: i32, width: i32, height: i32): bool {
  if (width == SUBBLOCK && height == SUBBLOCK) return true;
  const first = motionAt(unit, left, top);
  for (let y = top; y < top + height; y += SUBBLOCK) {
    for (let x = left; x < left + width; x += SUBBLOCK) if (!motionAt(unit, x, y).equals(first)) return false;
  }
  return !usesScaledReference(first);
}

/** Predicts an area of a unit with sub-block temporal motion, halving it until each piece moves as one. */
export function predictTemporalSubblocks(unit: InterUnit, x: i32, y: i32, width: i32, height: i32): void {
  if (movesAsOne(unit, x, y, width, height)) {
    const motion = motionAt(unit, x, y);
    enterBlock(x, y, width, height);
    predictTranslational(motion, weightingOf(motion, false), LUMA_FILTERS);
  } else if (width >= height) {
    predictTemporalSubblocks(unit, x, y, width >> 1, height);
    predictTemporalSubblocks(unit, x + (width >> 1), y, width >> 1, height);
  } else {
    predictTemporalSubblocks(unit, x, y, width, height >> 1);
    predictTemporalSubblocks(unit, x, y + (height >> 1), width, height >> 1);
  }
}
