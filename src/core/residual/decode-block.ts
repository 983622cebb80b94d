// The scaling and transformation process: from one block's coefficients to its residual.

import { picture, slice } from '../context';
import { scratch } from '../memory/heap';
import { Table } from '../memory/table';
import { CodingUnit, IntraMode, PredMode } from '../records/coding-unit';
import { TransformUnit } from '../records/transform-unit';
import { ALL_TILES_BYTES, clearTiles } from './coefficient-tiles';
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

/** Decodes a block that has a transform. It stores the residual at `target`, or `adds` it to the prediction there. */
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
  const isIntra = unit.predMode == PredMode.Intra;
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
    usesScalingMatrix(unit, cIdx) ? scalingMatrixId(isIntra, cIdx, ctz(width), ctz(height)) : NO_MATRIX,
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

/** Decodes any coded block into a buffer of residuals. */
export function decodeBlock(
  unit: CodingUnit,
  tu: TransformUnit,
  cIdx: i32,
  width: i32,
  height: i32,
  residual: usize,
): void {
  if (tu.isTransformSkipped(cIdx)) {
    const block = tu.block(cIdx);
    const qP = quantisationParameter(unit, tu, cIdx, picture.QpPrimeTsMin);
    decodeSkippedTransform(residual, block, width, height, qP, bdpcmOf(unit, cIdx));
  } else {
    decodeTransformedBlock(unit, tu, cIdx, width, height, residual, RESIDUAL_STRIDE, false);
  }
}
