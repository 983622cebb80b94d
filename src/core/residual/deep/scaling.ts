// The scaling process for transform coefficients above 10 bits, where a coefficient may take 19.

import { Table } from '../../memory/table';
import { CoefficientTile, tileBytes, TransformBlock } from '../../records/transform-unit';
import { levelScaleOf, scalingShift } from '../scaling';
import { FLAT_FACTOR, NO_MATRIX, tileFactors } from '../scaling-matrix';
import { Bdpcm } from '../transform-skip';
import { clipCoefficients, DEEP_STRIDE } from './coefficients';

/** Writes the levels of a block to their places, with zeros up to a column and line. */
export function placeDeepLevels(coefficients: usize, block: TransformBlock, maxX: i32, maxY: i32, range: i32): void {
  for (let y = 0, line = coefficients; y <= maxY; y++, line += DEEP_STRIDE) {
    for (let x = 0; x <= maxX; x += 4) v128.store(line + <usize>(x << 2), i32x4.splat(0));
  }
  for (let i = 0, at = block.firstTile; i < <i32>block.tileCount; i++, at += tileBytes(true)) {
    const tile = changetype<CoefficientTile>(at);
    const corner = coefficients + <usize>tile.y * DEEP_STRIDE + ((<usize>tile.x) << 2);
    for (let y: usize = 0; y < 4; y++) {
      v128.store(corner + y * DEEP_STRIDE, clipCoefficients(v128.load(tile.levels + (y << 4)), range));
    }
  }
}

/** Levels whose products would pass this are cut down first. What is left saturates at any shift that occurs. @inline */
function largestLevels(factors: v128): v128 {
  return i32x4.trunc_sat_f32x4_s(f32x4.div(f32x4.splat(1.5 * <f32>(1 << 30)), f32x4.convert_i32x4_s(factors)));
}

/** Scales four levels in place. `shift` is to the right, or if negative to the left. @inline */
function scaleFour(at: usize, factors: v128, largest: v128, shift: i32, range: i32): void {
  const products = i32x4.mul(i32x4.min_s(i32x4.max_s(v128.load(at), i32x4.neg(largest)), largest), factors);
  const right = max(shift, 0);
  const rounded = i32x4.shr_s(i32x4.add(products, i32x4.splat((1 << right) >> 1)), right);
  v128.store(at, clipCoefficients(i32x4.shl(clipCoefficients(rounded, range), right - shift), range));
}

/** Scales the placed levels of a transformed block. `range` is Log2TransformRange. */
export function scaleDeepCoefficients(
  coefficients: usize,
  block: TransformBlock,
  log2Width: i32,
  log2Height: i32,
  qP: i32,
  depQuant: i32,
  bitDepth: i32,
  range: i32,
  matrices: Table<u8>,
  dcValues: Table<u8>,
  matrixId: i32,
): void {
  const scale = i32x4.splat(levelScaleOf(log2Width, log2Height, qP + depQuant));
  const shift = scalingShift(log2Width + log2Height, qP + depQuant, depQuant, bitDepth, range);
  let factors = i32x4.shl(scale, ctz(FLAT_FACTOR));
  let largest = largestLevels(factors);
  let m = factors;
  for (let i = 0, at = block.firstTile; i < <i32>block.tileCount; i++, at += tileBytes(true)) {
    const tile = changetype<CoefficientTile>(at);
    const corner = coefficients + <usize>tile.y * DEEP_STRIDE + ((<usize>tile.x) << 2);
    if (matrixId != NO_MATRIX) m = tileFactors(matrices, dcValues, matrixId, tile.x, tile.y, log2Width, log2Height);
    for (let y: usize = 0; y < 4; y++) {
      if (matrixId != NO_MATRIX) {
        factors = i32x4.mul(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(m)), scale);
        largest = largestLevels(factors);
        m = i32x4.shuffle(m, m, 1, 2, 3, 0);
      }
      scaleFour(corner + y * DEEP_STRIDE, factors, largest, shift, range);
    }
  }
}

/** Turns the placed levels of a block whose transform is skipped into residuals, at `residual` with its `stride`. */
export function scaleDeepResiduals(
  residual: usize,
  stride: usize,
  coefficients: usize,
  width: i32,
  height: i32,
  qP: i32,
  bdpcm: Bdpcm,
  range: i32,
): void {
  const factors = i32x4.splat(levelScaleOf(0, 0, qP));
  const largest = largestLevels(factors);
  const limit = (1 << range) - 1;
  for (let y = 0, line = coefficients; y < height; y++, line += DEEP_STRIDE, residual += stride) {
    for (let at = line + 4; bdpcm == Bdpcm.Horizontal && at < line + <usize>(width << 2); at += 4) {
      store<i32>(at, max(min(load<i32>(at) + load<i32>(at - 4), limit), ~limit));
    }
    for (let x: usize = 0; x < <usize>width; x += 4) {
      const at = line + (x << 2);
      if (bdpcm == Bdpcm.Vertical && y + 1 < height) {
        v128.store(at, clipCoefficients(i32x4.add(v128.load(at), v128.load(at, DEEP_STRIDE)), range), DEEP_STRIDE);
      }
      scaleFour(at, factors, largest, 6 - qP / 6, range);
      v128.store64_lane(residual + (x << 1), i16x8.narrow_i32x4_s(v128.load(at), v128.load(at)), 0);
    }
  }
}
