// The decoding process for inter blocks, for the sub-blocks of an affine unit.

import { picture } from '../../context';
import { Reference } from '../../job/reference';
import { scratch } from '../../memory/heap';
import { InterUnit } from '../../records/coding-unit';
import { AffineModel } from '../derivation/affine-model';
import { AFFINE_FILTERS } from '../filter-tables';
import { interpolateChromaPair, interpolateLumaPair } from '../kernels/affine-interpolation';
import { COPY_STRIDE } from '../kernels/clamped-copy';
import { PREDICTION_STRIDE } from '../kernels/prediction-samples';
import { deriveFlow, FLOW_BYTES, refinePair } from '../kernels/prof';
import { Motion, motionAt, motionOf, UnitMotion } from '../motion';
import { isScaled } from '../reference-scaling';
import { listOf, listsAgree, shiftRounded } from '../vector-arithmetic';
import { chromaVector, componentCount, hasChroma, predictionBuffer, shiftX, shiftY } from './block';
import { keepPrediction } from './interpolate-block';
import { copyWithEdges, liesInFrame } from './reference-window';
import { interpolateScaled } from './scaled-block';
import { applyWeights, Weighting, weightingOf } from './weights';

/** Luma samples that the filters of any component read around a sub-block. */
const REACH = 4;
/** Where the second sub-block of a pair is copied to, clear of the first one's overhang. */
const SECOND_COPY = 16;

const flow = scratch(FLOW_BYTES);

/** Whether all of a list's sub-blocks can be read straight from the frame. The furthest are at the corners. */
function readsFromFrame(unit: InterUnit, list: i32): bool {
  const x: i32 = unit.x;
  const y: i32 = unit.y;
  let lowest = motionAt(unit, x, y).mv(list);
  let highest = lowest;
  for (let corner = 1; corner < 4; corner++) {
    const mv = motionAt(unit, x + (corner & 1) * (unit.width - 1), y + (corner >> 1) * (unit.height - 1)).mv(list);
    lowest = i32x4.min_s(lowest, mv);
    highest = i32x4.max_s(highest, mv);
  }
  const left = x + (i32x4.extract_lane(lowest, 0) >> 4) - REACH;
  const top = y + (i32x4.extract_lane(lowest, 1) >> 4) - REACH;
  const right = x + unit.width + (i32x4.extract_lane(highest, 0) >> 4) + REACH;
  const bottom = y + unit.height + (i32x4.extract_lane(highest, 1) >> 4) + REACH;
  return liesInFrame(motionOf(unit).reference(list), left, top, right, bottom);
}

/** The address of a sub-block's first sample in a copy of what it reads. */
function copySubblock(reference: Reference, cIdx: i32, x: i32, y: i32, column: i32): usize {
  return copyWithEdges(reference, cIdx, x - 2, y - 2, 9, 9, column) + 2 * COPY_STRIDE + 4;
}

/** Derives `flow`, if the list has PROF and that changes anything. @inline */
function preparesFlow(model: AffineModel, list: i32): bool {
  if (!((model.profFlags >> list) & 1)) return false;
  const perColumn = listOf(model.perColumn, list);
  const perRow = listOf(model.perRow, list);
  const dHorX = i32x4.extract_lane(perColumn, 0);
  const dVerX = i32x4.extract_lane(perColumn, 1);
  return deriveFlow(dHorX, dVerX, i32x4.extract_lane(perRow, 0), i32x4.extract_lane(perRow, 1), flow);
}

/** The whole sample nearest to a position, from the one at or before it. @inline */
function nearest(source: usize, stride: usize, mvX: i32, mvY: i32): usize {
  return source + select<usize>(stride, 0, mvY & 8) + <usize>((mvX & 8) >> 2);
}

function interpolateLumaSubblocks(unit: InterUnit, list: i32, isInFrame: bool): void {
  const reference = motionOf(unit).reference(list);
  const hasProf = preparesFlow(changetype<AffineModel>(motionOf(unit).model), list);
  const origin = reference.frame.luma;
  const stride: usize = isInFrame ? reference.frame.lumaStride : COPY_STRIDE;
  const bitDepth: i32 = picture.BitDepth;
  const right = <i32>unit.x + <i32>unit.width;
  const bottom = <i32>unit.y + <i32>unit.height;
  let motion = changetype<Motion>(motionOf(unit).subblocks);
  for (let y: i32 = unit.y, line = predictionBuffer(list, 0); y < bottom; y += 4, line += 4 * PREDICTION_STRIDE) {
    for (let x: i32 = unit.x, prediction = line; x < right; x += 8, prediction += 16, motion = motion.plus(2)) {
      const aX = motion.mvX(list);
      const aY = motion.mvY(list);
      const bX = motion.plus(1).mvX(list);
      const bY = motion.plus(1).mvY(list);
      let a = origin + <usize>(y + (aY >> 4)) * stride + <usize>((x + (aX >> 4)) << 1);
      let b = origin + <usize>(y + (bY >> 4)) * stride + <usize>((x + 4 + (bX >> 4)) << 1);
      if (!isInFrame) {
        a = copySubblock(reference, 0, x + (aX >> 4), y + (aY >> 4), 0);
        b = copySubblock(reference, 0, x + 4 + (bX >> 4), y + (bY >> 4), SECOND_COPY);
      }
      interpolateLumaPair(a, b, stride, aX, aY, bX, bY, prediction, bitDepth);
      if (hasProf)
        refinePair(nearest(a, stride, aX, aY), nearest(b, stride, bX, bY), stride, prediction, flow, bitDepth);
    }
  }
}

/** A sub-block is 4x4 in chroma too. It takes the mean motion of the first and last luma ones that it covers. @inline */
function meanVector(first: Motion, last: Motion, list: i32): v128 {
  return shiftRounded(i32x4.add(first.mv(list), last.mv(list)), 1);
}

function interpolateChromaSubblocks(unit: InterUnit, list: i32, isInFrame: bool): void {
  const reference = motionOf(unit).reference(list);
  const stride: usize = isInFrame ? reference.frame.chromaStride : COPY_STRIDE;
  const sx: i32 = picture.chromaShiftX;
  const sy: i32 = picture.chromaShiftY;
  const right = (<i32>unit.x + <i32>unit.width) >> sx;
  const bottom = (<i32>unit.y + <i32>unit.height) >> sy;
  const toLast = sy * (unit.width >> 2) + sx;
  for (let y = (<i32>unit.y) >> sy, line: usize = 0; y < bottom; y += 4, line += 4 * PREDICTION_STRIDE) {
    let motion = motionAt(unit, unit.x, y << sy);
    for (let x = (<i32>unit.x) >> sx, at = line; x < right; x += 4, at += 8, motion = motion.plus(1 + sx)) {
      const mean = meanVector(motion, motion.plus(toLast), list);
      const mvX = chromaVector(i32x4.extract_lane(mean, 0), sx);
      const mvY = chromaVector(i32x4.extract_lane(mean, 1), sy);
      const xInt = x + (mvX >> 5);
      const yInt = y + (mvY >> 5);
      const cb = isInFrame ? reference.frame.sample(1, xInt, yInt) : copySubblock(reference, 1, xInt, yInt, 0);
      const cr = isInFrame
        ? reference.frame.sample(2, xInt, yInt)
        : copySubblock(reference, 2, xInt, yInt, SECOND_COPY);
      const cbPrediction = predictionBuffer(list, 1) + at;
      interpolateChromaPair(cb, cr, stride, mvX, mvY, cbPrediction, predictionBuffer(list, 2) + at, picture.BitDepth);
    }
  }
}

function interpolateScaledSubblocks(unit: InterUnit, list: i32, cIdx: i32): void {
  const reference = motionOf(unit).reference(list);
  const sx = shiftX(cIdx);
  const sy = shiftY(cIdx);
  for (let row = 0; row < (<i32>unit.height) >> sy; row += 4) {
    for (let column = 0; column < (<i32>unit.width) >> sx; column += 4) {
      const x = ((<i32>unit.x) >> sx) + column;
      const y = ((<i32>unit.y) >> sy) + row;
      const mean = meanVector(motionAt(unit, x << sx, y << sy), motionAt(unit, (x + 3) << sx, (y + 3) << sy), list);
      const mvX = i32x4.extract_lane(mean, 0);
      const mvY = i32x4.extract_lane(mean, 1);
      const prediction = predictionBuffer(list, cIdx) + <usize>(row * PREDICTION_STRIDE + (column << 1));
      interpolateScaled(reference, cIdx, x, y, 4, 4, mvX, mvY, AFFINE_FILTERS, prediction);
    }
  }
}

function interpolateList(unit: InterUnit, list: i32): void {
  const motion = motionOf(unit);
  if (isScaled(motion.reference(list))) {
    for (let cIdx = 0; cIdx < componentCount(); cIdx++) interpolateScaledSubblocks(unit, list, cIdx);
  } else if (motion.subblocks) {
    const isInFrame = readsFromFrame(unit, list);
    interpolateLumaSubblocks(unit, list, isInFrame);
    if (hasChroma()) interpolateChromaSubblocks(unit, list, isInFrame);
  } else {
    keepPrediction(list, motion, list, AFFINE_FILTERS);
  }
}

/** Both lists give the same samples. @inline */
function predictsTwice(motion: UnitMotion): bool {
  const model = changetype<AffineModel>(motion.model);
  return motion.repeatsItself && listsAgree(model.origin) && listsAgree(model.perColumn) && listsAgree(model.perRow);
}

/** Predicts an affine unit, which is the current block, in sub-blocks of 4x4. */
export function predictAffine(unit: InterUnit): void {
  const motion = motionOf(unit);
  const weighting = weightingOf(motion, false);
  if (weighting != Weighting.Explicit && predictsTwice(motion)) {
    interpolateList(unit, 0);
    applyWeights(motion, Weighting.Default, 0, 0);
  } else {
    for (let list = 0; list < 2; list++) if (motion.uses(list)) interpolateList(unit, list);
    applyWeights(motion, weighting, motion.firstList, motion.lastList);
  }
}
