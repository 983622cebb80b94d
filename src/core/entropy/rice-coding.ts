// abs_remainder and dec_abs_level: their binarization, and the derivation of their Rice parameter with the range
// extension's tools.

import { picture, slice } from '../context';
import { SliceType } from '../job/slice';
import { table } from '../memory/table';
import { decodeHeldBits, decodeHeldOnes, peekHeldBins, skipHeldBins } from './cabac';
import { CELL_BYTES, LEVEL_SHIFT, PLANE_STRIDE } from './level-plane';
import { TEMPLATE_SIZE } from './subblock-shape';
import { RICE_PARAMETERS } from './syntax-tables';

/** Ones in the longest prefix that has a suffix of cRiceParam bins. */
const MAX_RICE_PREFIX = 5;
/** That prefix, its 0 and the suffix of the largest Rice parameter, which is 11. */
const MAX_RICE_BINS = 17;

/** Reads either element. The engine must be held. @inline */
export function decodeHeldRemainder(cRiceParam: i32, Log2TransformRange: i32): i32 {
  const bins = peekHeldBins(MAX_RICE_BINS);
  const prefix = <i32>clz(~(bins << (32 - MAX_RICE_BINS)));
  if (prefix <= MAX_RICE_PREFIX) {
    const length = prefix + 1 + cRiceParam;
    const code = bins >> (MAX_RICE_BINS - length);
    skipHeldBins(code, length);
    return (prefix << cRiceParam) + (code & ((1 << cRiceParam) - 1));
  }
  // A limited Exp-Golomb code of the next order follows.
  const maxPreExtLen = 26 - Log2TransformRange;
  const preExtLen = decodeHeldOnes(MAX_RICE_PREFIX + 1 + maxPreExtLen) - (MAX_RICE_PREFIX + 1);
  const suffix = decodeHeldBits(preExtLen == maxPreExtLen ? Log2TransformRange : preExtLen + cRiceParam + 1);
  return (((2 << preExtLen) + MAX_RICE_PREFIX - 1) << cRiceParam) + suffix;
}

/** locSumAbs of a cell of the level plane. The low bits of five cells do not carry into their levels. @inline */
export function sumOfTemplate(cell: usize): i32 {
  const right = load<i32>(cell, CELL_BYTES) + load<i32>(cell, 2 * CELL_BYTES);
  const below = load<i32>(cell, PLANE_STRIDE) + load<i32>(cell, 2 * PLANE_STRIDE);
  return (right + below + load<i32>(cell, PLANE_STRIDE + CELL_BYTES)) >> LEVEL_SHIFT;
}

/** cRiceParam. `baseLevel` is 4 for abs_remainder and 0 for dec_abs_level. @inline */
export function riceParameter(locSumAbs: i32, baseLevel: i32): i32 {
  return RICE_PARAMETERS[min(max(locSumAbs - TEMPLATE_SIZE * baseLevel, 0), 31)];
}

/** StatCoeff of the substream being parsed, by cIdx. */
let StatCoeff = table<u8>(0);
// The block being read.
let component = 0;
let HistValue = 0;
let updateHist = false;
let lastColumn = 0;
let lastLine = 0;

/** Adapts the Rice parameter by the statistics at an address from now on. Every substream `starts` them afresh. */
export function useRiceStatistics(address: usize, starts: bool): void {
  StatCoeff = table<u8>(address);
  for (let cIdx = 0; starts && cIdx < 3; cIdx++) StatCoeff[cIdx] = picture.BitDepth > 11 ? 2 : 0;
}

/** Starts a block of a picture that `extendsRiceDerivation`. */
export function beginExtendedRice(cIdx: i32, log2Width: i32, log2Height: i32): void {
  component = cIdx;
  updateHist = picture.sps_persistent_rice_adaptation_enabled_flag;
  HistValue = updateHist ? 1 << (<i32>StatCoeff[cIdx]) : 0;
  lastColumn = (1 << log2Width) - 1;
  lastLine = (1 << log2Height) - 1;
}

/** cRiceParam at a place in the block, where HistValue stands in for some of what lies outside. */
export function extendedRiceParameter(locSumAbs: i32, x: i32, y: i32, isRemainder: bool): i32 {
  const outsideRight = x == lastColumn ? 2 : <i32>(x + 1 == lastColumn) + <i32>(y == lastLine);
  locSumAbs += HistValue * (outsideRight + <i32>(y + 1 >= lastLine));
  if (!picture.sps_rrc_rice_extension_flag) return riceParameter(locSumAbs, isRemainder ? 4 : 0);
  // The sum is brought below 32, in steps of two bits and by eight at most.
  const shiftVal = min((28 - clz(locSumAbs | 16)) & ~1, 8);
  const baseLevel = !isRemainder ? 0 : slice.sh_slice_type == SliceType.I ? 2 : 3;
  return riceParameter(locSumAbs >> shiftVal, baseLevel) + shiftVal;
}

/** The first value of a block that is not 0 moves the statistics. */
export function recordRiceValue(value: i32, isRemainder: bool): void {
  if (!updateHist || !value) return;
  updateHist = false;
  StatCoeff[component] = <u8>((<i32>StatCoeff[component] + 31 - clz(value) + (isRemainder ? 2 : 0)) >> 1);
}
