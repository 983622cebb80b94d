// The derivation processes for temporal luma motion vector prediction and for collocated motion vectors.

import { picture, slice } from '../../context';
import { Frame } from '../../job/frame';
import { SliceType } from '../../job/slice';
import { InterUnit } from '../../records/coding-unit';
import { Motion } from '../motion';
import { storedDistance, storedEntry, StoredKind, storedKind, storedVector } from '../stored-motion';
import { scaleByDistance } from '../vector-arithmetic';

/** ColPic. @inline */
export function collocatedFrame(): Frame {
  return slice.reference(<i32>!slice.sh_collocated_from_l0_flag, slice.sh_collocated_ref_idx).frame;
}

/** 2 in a B slice, 1 in a P slice. @inline */
export function listCount(): i32 {
  return slice.sh_slice_type == SliceType.B ? 2 : 1;
}

/** listCol: which list of a collocated block predicts `list`. It may be one that the block does not use. @inline */
function collocatedList(entry: usize, list: i32, sbFlag: bool): i32 {
  if (!storedKind(entry, list)) return sbFlag && !slice.NoBackwardPredFlag ? list : 1 - list;
  if (sbFlag || slice.NoBackwardPredFlag || !storedKind(entry, 1 - list)) return list;
  return <i32>slice.sh_collocated_from_l0_flag;
}

/** The derivation process for collocated motion vectors: sets one list of `motion`, if the entry can predict it. */
export function takeCollocated(motion: Motion, entry: usize, list: i32, refIdx: i32, sbFlag: bool): bool {
  const listCol = collocatedList(entry, list, sbFlag);
  const reference = slice.reference(list, refIdx);
  if (storedKind(entry, listCol) != (reference.isLongTerm ? StoredKind.LongTerm : StoredKind.ShortTerm)) return false;
  const colPocDiff = storedDistance(entry, listCol);
  const currPocDiff = reference.isLongTerm ? colPocDiff : picture.poc - reference.poc;
  motion.setList(list, refIdx, scaleByDistance(storedVector(entry, listCol), colPocDiff, currPocDiff));
  return true;
}

/** Sets one list of `motion` from the collocated block below and right of the unit, if that can be used. */
export function takeBottomRight(motion: Motion, unit: InterUnit, list: i32, refIdx: i32): bool {
  const x = <i32>unit.x + <i32>unit.width;
  const y = <i32>unit.y + <i32>unit.height;
  const leavesCtuRow = (y ^ unit.y) >> (<i32>picture.CtbLog2SizeY) != 0;
  if (leavesCtuRow || x >= slice.boundsRight || y >= slice.boundsBottom) return false;
  return takeCollocated(motion, storedEntry(collocatedFrame(), x, y), list, refIdx, false);
}

/** Temporal luma motion vector prediction: sets one list of `motion`, if there is a predictor. */
export function takeTemporal(motion: Motion, unit: InterUnit, list: i32, refIdx: i32): bool {
  if (!picture.ph_temporal_mvp_enabled_flag || unit.log2Width + unit.log2Height <= 5) return false;
  if (takeBottomRight(motion, unit, list, refIdx)) return true;
  const centre = storedEntry(collocatedFrame(), <i32>unit.x + (unit.width >> 1), <i32>unit.y + (unit.height >> 1));
  return takeCollocated(motion, centre, list, refIdx, false);
}
