// coding_unit(): the prediction mode, the unit's record, and the order of its parts.

import { ctu, picture, slice, state } from '../context';
import { UnitMotion } from '../inter/motion';
import { SliceType } from '../job/slice';
import { CodingUnit, InterUnit, PredMode, TreeType } from '../records/coding-unit';
import { Ctu } from '../records/ctu';
import { unitMapOffset } from '../records/neighbours';
import { above, isEitherIntra, left } from './adjacent-units';
import { decodeBin, decodeFlag } from './cabac';
import { Ctx } from './context-tables';
import { parseChromaMode, parseLumaMode } from './intra-modes';
import { parseMergeData, parseMotionDifferences } from './motion-syntax';
import { parsePalette } from './palette-coding';
import { assignQps } from './quantisation-group';
import { records } from './record-arena';
import { addEmptyTransformUnits, parseTransformTree } from './transform-tree';
import { isCclmEnabled, ModeType, TreeNode } from './tree-node';
import { logUnit } from './unit-log';

/** Where the address of the CTU's next unit goes. */
let link: usize = 0;
let unitCount = 0;

/** Starts the list of the current CTU's units. */
export function beginUnits(): void {
  link = changetype<usize>(ctu) + offsetof<Ctu>('firstUnit');
  unitCount = 0;
}

/** Points every 4x4 block of a unit to it. @inline */
function fillMap(map: usize, unit: CodingUnit): void {
  const stride = <usize>state.unitMapStride;
  const lineBytes = <usize>unit.width;
  const entries = i32x4.splat(changetype<i32>(unit));
  let line = map + unitMapOffset(unit.x, unit.y);
  const end = line + stride * (unit.height >> 2);
  if (lineBytes == 4) for (; line < end; line += stride) store<CodingUnit>(line, unit);
  else if (lineBytes == 8) for (; line < end; line += stride) v128.store64_lane(line, entries, 0);
  else if (lineBytes == 16) for (; line < end; line += stride) v128.store(line, entries);
  else {
    for (; line < end; line += stride) {
      for (let at = line; at < line + lineBytes; at += 32) {
        v128.store(at, entries);
        v128.store(at, entries, 16);
      }
    }
  }
}

/** @inline */
function appendUnit(node: TreeNode, predMode: PredMode): CodingUnit {
  const hasMotion = predMode == PredMode.Inter || predMode == PredMode.Ibc;
  const motionBytes = ((offsetof<InterUnit>() + 3) & ~3) + offsetof<UnitMotion>();
  const unit = changetype<CodingUnit>(records.takeZeroed(hasMotion ? motionBytes : offsetof<CodingUnit>()));
  unit.x = <u16>node.x0;
  unit.y = <u16>node.y0;
  unit.width = <u8>node.width;
  unit.height = <u8>node.height;
  unit.log2Width = <u8>ctz(node.width);
  unit.log2Height = <u8>ctz(node.height);
  unit.order = <u16>unitCount;
  unitCount++;
  unit.treeType = node.treeType;
  unit.predMode = <u8>predMode;
  unit.cqtDepth = node.cqtDepth;
  store<CodingUnit>(link, unit);
  link = changetype<usize>(unit) + offsetof<CodingUnit>('next');
  fillMap(unit.hasLuma ? state.lumaUnits : state.chromaUnits, unit);
  return unit;
}

/** @inline */
function mayBeInter(node: TreeNode): bool {
  return slice.sh_slice_type != SliceType.I && node.modeType != ModeType.Intra && node.width * node.height > 16;
}

/** @inline */
function mayBeIbc(node: TreeNode): bool {
  const isAllowedHere = node.treeType != TreeType.DualChroma && node.modeType != ModeType.Inter;
  return picture.sps_ibc_enabled_flag && isAllowedHere && max(node.width, node.height) <= 64;
}

/** @inline */
function mayBePalette(node: TreeNode): bool {
  if (!picture.sps_palette_enabled_flag || max(node.width, node.height) > 64) return false;
  if (node.treeType != TreeType.DualChroma) return node.width * node.height > 16;
  return node.modeType != ModeType.Intra && node.chromaArea > 16;
}

/** @inline */
function parsePredMode(node: TreeNode, canBeInter: bool, canBeIbc: bool, isSkipped: bool): PredMode {
  const isInterOrIbc =
    canBeInter && (isSkipped || node.modeType == ModeType.Inter || !decodeBin(Ctx.pred_mode_flag + isEitherIntra()));
  if (isSkipped && !canBeInter) return PredMode.Ibc;
  if (canBeIbc && (isInterOrIbc || !canBeInter)) {
    const ctxInc = <i32>(left.predMode == PredMode.Ibc) + <i32>(above.predMode == PredMode.Ibc);
    if (decodeBin(Ctx.pred_mode_ibc_flag + ctxInc)) return PredMode.Ibc;
  }
  if (isInterOrIbc) return PredMode.Inter;
  return mayBePalette(node) && decodeBin(Ctx.pred_mode_plt_flag) ? PredMode.Palette : PredMode.Intra;
}

/** @inline */
function parseIntraPrediction(unit: CodingUnit, node: TreeNode): void {
  if (picture.sps_act_enabled_flag && unit.treeType == TreeType.Single) {
    unit.cu_act_enabled_flag = decodeFlag(Ctx.cu_act_enabled_flag);
  }
  if (unit.hasLuma) parseLumaMode(unit);
  if (unit.treeType != TreeType.DualLuma && picture.sps_chroma_format_idc != 0) {
    parseChromaMode(unit, isCclmEnabled(node));
  }
}

/** Reads the unit at a leaf of the coding tree, whose adjacent units have been found. */
export function parseCodingUnit(node: TreeNode): void {
  const canBeInter = mayBeInter(node);
  const canBeIbc = mayBeIbc(node);
  const isSkipped =
    (canBeInter || canBeIbc) && decodeFlag(Ctx.cu_skip_flag + <i32>left.cu_skip_flag + <i32>above.cu_skip_flag);
  const predMode = parsePredMode(node, canBeInter, canBeIbc, isSkipped);
  const unit = appendUnit(node, predMode);
  unit.cu_skip_flag = isSkipped;

  let cu_coded_flag = !isSkipped;
  if (predMode == PredMode.Intra) {
    parseIntraPrediction(unit, node);
  } else if (predMode == PredMode.Palette) {
    parsePalette(unit);
    cu_coded_flag = false;
  } else if (isSkipped || decodeBin(Ctx.general_merge_flag)) {
    parseMergeData(unit.inter);
  } else {
    parseMotionDifferences(unit.inter);
    cu_coded_flag = decodeFlag(Ctx.cu_coded_flag);
  }

  if (cu_coded_flag) parseTransformTree(unit);
  else addEmptyTransformUnits(unit);
  assignQps(unit);
  logUnit(unit);
}
