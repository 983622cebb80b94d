// The derivation processes for affine control point motion vectors from a neighbouring block, and for motion vector
// arrays from them.

import { ctu, picture, state } from '../../context';
import { scratch } from '../../memory/heap';
import { InterUnit } from '../../records/coding-unit';
import { Motion, motionAt, motionOf } from '../motion';
import { allowsProf } from '../reference-scaling';
import { clipTo18Bits, listOf, shiftRounded } from '../vector-arithmetic';
import { neighbourUnit, Place } from './spatial-neighbours';

/** Extra fractional bits that a model has over a motion vector. */
export const MODEL_SHIFT = 7;

/** The motion vectors of both lists as a linear function of the position in a unit. */
@unmanaged
export class AffineModel {
  /** mvScaleHor and mvScaleVer. */
  origin: v128;
  /** dHorX and dVerX. */
  perColumn: v128;
  /** dHorY and dVerY. */
  perRow: v128;
  /** cbProfFlagLX, as bit X. */
  profFlags: i32;

  @inline
  at(x: i32, y: i32): v128 {
    const across = i32x4.mul(this.perColumn, i32x4.splat(x));
    return i32x4.add(this.origin, i32x4.add(across, i32x4.mul(this.perRow, i32x4.splat(y))));
  }

  /** Fits a model of four parameters to the ends of a line of 1 << log2Width samples. */
  fitLine(left: v128, right: v128, log2Width: i32): void {
    this.origin = i32x4.shl(left, MODEL_SHIFT);
    this.perColumn = i32x4.shl(i32x4.sub(right, left), MODEL_SHIFT - log2Width);
    this.perRow = quarterTurn(this.perColumn);
  }
}

/** The model that `inheritedModel` last gave. */
const inherited = changetype<AffineModel>(scratch(offsetof<AffineModel>()));

/** Takes each (x, y) to (-y, x). @inline */
export function quarterTurn(vectors: v128): v128 {
  return i32x4.shuffle(vectors, i32x4.neg(vectors), 5, 0, 7, 2);
}

/** Rounds a value of a model to a motion vector. @inline */
export function toMotionVector(value: v128): v128 {
  return clipTo18Bits(shiftRounded(value, MODEL_SHIFT));
}

/** The unit at a place, if it has a model to hand down. @inline */
export function affineNeighbour(unit: InterUnit, place: Place, merging: bool): InterUnit | null {
  const neighbour = neighbourUnit(unit, place, merging);
  return neighbour && motionOf(neighbour).MotionModelIdc ? neighbour : null;
}

/** A neighbour's model, moved to the corner of `unit`. It lasts until the next call. */
export function inheritedModel(unit: InterUnit, neighbour: InterUnit): AffineModel {
  const xNb: i32 = neighbour.x;
  let yNb: i32 = neighbour.y;
  let model = changetype<AffineModel>(motionOf(neighbour).model);
  if (yNb < ctu.y) {
    // Of the CTU row above, only the motion of the bottom line of sub-blocks counts.
    yNb = ctu.y;
    const left = motionAt(neighbour, xNb, yNb - 1);
    const right = motionAt(neighbour, xNb + neighbour.width - 1, yNb - 1);
    model = inherited;
    model.fitLine(left.vectors, right.vectors, neighbour.log2Width);
  }
  inherited.origin = model.at(<i32>unit.x - xNb, <i32>unit.y - yNb);
  inherited.perColumn = model.perColumn;
  inherited.perRow = model.perRow;
  return inherited;
}

/** The vectors that a model gives the top left, top right or bottom left corner of a unit. */
export function controlPoint(model: AffineModel, unit: InterUnit, cpIdx: i32): v128 {
  return toMotionVector(model.at(cpIdx == 1 ? unit.width : 0, cpIdx == 2 ? unit.height : 0));
}

/** The area of reference samples that a spread of sub-blocks reads, given as (width, height) in 1/2048 samples. @inline */
function areaRead(spread: v128): i32 {
  return ((i32x4.extract_lane(spread, 0) >> 11) + 9) * ((i32x4.extract_lane(spread, 1) >> 11) + 9);
}

/** fallbackModeTriggered: the sub-blocks lie so far apart in the reference that all take the centre's vector. */
function fallsBack(model: AffineModel, list: i32, isBi: bool): bool {
  const across = i32x4.abs(i32x4.shl(i32x4.add(listOf(model.perColumn, list), i32x4(2048, 0, 0, 0)), 2));
  const down = i32x4.abs(i32x4.shl(i32x4.add(listOf(model.perRow, list), i32x4(0, 2048, 0, 0)), 2));
  return isBi ? areaRead(i32x4.add(across, down)) > 225 : areaRead(across) > 165 || areaRead(down) > 165;
}

/** @inline */
function fillSubblocks(unit: InterUnit, first: v128, columnStep: v128, rowStep: v128): void {
  const motion = motionOf(unit);
  const columns = (<i32>unit.width) >> 2;
  const rows = (<i32>unit.height) >> 2;
  const indices = motion.indices;
  motion.log2SubblockSize = 2;
  motion.subblocks = state.motionArena.take(columns * rows * offsetof<Motion>());
  let subblock = changetype<Motion>(motion.subblocks);
  for (let row = 0; row < rows; row++, first = i32x4.add(first, rowStep)) {
    for (let column = 0, value = first; column < columns; column++, value = i32x4.add(value, columnStep)) {
      subblock.vectors = toMotionVector(value);
      subblock.indices = indices;
      subblock = subblock.plus(1);
    }
  }
}

/** Gives a unit, whose indices and MotionModelIdc are set, the model and sub-block motion of its control points. */
export function applyControlPoints(unit: InterUnit, topLeft: v128, topRight: v128, bottomLeft: v128): void {
  const motion = motionOf(unit);
  const used = i64x2(-(<i64>motion.uses(0)), -(<i64>motion.uses(1)));
  const model = changetype<AffineModel>(state.motionArena.take(offsetof<AffineModel>()));
  motion.model = changetype<usize>(model);
  model.fitLine(v128.and(topLeft, used), v128.and(topRight, used), unit.log2Width);
  if (motion.MotionModelIdc == 2) {
    model.perRow = i32x4.shl(v128.and(i32x4.sub(bottomLeft, topLeft), used), MODEL_SHIFT - unit.log2Height);
  }

  const slopes = v128.or(model.perColumn, model.perRow);
  let varyingLists = 0;
  model.profFlags = 0;
  for (let list = 0; list < 2; list++) {
    if (!v128.any_true(listOf(slopes, list)) || fallsBack(model, list, motion.isBi)) continue;
    varyingLists |= 1 << list;
    if (!picture.ph_prof_disabled_flag && allowsProf(motion.reference(list))) model.profFlags |= 1 << list;
  }

  const centre = model.at(unit.width >> 1, unit.height >> 1);
  motion.vectors = toMotionVector(centre);
  if (!varyingLists) return;
  const varies = i64x2(-(varyingLists & 1), -(varyingLists >> 1));
  const columnStep = v128.and(i32x4.shl(model.perColumn, 2), varies);
  const rowStep = v128.and(i32x4.shl(model.perRow, 2), varies);
  fillSubblocks(unit, v128.bitselect(model.at(2, 2), centre, varies), columnStep, rowStep);
}
