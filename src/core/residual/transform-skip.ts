// The scaling and transformation process under transform_skip_flag.
// Blocks whose levels are residuals, or under BDPCM differences between neighbouring residuals.

import { scratch } from '../memory/heap';
import { CoefficientTile, tileBytes, TransformBlock } from '../records/transform-unit';
import { transposeBlock } from '../simd/transpose';
import { zipHigh16, zipLow16 } from '../simd/zip';
import { clearResidual, RESIDUAL_STRIDE } from './residual-block';
import { levelScale } from './residual-tables';

/** Which way BDPCM accumulates levels. */
export const enum Bdpcm {
  None = 0,
  Horizontal = 1,
  Vertical = 2,
}

/** Transform skip goes up to 32x32. */
const transposedLevels = scratch(32 * RESIDUAL_STRIDE);

/** Writes the tiles of a block to their places. @inline */
function placeLevels(target: usize, block: TransformBlock): void {
  const end = block.firstTile + <usize>block.tileCount * tileBytes(false);
  for (let at = block.firstTile; at < end; at += tileBytes(false)) {
    const tile = changetype<CoefficientTile>(at);
    const corner = target + <usize>tile.y * RESIDUAL_STRIDE + ((<usize>tile.x) << 1);
    store<u64>(corner, load<u64>(tile.levels));
    store<u64>(corner, load<u64>(tile.levels, 8), RESIDUAL_STRIDE);
    store<u64>(corner, load<u64>(tile.levels, 16), 2 * RESIDUAL_STRIDE);
    store<u64>(corner, load<u64>(tile.levels, 24), 3 * RESIDUAL_STRIDE);
  }
}

function accumulateDownwards(levels: usize, width: i32, height: i32): void {
  for (let x = 0; x < width; x += 8) {
    let sums = i16x8.splat(0);
    for (let y = 0, line = levels + <usize>(x << 1); y < height; y++, line += RESIDUAL_STRIDE) {
      sums = i16x8.add_sat_s(sums, v128.load(line));
      v128.store(line, sums);
    }
  }
}

/** Scales in place. The step is levelScale << (qP / 6) in 64ths; a large one drops the fraction to fit 16 bits. @inline */
function scaleLevels(levels: usize, width: i32, height: i32, qP: u32): void {
  const octave = <i32>(qP / 6);
  const shift = octave < 6 ? 6 : 0;
  const step = (<i32>levelScale[qP % 6]) << (octave + shift - 6);
  const stepAndRounding = i32x4.splat((((1 << shift) >> 1) << 16) | step);
  const ones = i16x8.splat(1);
  for (let y = 0; y < height; y++, levels += RESIDUAL_STRIDE) {
    for (let offset: usize = 0; offset < <usize>(width << 1); offset += 16) {
      const values = v128.load(levels + offset);
      const low = i32x4.shr_s(i32x4.dot_i16x8_s(zipLow16(values, ones), stepAndRounding), shift);
      const high = i32x4.shr_s(i32x4.dot_i16x8_s(zipHigh16(values, ones), stepAndRounding), shift);
      v128.store(levels + offset, i16x8.narrow_i32x4_s(low, high));
    }
  }
}

/** Fills a buffer of residuals from a block's levels of 16 bits. */
export function decodeSkippedTransform(
  residual: usize,
  block: TransformBlock,
  width: i32,
  height: i32,
  qP: i32,
  bdpcm: Bdpcm,
): void {
  clearResidual(residual, width, height);
  placeLevels(residual, block);
  if (bdpcm == Bdpcm.Vertical) accumulateDownwards(residual, width, height);
  if (bdpcm == Bdpcm.Horizontal) {
    transposeBlock(transposedLevels, RESIDUAL_STRIDE, residual, RESIDUAL_STRIDE, height, width);
    accumulateDownwards(transposedLevels, height, width);
    transposeBlock(residual, RESIDUAL_STRIDE, transposedLevels, RESIDUAL_STRIDE, width, height);
  }
  scaleLevels(residual, width, height, qP);
}
