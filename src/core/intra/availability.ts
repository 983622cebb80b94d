// The reference sample availability marking process.
// How many of the samples along a block's top and left edges, and beyond their ends, may be predicted from.
// Everything here is in luma samples.

import { ctu, frame, picture } from '../context';
import { CodingUnit } from '../records/coding-unit';
import { Neighbour } from '../records/ctu';
import { chromaUnitAt, lineAboveCtuRow, lumaUnitAt } from '../records/neighbours';

/** @inline */
function unitAt(x: i32, y: i32, isChroma: bool): CodingUnit {
  return isChroma ? chromaUnitAt(x, y) : lumaUnitAt(x, y);
}

/** Counts the available samples above a block of `unit`, from its first column on, up to `wanted`. @inline */
export function countAbove(unit: CodingUnit, isChroma: bool, x: i32, y: i32, width: i32, wanted: i32): i32 {
  const ctuRight = ctu.x + (1 << (<i32>picture.CtbLog2SizeY));
  if (y == ctu.y) {
    const available: i32 = ctu.available;
    if (!(available & Neighbour.Above)) return 0;
    return min(wanted, (available & Neighbour.AboveRight ? picture.width : min(ctuRight, picture.width)) - x);
  }
  let reached = <i32>unit.x + <i32>unit.width;
  if (y > <i32>unit.y) {
    // The transform units of one coding unit come in Z order.
    const hasAboveRight = x + width < reached && ctz(y - <i32>unit.y) >= ctz(x + width - <i32>unit.x);
    return hasAboveRight ? wanted : min(wanted, width);
  }
  for (const end = min(x + wanted, min(ctuRight, picture.width)); reached < end;) {
    const next = unitAt(reached, y - 1, isChroma);
    if (next.order > unit.order) break;
    reached = <i32>next.x + <i32>next.width;
  }
  return min(wanted, reached - x);
}

/** Counts the available samples to the left of a block of `unit`, from its first line down, up to `wanted`. @inline */
export function countLeft(unit: CodingUnit, isChroma: bool, x: i32, y: i32, height: i32, wanted: i32): i32 {
  const bottom = min(ctu.y + (1 << (<i32>picture.CtbLog2SizeY)), picture.height);
  if (x == ctu.x) return ctu.available & Neighbour.Left ? min(wanted, bottom - y) : 0;
  let reached = <i32>unit.y + <i32>unit.height;
  if (x > <i32>unit.x) {
    const hasBelowLeft = y + height < reached && ctz(x - <i32>unit.x) > ctz(y + height - <i32>unit.y);
    return hasBelowLeft ? wanted : min(wanted, height);
  }
  for (const end = min(y + wanted, bottom); reached < end;) {
    const next = unitAt(x - 1, reached, isChroma);
    if (next.order > unit.order) break;
    reached = <i32>next.y + <i32>next.height;
  }
  return min(wanted, reached - y);
}

/** Whether anything is available above a line of the current CTU. @inline */
export function hasAbove(y: i32): bool {
  return y > ctu.y || (ctu.available & Neighbour.Above) != 0;
}

/** Whether anything is available to the left of a column of the current CTU. @inline */
export function hasLeft(x: i32): bool {
  return x > ctu.x || (ctu.available & Neighbour.Left) != 0;
}

/** The address of the unfiltered sample above the one at a luma position of the current CTU. @inline */
export function sampleAbove(cIdx: i32, x: i32, y: i32): usize {
  const column = cIdx ? x >> (<i32>picture.chromaShiftX) : x;
  if (y == ctu.y) return lineAboveCtuRow(cIdx) + <usize>(column << 1);
  return frame.sample(cIdx, column, (cIdx ? y >> (<i32>picture.chromaShiftY) : y) - 1);
}
