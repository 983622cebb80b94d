// The derivation process for geometric partitioning mode motion vectors, and their storing process.

import { state } from '../../context';
import { InterUnit } from '../../records/coding-unit';
import { partitionLine } from '../geometric-partition';
import { Motion, motionOf } from '../motion';
import { mergeCandidates } from './merge-candidates';

/** Sub-blocks nearer than this to the line keep the motion of both parts. */
const BLENDED_DISTANCE = 32;

/** A part takes one list of its candidate: the one of its index's parity, if that is used. @inline */
function takeOneList(part: Motion, candidate: Motion, index: i32): void {
  const list = candidate.uses(index & 1) ? index & 1 : 1 - (index & 1);
  part.clear();
  part.setList(list, candidate.refIdx(list), candidate.mv(list));
}

/** The motion of both parts of a unit in geometric partitioning mode, and what its 4x4 blocks show to others. */
export function deriveGeometricMotion(unit: InterUnit): void {
  const motion = motionOf(unit);
  const width: i32 = unit.width;
  const height: i32 = unit.height;
  const partA = changetype<Motion>(state.motionArena.take((2 + ((width * height) >> 4)) * offsetof<Motion>()));
  const partB = partA.plus(1);
  let subblock = partA.plus(2);
  motion.model = changetype<usize>(partA);
  motion.subblocks = changetype<usize>(subblock);
  motion.log2SubblockSize = 2;

  const m: i32 = unit.mergeIdx;
  const n = <i32>unit.merge_gpm_idx1 + <i32>(<i32>unit.merge_gpm_idx1 >= m);
  const candidates = mergeCandidates(unit, max(m, n) + 1);
  takeOneList(partA, candidates[m], m);
  takeOneList(partB, candidates[n], n);
  const listA = partA.firstList;
  motion.copy(partB);
  if (!partB.uses(listA)) motion.setList(listA, partA.refIdx(listA), partA.mv(listA));

  const line = partitionLine(unit.merge_gpm_partition_idx, width, height);
  for (let y = 2; y < height; y += 4) {
    for (let x = 2; x < width; x += 4, subblock = subblock.plus(1)) {
      const distance = line.distanceAt(x, y);
      const side = select<Motion>(partA, partB, distance > 0);
      subblock.copy(select<Motion>(motion, side, abs(distance) < BLENDED_DISTANCE));
    }
  }
}
