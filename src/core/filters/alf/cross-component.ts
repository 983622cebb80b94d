// The cross-component filtering process.

import { Table } from '../../memory/table';
import { clipSamples, maxSamples, storeSamples } from '../../simd/samples';
import { zipHigh32, zipLow32 } from '../../simd/zip';
import { add, clip3, pair } from '../vectors';
import { WINDOW_STRIDE } from '../window-layout';

/** @inline */
function weigh(sum: v128, samples: usize, weights: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(v128.load(samples), weights));
}

/**
 * The cross-component filter: adds a correction from the luma in a window to `height` lines of chroma. `cutTop` says
 * that the luma starts at the line buffer boundary, and `lumaLines` how far below its start the next one is.
 */
export function addCrossComponent(
  target: usize,
  stride: i32,
  luma: usize,
  width: i32,
  height: i32,
  shiftX: i32,
  shiftY: i32,
  cutTop: bool,
  lumaLines: i32,
  coefficients: Table<i16>,
  bitDepth: i32,
): void {
  let centre = 0;
  for (let i = 0; i < 7; i++) centre -= coefficients[i];
  // A 32-bit lane holds a luma sample and the one to its right, so four lanes make every second output.
  const aboveWeights = i32x4.splat(pair(coefficients[0], 0));
  const leftWeights = i32x4.splat(pair(coefficients[1], centre));
  const rightWeights = i32x4.splat(pair(coefficients[2], 0));
  const belowLeftWeights = i32x4.splat(pair(coefficients[3], coefficients[4]));
  const belowRightWeights = i32x4.splat(pair(coefficients[5], 0));
  const farWeights = i32x4.splat(pair(coefficients[6], 0));
  const rounding = i32x4.splat(64);
  const maxSample = maxSamples(bitDepth);
  const maxCorrection = i16x8.shr_u(maxSample, 1);
  const secondHalf = shiftX ? 16 : 2;

  for (let y = 0; y < height; y++, target += stride, luma += WINDOW_STRIDE << shiftY) {
    const reach = cutTop && y == 0 ? 0 : min(lumaLines - 1 - (y << shiftY), 2);
    const near = min(reach, 1) * WINDOW_STRIDE;
    const far = reach * WINDOW_STRIDE;
    let x = 0;
    do {
      let at = luma + ((x << 1) << shiftX);
      let first = weigh(weigh(weigh(rounding, at - near, aboveWeights), at - 2, leftWeights), at + 2, rightWeights);
      first = weigh(weigh(first, at + near - 2, belowLeftWeights), at + near + 2, belowRightWeights);
      first = i32x4.shr_s(weigh(first, at + far, farWeights), 7);
      at += secondHalf;
      let second = weigh(weigh(weigh(rounding, at - near, aboveWeights), at - 2, leftWeights), at + 2, rightWeights);
      second = weigh(weigh(second, at + near - 2, belowLeftWeights), at + near + 2, belowRightWeights);
      second = i32x4.shr_s(weigh(second, at + far, farWeights), 7);
      const sums = shiftX
        ? i16x8.narrow_i32x4_s(first, second)
        : i16x8.narrow_i32x4_s(zipLow32(first, second), zipHigh32(first, second));
      const output = target + (x << 1);
      const correction = clip3(v128.not(maxCorrection), maxCorrection, sums);
      const samples = clipSamples(add(v128.load(output), correction), maxSample);
      storeSamples(output, samples, width - x);
      x += 8;
    } while (x < width);
  }
}
