// The derivation processes for spatial, history-based, pairwise average and zero merging candidates.

import { picture, slice } from '../../context';
import { scratch } from '../../memory/heap';
import { Table, table } from '../../memory/table';
import { InterUnit } from '../../records/coding-unit';
import { Motion } from '../motion';
import { shiftRounded } from '../vector-arithmetic';
import { motionHistory } from './history';
import { neighbourMotion, Place } from './spatial-neighbours';
import { listCount, takeTemporal } from './temporal';

const MAX_CANDIDATES = 6;

const candidates = table<Motion>(scratch(MAX_CANDIDATES * sizeof<Motion>()));
/** Room for the candidates that are not some other block's motion, by their index. */
const madeUp = changetype<Motion>(scratch(MAX_CANDIDATES * offsetof<Motion>()));

/** @inline */
export function repeats(motion: Motion, other: Motion | null): bool {
  return other != null && motion.equals(changetype<Motion>(other));
}

/** Starts a candidate that uses neither list yet. @inline */
function makeUp(index: i32): Motion {
  const motion = madeUp.plus(index);
  motion.clear();
  candidates[index] = motion;
  return motion;
}

function addPairwiseAverage(index: i32): void {
  const first = candidates[0];
  const second = candidates[1];
  const average = makeUp(index);
  for (let list = 0; list < 2; list++) {
    const sum = i32x4.add(first.mv(list), second.mv(list));
    const refIdx = first.uses(list) ? first.refIdx(list) : second.refIdx(list);
    average.setList(list, refIdx, first.uses(list) && second.uses(list) ? shiftRounded(sum, 1) : sum);
  }
  average.hpelIfIdx = first.hpelIfIdx & second.hpelIfIdx;
}

function addZeroCandidates(start: i32, end: i32): void {
  const isBi = listCount() == 2;
  const numRefIdx: i32 = isBi ? min(slice.NumRefIdxActive[0], slice.NumRefIdxActive[1]) : slice.NumRefIdxActive[0];
  for (let zeroIdx = 0; start + zeroIdx < end; zeroIdx++) {
    const motion = makeUp(start + zeroIdx);
    motion.refIdxL0 = <i8>(zeroIdx < numRefIdx ? zeroIdx : 0);
    if (isBi) motion.refIdxL1 = motion.refIdxL0;
  }
}

/** mergeCandList, as far as its first `needed` entries. They last until the next call. */
export function mergeCandidates(unit: InterUnit, needed: i32): Table<Motion> {
  const list = candidates;
  let count = 0;

  const b1 = neighbourMotion(unit, Place.B1, true);
  if (b1) list[count++] = b1;
  if (count == needed) return list;
  const a1 = neighbourMotion(unit, Place.A1, true);
  if (a1 && !repeats(a1, b1)) list[count++] = a1;
  if (count == needed) return list;
  const b0 = neighbourMotion(unit, Place.B0, true);
  if (b0 && !repeats(b0, b1)) list[count++] = b0;
  if (count == needed) return list;
  const a0 = neighbourMotion(unit, Place.A0, true);
  if (a0 && !repeats(a0, a1)) list[count++] = a0;
  if (count == needed) return list;
  const b2 = count < 4 ? neighbourMotion(unit, Place.B2, true) : null;
  if (b2 && !repeats(b2, a1) && !repeats(b2, b1)) list[count++] = b2;
  if (count == needed) return list;

  const temporal = makeUp(count);
  for (let x = 0; x < listCount(); x++) takeTemporal(temporal, unit, x, 0);
  if (!temporal.isEmpty) count++;

  const historyEnd = min(needed, <i32>picture.MaxNumMergeCand - 1);
  for (let age = 1; age <= motionHistory.count && count < historyEnd; age++) {
    const motion = motionHistory.entries[motionHistory.count - age];
    if (age > 2 || !(repeats(motion, a1) || repeats(motion, b1))) list[count++] = motion;
  }

  if (count > 1 && count < needed) addPairwiseAverage(count++);
  if (count < needed) addZeroCandidates(count, needed);
  return list;
}
