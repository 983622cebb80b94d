// The storage of motion that the derivation process for collocated motion vectors reads.

import { ctu, frame } from '../context';
import { CodingUnit, InterUnit, PredMode } from '../records/coding-unit';
import { motionAt, motionOf } from './motion';
import { describeReferences, fillEntries, packEntry, storedEntry } from './stored-motion';

function storeSubblocks(unit: InterUnit): void {
  const right = <i32>unit.x + <i32>unit.width;
  const bottom = <i32>unit.y + <i32>unit.height;
  let indices = -1;
  let references = i32x4.splat(0);
  for (let y = (<i32>unit.y + 7) & ~7; y < bottom; y += 8) {
    for (let x = (<i32>unit.x + 7) & ~7; x < right; x += 8) {
      const motion = motionAt(unit, x, y);
      if (motion.indices != indices) {
        indices = motion.indices;
        references = describeReferences(motion);
      }
      v128.store(storedEntry(frame, x, y), packEntry(motion.vectors, references));
    }
  }
}

/** @inline */
function storeUnit(unit: CodingUnit): void {
  let entry = i32x4.splat(0);
  if (unit.predMode == PredMode.Inter) {
    const motion = motionOf(unit.inter);
    if (motion.dmvrFlag) return;
    if (motion.subblocks) return storeSubblocks(unit.inter);
    entry = packEntry(motion.vectors, describeReferences(motion));
  }
  fillEntries(unit.x, unit.y, unit.width, unit.height, entry);
}

/** Keeps the motion of the current CTU for temporal prediction. Units that DMVR refined have stored their own. */
export function storeMotion(): void {
  let unit = ctu.firstUnit;
  while (unit) {
    if (unit.hasLuma) storeUnit(unit);
    unit = unit.next;
  }
}
