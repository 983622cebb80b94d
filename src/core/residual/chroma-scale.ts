// The picture reconstruction with luma-dependent chroma residual scaling process.
// LMCS scales chroma residuals by the brightness of the luma beside their 64x64 area.

import { frame, picture, slice } from '../context';
import { hasAbove, hasLeft, sampleAbove } from '../intra/availability';
import { lumaUnitAt } from '../records/neighbours';
import { UNSCALED } from './residual-block';

const NO_AREA = -1;
let knownArea = NO_AREA;
let knownScale = UNSCALED;

/** Call it before each CTU, which may be of another picture than the last. @inline */
export function forgetChromaScale(): void {
  knownArea = NO_AREA;
}

/** Adds up `count` samples, of which those after the first `inside` repeat the last of these. @inline */
function sumSamples(address: usize, step: usize, count: i32, inside: i32): i32 {
  const length = min(count, inside);
  let sum = 0;
  for (let index = 0; index < length; index += 4, address += step << 2) {
    sum += <i32>load<u16>(address) + <i32>load<u16>(address + step);
    sum += <i32>load<u16>(address + 2 * step) + <i32>load<u16>(address + 3 * step);
  }
  return sum + (count - length) * <i32>load<u16>(address - step);
}

function deriveScale(areaX: i32, areaY: i32, sizeY: i32): i32 {
  const unit = lumaUnitAt(areaX, areaY);
  const x: i32 = unit.x;
  const y: i32 = unit.y;
  let sum = 0;
  let count = 0;
  if (hasLeft(x)) {
    sum += sumSamples(frame.sample(0, x - 1, y), frame.lumaStride, sizeY, picture.height - y);
    count += sizeY;
  }
  if (hasAbove(y)) {
    sum += sumSamples(sampleAbove(0, x, y), 2, sizeY, picture.width - x);
    count += sizeY;
  }
  const invAvgLuma = count ? (sum + (count >> 1)) >> ctz(count) : 1 << (<i32>picture.BitDepth - 1);
  let idxYInv: i32 = picture.lmcs_min_bin_idx;
  while (idxYInv <= <i32>picture.LmcsMaxBinIdx && invAvgLuma >= picture.LmcsPivot[idxYInv + 1]) idxYInv++;
  return picture.ChromaScaleCoeff[min(idxYInv, 15)];
}

/** varScale for a chroma block with a number of samples, at a luma position. @inline */
export function chromaScaleAt(x: i32, y: i32, sampleCount: i32): i32 {
  if (!picture.ph_chroma_residual_scale_flag || !slice.sh_lmcs_used_flag || sampleCount <= 4) return UNSCALED;
  const sizeY = min(1 << (<i32>picture.CtbLog2SizeY), 64);
  const area = (y & 64) | ((x & 64) >> 1);
  if (area != knownArea) {
    knownArea = area;
    knownScale = deriveScale(x & -sizeY, y & -sizeY, sizeY);
  }
  return knownScale;
}
