// The derivation process for motion vector components and reference indices, unit by unit.

import { ctu, picture } from '../context';
import { InterUnit, MotionCoding, PredMode } from '../records/coding-unit';
import { deriveAffineAmvp } from './derivation/affine-amvp';
import { deriveAmvp } from './derivation/amvp';
import { deriveBlockVector } from './derivation/block-vector';
import { deriveGeometricMotion } from './derivation/geometric-motion';
import { blockVectorHistory, motionHistory } from './derivation/history';
import { deriveMerge } from './derivation/merge';
import { chooseRefinements } from './derivation/refinements';
import { requireReferences } from './derivation/required-lines';
import { deriveSubblockMerge } from './derivation/subblock-merge';
import { motionOf } from './motion';

/** Units of one merge estimation region share a history, so only the one that ends it may add to it. @inline */
function endsMergeRegion(unit: InterUnit): bool {
  const x: i32 = unit.x;
  const y: i32 = unit.y;
  const level: i32 = picture.Log2ParMrgLevel;
  return (x + unit.width) >> level > x >> level && (y + unit.height) >> level > y >> level;
}

/** @inline */
function deriveInterUnit(unit: InterUnit): void {
  const coding = unit.motionCoding;
  if (coding == MotionCoding.SubblockMerge) {
    deriveSubblockMerge(unit);
  } else if (coding == MotionCoding.AffineAmvp) {
    deriveAffineAmvp(unit);
  } else if (coding == MotionCoding.Gpm) {
    deriveGeometricMotion(unit);
  } else {
    if (coding == MotionCoding.Amvp) deriveAmvp(unit);
    else deriveMerge(unit);
    if (endsMergeRegion(unit)) motionHistory.add(motionOf(unit));
    chooseRefinements(unit);
  }
  requireReferences(unit);
}

/** Derives the motion of each inter and IBC unit of the current CTU, and asks for the reference lines they will read. */
export function deriveMotion(): void {
  // Slices start only where a row of a tile does.
  if (ctu.startsTileRow) motionHistory.count = blockVectorHistory.count = 0;
  let unit = ctu.firstUnit;
  while (unit) {
    if (unit.predMode == PredMode.Inter) deriveInterUnit(unit.inter);
    else if (unit.predMode == PredMode.Ibc) deriveBlockVector(unit.inter);
    unit = unit.next;
  }
}
