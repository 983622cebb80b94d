// The picture reconstruction process.
// Adds the residuals of a transform unit to its prediction in the frame.

import { frame, picture } from '../context';
import { scratch } from '../memory/heap';
import { CodingUnit } from '../records/coding-unit';
import { TransformUnit } from '../records/transform-unit';
import { chromaScaleAt } from './chroma-scale';
import { decodeBlock, decodeTransformedBlock } from './decode-block';
import {
  addResidual,
  clearResidual,
  deriveJointResidual,
  inverseColourTransform,
  RESIDUAL_BYTES,
  UNSCALED,
} from './residual-block';

const residuals = scratch(3 * RESIDUAL_BYTES);

/** @inline */
function residualOf(cIdx: i32): usize {
  return residuals + <usize>cIdx * RESIDUAL_BYTES;
}

/** Adds one coded block, in the transform's last pass where nothing else has to be done to it. @inline */
function addBlock(
  unit: CodingUnit,
  tu: TransformUnit,
  cIdx: i32,
  target: usize,
  width: i32,
  height: i32,
  varScale: i32,
): void {
  if (varScale == UNSCALED && !tu.isTransformSkipped(cIdx) && !picture.isDeep) {
    decodeTransformedBlock(unit, tu, cIdx, width, height, target, frame.stride(cIdx), true);
  } else {
    decodeBlock(unit, tu, cIdx, width, height, residuals);
    addResidual(target, frame.stride(cIdx), residuals, width, height, varScale, picture.BitDepth);
  }
}

/** Fills both chroma buffers from the one block that is coded. */
function decodeJointBlock(unit: CodingUnit, tu: TransformUnit, width: i32, height: i32): void {
  const codedCIdx = tu.TuCResMode == 3 ? 2 : 1;
  const coded = residualOf(codedCIdx);
  decodeBlock(unit, tu, codedCIdx, width, height, coded);
  deriveJointResidual(
    residualOf(3 - codedCIdx),
    coded,
    width,
    height,
    picture.ph_joint_cbcr_sign_flag,
    tu.TuCResMode != 2,
  );
}

/** The luma block must be coded. */
export function addLumaResidual(unit: CodingUnit, tu: TransformUnit): void {
  addBlock(unit, tu, 0, frame.sample(0, tu.x, tu.y), tu.width, tu.height, UNSCALED);
}

/** A chroma block must be coded. The area that they cover is given in luma samples. */
export function addChromaResiduals(
  unit: CodingUnit,
  tu: TransformUnit,
  x: i32,
  y: i32,
  areaWidth: i32,
  areaHeight: i32,
): void {
  const shiftX: i32 = picture.chromaShiftX;
  const shiftY: i32 = picture.chromaShiftY;
  const width = areaWidth >> shiftX;
  const height = areaHeight >> shiftY;
  const varScale = chromaScaleAt(x, y, width * height);
  if (tu.TuCResMode) decodeJointBlock(unit, tu, width, height);
  for (let cIdx = 1; cIdx < 3; cIdx++) {
    const target = frame.sample(cIdx, x >> shiftX, y >> shiftY);
    if (tu.TuCResMode)
      addResidual(target, frame.chromaStride, residualOf(cIdx), width, height, varScale, picture.BitDepth);
    else if (tu.isCoded(cIdx)) addBlock(unit, tu, cIdx, target, width, height, varScale);
  }
}

/** Under the adaptive colour transform, which needs 4:4:4, any coded block gives all three components a residual. */
export function addColourTransformedResiduals(unit: CodingUnit, tu: TransformUnit): void {
  const width: i32 = tu.width;
  const height: i32 = tu.height;
  const bitDepth: i32 = picture.BitDepth;
  if (tu.TuCResMode) decodeJointBlock(unit, tu, width, height);
  const separateBlocks = tu.TuCResMode ? 1 : 3;
  for (let cIdx = 0; cIdx < separateBlocks; cIdx++) {
    if (tu.isCoded(cIdx)) decodeBlock(unit, tu, cIdx, width, height, residualOf(cIdx));
    else clearResidual(residualOf(cIdx), width, height);
  }
  inverseColourTransform(residualOf(0), residualOf(1), residualOf(2), width, height, bitDepth);
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    const varScale = cIdx ? chromaScaleAt(tu.x, tu.y, width * height) : UNSCALED;
    addResidual(
      frame.sample(cIdx, tu.x, tu.y),
      frame.stride(cIdx),
      residualOf(cIdx),
      width,
      height,
      varScale,
      bitDepth,
    );
  }
}
