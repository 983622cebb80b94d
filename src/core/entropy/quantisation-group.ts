// The derivation process for quantisation parameters.
// Quantisation groups: predicting QpY, reading its difference and the chroma offsets, and the QPs that result.

import { ctu, picture, slice } from '../context';
import { CHROMA_QP_TABLE_LENGTH } from '../job/picture';
import { CodingUnit } from '../records/coding-unit';
import { Neighbour } from '../records/ctu';
import { lumaUnitAt } from '../records/neighbours';
import { decodeExpGolomb, decodeUnaryCoded } from './binarization';
import { decodeBin, decodeBypass, rejectValue } from './cabac';
import { Ctx } from './context-tables';

/** QpY of the last luma unit. */
export let previousQpY = 0;
/** QpY of the group's units from here on: the prediction, plus CuQpDeltaVal once that is read. */
let groupQpY = 0;
let IsCuQpDeltaCoded = false;
let IsCuChromaQpOffsetCoded = false;
/** cu_chroma_qp_offset_idx, or -1 for no offsets. */
let chromaOffsetIdx = -1;

/** The four QPs of the last unit as its record holds them, since the next one nearly always has the same. */
let lastQps: u32 = 0;
let lastQpsAreFor = 0;
const NO_QP = 127;

/** Starts a CTU, given `previousQpY` after the one before it. */
export function resumeQpPrediction(QpY: i32): void {
  previousQpY = groupQpY = QpY;
  chromaOffsetIdx = -1;
  lastQpsAreFor = NO_QP;
}

function predictQpY(xQg: i32, yQg: i32): i32 {
  const atLeftEdge = xQg == ctu.x;
  const atTopEdge = yQg == ctu.y;
  if (atLeftEdge && atTopEdge && ctu.startsTileRow && ctu.available & Neighbour.Above) {
    return lumaUnitAt(xQg, yQg - 1).QpY;
  }
  const qPY_A = atLeftEdge ? previousQpY : <i32>lumaUnitAt(xQg - 1, yQg).QpY;
  const qPY_B = atTopEdge ? previousQpY : <i32>lumaUnitAt(xQg, yQg - 1).QpY;
  return (qPY_A + qPY_B + 1) >> 1;
}

/** Starts a luma or a chroma quantisation group at a node of the coding tree, if the node is shallow enough. @inline */
export function enterQuantisationGroups(x0: i32, y0: i32, cbSubdiv: i32, qgOnY: bool, qgOnC: bool): void {
  if (picture.pps_cu_qp_delta_enabled_flag && qgOnY && cbSubdiv <= <i32>slice.CuQpDeltaSubdiv) {
    IsCuQpDeltaCoded = false;
    groupQpY = predictQpY(x0, y0);
  }
  if (slice.sh_cu_chroma_qp_offset_enabled_flag && qgOnC && cbSubdiv <= <i32>slice.CuChromaQpOffsetSubdiv) {
    IsCuChromaQpOffsetCoded = false;
    chromaOffsetIdx = -1;
    lastQpsAreFor = NO_QP;
  }
}

/** Reads cu_qp_delta_abs and its sign, unless the group has them already. */
export function parseQpDelta(): void {
  if (!picture.pps_cu_qp_delta_enabled_flag || IsCuQpDeltaCoded) return;
  IsCuQpDeltaCoded = true;
  if (!decodeBin(Ctx.cu_qp_delta_abs)) return;
  let CuQpDeltaVal = 1 + decodeUnaryCoded(Ctx.cu_qp_delta_abs + 1, 0, 4);
  if (CuQpDeltaVal == 5) CuQpDeltaVal += decodeExpGolomb(0);
  if (decodeBypass()) CuQpDeltaVal = -CuQpDeltaVal;
  const QpBdOffset: i32 = picture.QpBdOffset;
  if (CuQpDeltaVal < -32 - QpBdOffset / 2 || CuQpDeltaVal > 31 + QpBdOffset / 2) rejectValue();
  else groupQpY = ((groupQpY + CuQpDeltaVal + 64 + 2 * QpBdOffset) % (64 + QpBdOffset)) - QpBdOffset;
}

/** Reads cu_chroma_qp_offset_flag and its index, unless the group has them already. */
export function parseChromaQpOffset(): void {
  if (!slice.sh_cu_chroma_qp_offset_enabled_flag || IsCuChromaQpOffsetCoded) return;
  IsCuChromaQpOffsetCoded = true;
  if (!decodeBin(Ctx.cu_chroma_qp_offset_flag)) return;
  chromaOffsetIdx = decodeUnaryCoded(Ctx.cu_chroma_qp_offset_idx, 0, picture.pps_chroma_qp_offset_list_len_minus1);
  lastQpsAreFor = NO_QP;
}

/** Qp'Cb, Qp'Cr or Qp'CbCr, for `kind` 0, 1 or 2. */
function chromaQpPrime(kind: i32, QpY: i32, sliceOffset: i32): i8 {
  const QpBdOffset: i32 = picture.QpBdOffset;
  const mapped: i32 = picture.ChromaQpTable[kind * CHROMA_QP_TABLE_LENGTH + QpY + QpBdOffset];
  const CuQpOffset = chromaOffsetIdx < 0 ? 0 : <i32>picture.chromaQpOffsetLists[chromaOffsetIdx * 3 + kind];
  return <i8>(min(max(mapped + sliceOffset + CuQpOffset, -QpBdOffset), 63) + QpBdOffset);
}

/** Gives a unit its QPs, once all that bears on them is read. */
export function assignQps(unit: CodingUnit): void {
  let QpY = groupQpY;
  if (unit.hasLuma) previousQpY = QpY;
  else QpY = lumaUnitAt(<i32>unit.x + (unit.width >> 1), <i32>unit.y + (unit.height >> 1)).QpY;

  const qps = changetype<usize>(unit) + offsetof<CodingUnit>('QpY');
  if (QpY == lastQpsAreFor) {
    store<u32>(qps, lastQps);
    return;
  }
  unit.QpY = <i8>QpY;
  unit.qpPrimeCb = chromaQpPrime(0, QpY, slice.cbQpOffset);
  unit.qpPrimeCr = chromaQpPrime(1, QpY, slice.crQpOffset);
  unit.qpPrimeCbCr = chromaQpPrime(2, QpY, slice.jointCbCrQpOffset);
  lastQps = load<u32>(qps);
  lastQpsAreFor = QpY;
}
