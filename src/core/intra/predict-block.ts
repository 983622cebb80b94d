// Intra sample prediction of one block: which references its mode needs, how they are filtered, and which kernel runs.

import { frame, picture } from '../context';
import { CodingUnit, IntraMode, IspSplit } from '../records/coding-unit';
import { Interpolation, predictAngular, predictHorizontal, predictVertical } from './angular';
import { countAbove, countLeft, sampleAbove } from './availability';
import { absInvAngle, FIRST_WIDE_MODE, intraHorVerDistThres, intraPredAngle } from './intra-tables';
import { predictMip } from './mip';
import { angularScale } from './pdpc';
import { predictDc, predictPlanar } from './planar';
import { aboveReferences, gatherReferences, leftReferences, smoothed, smoothReferences } from './reference-samples';
import { wideAngleMode } from './wide-angle';

/** How many references a mode reads along one side of a block, which is `length` along it and `depth` across. @inline */
function referencesRead(mode: i32, isMainSide: bool, length: i32, depth: i32, refIdx: i32): i32 {
  // Planar prediction reads one beyond the block, and smoothing that one reads the next.
  if (<u32>mode <= <u32>IntraMode.Dc) return mode == IntraMode.Planar ? length + 2 : length;
  const angle: i32 = intraPredAngle[mode - FIRST_WIDE_MODE];
  if (isMainSide) return length + 2 + max(((depth + refIdx) * angle) >> 5, 0);
  if (angle <= 0) return length;
  return angularScale(length, absInvAngle[mode - FIRST_WIDE_MODE]) >= 0 ? 2 * length : 1;
}

/** The standard's refFilterFlag: planar, and the slopes that only meet whole samples. @inline */
function needsNoInterpolation(mode: i32): bool {
  const angle: i32 = intraPredAngle[mode - FIRST_WIDE_MODE];
  return mode == IntraMode.Planar || (angle != 0 && (angle & 31) == 0);
}

/** @inline */
function lumaInterpolation(mode: i32, width: i32, height: i32, maySmooth: bool): Interpolation {
  if (needsNoInterpolation(mode)) return Interpolation.Linear;
  if (!maySmooth) return Interpolation.Sharp;
  const minDistVerHor = min(abs(mode - IntraMode.Vertical), abs(mode - IntraMode.Horizontal));
  const nTbS = (ctz(width) + ctz(height)) >> 1;
  return minDistVerHor > <i32>intraHorVerDistThres[nTbS - 2] ? Interpolation.Smoothing : Interpolation.Sharp;
}

/**
 * Predicts the luma, or both chroma blocks, of an area given in luma samples. `isChroma` is a constant.
 * The result goes into the frame, or with a `buffer` into that, Cr below Cb.
 * @inline
 */
function predictArea(
  unit: CodingUnit,
  isChroma: bool,
  x: i32,
  y: i32,
  areaWidth: i32,
  areaHeight: i32,
  predModeIntra: i32,
  buffer: usize,
): void {
  const shiftX: i32 = isChroma ? picture.chromaShiftX : 0;
  const shiftY: i32 = isChroma ? picture.chromaShiftY : 0;
  const width = areaWidth >> shiftX;
  const height = areaHeight >> shiftY;
  const bitDepth: i32 = picture.BitDepth;
  const refIdx: i32 = isChroma ? 0 : unit.refLineIdx;
  const isSubPartition = !isChroma && unit.ispSplit != IspSplit.None;
  const isMip = isChroma ? unit.MipChromaDirectFlag : unit.intra_mip_flag;
  const isBdpcm = isChroma ? unit.intra_bdpcm_chroma_flag : unit.intra_bdpcm_luma_flag;

  const nW = isSubPartition ? <i32>unit.width : width;
  const nH = isSubPartition ? <i32>unit.height : height;
  const mode = wideAngleMode(predModeIntra, nW, nH);
  const wantedAbove = isMip ? width : referencesRead(mode, mode >= IntraMode.Diagonal, width, height, refIdx);
  const wantedLeft = isMip ? height : referencesRead(mode, mode < IntraMode.Diagonal, height, width, refIdx);
  const refW = min(wantedAbove, nW + width);
  const refH = min(wantedLeft, nH + height);
  const availableAbove = countAbove(unit, isChroma, x, y, areaWidth, refW << shiftX) >> shiftX;
  const availableLeft = countLeft(unit, isChroma, x, y, areaHeight, refH << shiftY) >> shiftY;

  const maySmooth = !isChroma && refIdx == 0 && !isSubPartition;
  const smooths = maySmooth && !isMip && width * height > 32 && needsNoInterpolation(mode);
  const above = smooths ? smoothed(aboveReferences()) : aboveReferences();
  const left = smooths ? smoothed(leftReferences()) : leftReferences();
  const usesPdpc = min(width, height) >= 4 && refIdx == 0 && !isBdpcm;
  const frameStride = <usize>(isChroma ? frame.chromaStride : frame.lumaStride);
  const stride = buffer ? <usize>(width << 1) : frameStride;

  for (let cIdx = isChroma ? 1 : 0; cIdx <= (isChroma ? 2 : 0); cIdx++) {
    const block = frame.sample(cIdx, x >> shiftX, y >> shiftY);
    const firstAbove = sampleAbove(cIdx, x, y) - <usize>refIdx * frameStride;
    const firstLeft = block - <usize>((1 + refIdx) << 1);
    // prettier-ignore
    gatherReferences(
      firstAbove, firstLeft, frameStride, availableAbove, availableLeft, wantedAbove, wantedLeft, refIdx, bitDepth,
    );
    if (smooths) smoothReferences(refW, refH);

    const target = buffer ? buffer + (cIdx == 2 ? <usize>height * stride : 0) : block;
    if (isMip) {
      predictMip(
        target,
        stride,
        above,
        left,
        width,
        height,
        unit.intra_mip_mode,
        unit.intra_mip_transposed_flag,
        bitDepth,
      );
    } else if (mode == IntraMode.Planar) {
      predictPlanar(target, stride, above, left, width, height, usesPdpc, bitDepth);
    } else if (mode == IntraMode.Dc) {
      predictDc(target, stride, above, left, width, height, usesPdpc, bitDepth);
    } else if (mode == IntraMode.Vertical) {
      predictVertical(target, stride, above, left, width, height, usesPdpc, bitDepth);
    } else if (mode == IntraMode.Horizontal) {
      predictHorizontal(target, stride, above, left, width, height, usesPdpc, bitDepth);
    } else {
      const interpolation = isChroma ? Interpolation.Linear : lumaInterpolation(mode, width, height, maySmooth);
      predictAngular(target, stride, above, left, width, height, mode, refIdx, interpolation, usesPdpc, bitDepth);
    }
  }
}

/** Predicts a luma block into the frame, or into a buffer with no gaps between lines. */
export function predictLuma(unit: CodingUnit, x: i32, y: i32, width: i32, height: i32, mode: i32, buffer: usize): void {
  predictArea(unit, false, x, y, width, height, mode, buffer);
}

/** The same for both chroma blocks of an area given in luma samples, in any mode but the cross-component ones. */
export function predictChroma(
  unit: CodingUnit,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  mode: i32,
  buffer: usize,
): void {
  predictArea(unit, true, x, y, width, height, mode, buffer);
}
