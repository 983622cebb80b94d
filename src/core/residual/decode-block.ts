// The scaling and transformation process: from one block's coefficients to its residual.

import { picture, slice } from '../context';
import { scratch } from '../memory/heap';
import { Table } from '../memory/table';
import { CodingUnit, IntraMode, PredMode } from '../records/coding-unit';
import { TransformUnit } from '../records/transform-unit';
import { ALL_TILES_BYTES, clearTiles } from './coefficient-tiles';
import { DEEP_COEFFICIENTS_BYTES } from './deep/coefficients';
import { placeDeepLevels, scaleDeepCoefficients, scaleDeepResiduals } from './deep/scaling';
import { inverseDeepLfnst, inverseDeepTransform } from './deep/transforms';
import { inverseTransform, inverseTransformDc } from './inverse-transform';
import { inverseLfnst } from './lfnst';
import { RESIDUAL_STRIDE } from './residual-block';
import { scaleCoefficients } from './scaling';
import { NO_MATRIX, scalingMatrixId } from './scaling-matrix';
import { appliesLfnst, lfnstMode, lumaTransform } from './transform-choice';
import { Transform } from './transform-matrices';
import { Bdpcm, decodeSkippedTransform } from './transform-skip';

/** What the adaptive colour transform adds to the quantisation parameter, by cIdx. */
const actQpOffsets = changetype<Table<i8>>(memory.data<i8>([-5, 1, 3]));

const tiles = scratch(ALL_TILES_BYTES);
const deepCoefficients = scratch(DEEP_COEFFICIENTS_BYTES);

/** qP, which is at least `lowest`. @inline */
function quantisationParameter(unit: CodingUnit, tu: TransformUnit, cIdx: i32, lowest: i32): i32 {
  const QpBdOffset: i32 = picture.QpBdOffset;
  let qP = <i32>unit.QpY + QpBdOffset;
  if (cIdx) qP = tu.TuCResMode == 2 ? unit.qpPrimeCbCr : cIdx == 1 ? unit.qpPrimeCb : unit.qpPrimeCr;
  if (unit.cu_act_enabled_flag) qP += actQpOffsets[cIdx];
  return max(lowest, min(qP, 63 + QpBdOffset));
}

/** @inline */
function usesScalingMatrix(unit: CodingUnit, cIdx: i32): bool {
  if (!slice.sh_explicit_scaling_list_used_flag) return false;
  if (picture.sps_scaling_matrix_for_lfnst_disabled_flag && appliesLfnst(unit, cIdx)) return false;
  return !(
    picture.sps_scaling_matrix_for_alternative_colour_space_disabled_flag &&
    picture.sps_scaling_matrix_designated_colour_space_flag == unit.cu_act_enabled_flag
  );
}

/** @inline */
function matrixIdOf(unit: CodingUnit, cIdx: i32, width: i32, height: i32): i32 {
  if (!usesScalingMatrix(unit, cIdx)) return NO_MATRIX;
  return scalingMatrixId(unit.predMode == PredMode.Intra, cIdx, ctz(width), ctz(height));
}

/** Decodes a block of up to 10 bits that has a transform. It stores the residual at `target`, or `adds` it to the prediction there. */
export function decodeTransformedBlock(
  unit: CodingUnit,
  tu: TransformUnit,
  cIdx: i32,
  width: i32,
  height: i32,
  target: usize,
  stride: usize,
  adds: bool,
): void {
  const block = tu.block(cIdx);
  const bitDepth: i32 = picture.BitDepth;
  let maxX: i32 = block.maxX;
  let maxY: i32 = block.maxY;
  clearTiles(tiles, maxX, maxY);
  scaleCoefficients(
    tiles,
    block,
    ctz(width),
    ctz(height),
    quantisationParameter(unit, tu, cIdx, 0),
    <i32>slice.sh_dep_quant_used_flag,
    bitDepth,
    picture.ScalingMatrixRec,
    picture.ScalingMatrixDcRec,
    matrixIdOf(unit, cIdx, width, height),
  );

  if (appliesLfnst(unit, cIdx)) {
    const isLarge = min(width, height) >= 8;
    inverseLfnst(tiles, isLarge, lfnstMode(unit, cIdx, width, height), unit.lfnst_idx);
    maxX = maxY = isLarge ? 7 : 3;
  }

  const trTypeHor = cIdx ? Transform.Dct2 : lumaTransform(unit, true, width, height);
  const trTypeVer = cIdx ? Transform.Dct2 : lumaTransform(unit, false, height, width);
  if ((maxX | maxY) == 0 && (trTypeHor | trTypeVer) == Transform.Dct2 && min(width, height) > 1) {
    inverseTransformDc(target, stride, load<i16>(tiles), width, height, adds, bitDepth);
  } else {
    inverseTransform(target, stride, tiles, width, height, maxX, maxY, trTypeHor, trTypeVer, adds, bitDepth);
  }
}

/** @inline */
function bdpcmOf(unit: CodingUnit, cIdx: i32): Bdpcm {
  if (!(cIdx ? unit.intra_bdpcm_chroma_flag : unit.intra_bdpcm_luma_flag)) return Bdpcm.None;
  return (cIdx ? unit.intraChromaMode : unit.intraLumaMode) == IntraMode.Vertical ? Bdpcm.Vertical : Bdpcm.Horizontal;
}

/** Decodes any block of a picture that `isDeep` into a buffer of residuals. */
function decodeDeepBlock(
  unit: CodingUnit,
  tu: TransformUnit,
  cIdx: i32,
  width: i32,
  height: i32,
  residual: usize,
): void {
  const block = tu.block(cIdx);
  const range: i32 = picture.Log2TransformRange;
  if (tu.isTransformSkipped(cIdx)) {
    const qP = quantisationParameter(unit, tu, cIdx, picture.QpPrimeTsMin);
    placeDeepLevels(deepCoefficients, block, width - 1, height - 1, range);
    scaleDeepResiduals(residual, RESIDUAL_STRIDE, deepCoefficients, width, height, qP, bdpcmOf(unit, cIdx), range);
    return;
  }
  const bitDepth: i32 = picture.BitDepth;
  const hasLfnst = appliesLfnst(unit, cIdx);
  const isLarge = min(width, height) >= 8;
  const maxX: i32 = hasLfnst ? (isLarge ? 7 : 3) : block.maxX;
  const maxY: i32 = hasLfnst ? (isLarge ? 7 : 3) : block.maxY;
  placeDeepLevels(deepCoefficients, block, maxX, maxY, range);
  scaleDeepCoefficients(
    deepCoefficients,
    block,
    ctz(width),
    ctz(height),
    quantisationParameter(unit, tu, cIdx, 0),
    <i32>slice.sh_dep_quant_used_flag,
    bitDepth,
    range,
    picture.ScalingMatrixRec,
    picture.ScalingMatrixDcRec,
    matrixIdOf(unit, cIdx, width, height),
  );
  if (hasLfnst)
    inverseDeepLfnst(deepCoefficients, isLarge, lfnstMode(unit, cIdx, width, height), unit.lfnst_idx, range);
  const trTypeHor = cIdx ? Transform.Dct2 : lumaTransform(unit, true, width, height);
  const trTypeVer = cIdx ? Transform.Dct2 : lumaTransform(unit, false, height, width);
  // prettier-ignore
  inverseDeepTransform(
    residual, RESIDUAL_STRIDE, deepCoefficients, width, height, maxX, maxY, trTypeHor, trTypeVer, bitDepth, range,
  );
}

/** Decodes any coded block into a buffer of residuals. */
export function decodeBlock(
  unit: CodingUnit,
  tu: TransformUnit,
  cIdx: i32,
  width: i32,
  height: i32,
  residual: usize,
): void {
  if (picture.isDeep) {
    decodeDeepBlock(unit, tu, cIdx, width, height, residual);
  } else if (tu.isTransformSkipped(cIdx)) {
    const block = tu.block(cIdx);
    const qP = quantisationParameter(unit, tu, cIdx, picture.QpPrimeTsMin);
    decodeSkippedTransform(residual, block, width, height, qP, bdpcmOf(unit, cIdx));
  } else {
    decodeTransformedBlock(unit, tu, cIdx, width, height, residual, RESIDUAL_STRIDE, false);
  }
}
