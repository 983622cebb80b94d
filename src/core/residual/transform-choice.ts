// trTypeHor and trTypeVer, of the transformation process for scaled transform coefficients.
// Which transforms a block takes.

import { picture } from '../context';
import { wideAngleMode } from '../intra/wide-angle';
import { CodingUnit, IntraMode, IspSplit, PredMode, TreeType } from '../records/coding-unit';
import { lumaUnitAt } from '../records/neighbours';
import { Transform } from './transform-matrices';

/** trTypeHor or trTypeVer of a luma block, where `size` is its extent that way. @inline */
export function lumaTransform(unit: CodingUnit, isHorizontal: bool, size: i32, otherSize: i32): Transform {
  if (!picture.sps_mts_enabled_flag || unit.lfnst_idx) return Transform.Dct2;
  const mts_idx: i32 = unit.mts_idx;
  if (mts_idx) return Transform.Dst7 + (((mts_idx - 1) >> (isHorizontal ? 0 : 1)) & 1);
  if (unit.cu_sbt_flag) {
    if (max(size, otherSize) > 32) return Transform.Dct2;
    return !unit.cu_sbt_pos_flag && unit.cu_sbt_horizontal_flag != isHorizontal ? Transform.Dct8 : Transform.Dst7;
  }
  const isImplicit =
    unit.ispSplit != IspSplit.None ||
    (unit.predMode == PredMode.Intra && !picture.sps_explicit_mts_intra_enabled_flag && !unit.intra_mip_flag);
  return isImplicit && size >= 4 && size <= 16 ? Transform.Dst7 : Transform.Dct2;
}

/** ApplyLfnstFlag. @inline */
export function appliesLfnst(unit: CodingUnit, cIdx: i32): bool {
  return unit.lfnst_idx != 0 && (cIdx == 0 || unit.treeType != TreeType.Single);
}

/** The intra mode that selects the LFNST matrices of a block. */
export function lfnstMode(unit: CodingUnit, cIdx: i32, width: i32, height: i32): i32 {
  // Sub-partitions take the shape of their coding unit, and no other unit with LFNST is split.
  if (cIdx == 0) return wideAngleMode(unit.intraLumaMode, unit.width, unit.height);
  let mode: i32 = unit.intraChromaMode;
  if (mode >= IntraMode.LeftTopCclm) {
    const centre = lumaUnitAt(<i32>unit.x + ((<i32>unit.width) >> 1), <i32>unit.y + ((<i32>unit.height) >> 1));
    mode = centre.predMode == PredMode.Intra ? <i32>centre.intraLumaMode : IntraMode.Dc;
  }
  return wideAngleMode(mode, width, height);
}
