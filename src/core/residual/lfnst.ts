// The low-frequency non-separable transform, which spreads the first tile's coefficients over one tile or three.

import { FIRST_WIDE_MODE } from '../intra/intra-tables';
import { scratch } from '../memory/heap';
import { Table } from '../memory/table';
import { IntraMode } from '../records/coding-unit';
import { zipHigh16, zipLow16, zipLow64 } from '../simd/zip';
import { storeTileLines, TILE_BYTES, TILE_COLUMN_BYTES } from './coefficient-tiles';
import { lfnstTrSetIdx, lowFreqTransMatrix16, lowFreqTransMatrix48 } from './lfnst-tables';

/** The place in the diagonal scan of each coefficient of a tile. */
const scanPositions = changetype<Table<u8>>(memory.data<u8>([0, 3, 5, 11, 2, 7, 9, 14, 1, 6, 8, 13, 4, 10, 12, 15]));

/** The standard's v. */
const outputs = scratch(48 * 2);

/** Computes eight outputs. `pairs` has a bit for each pair of coefficients in the tile that is not all 0. @inline */
function multiplyEight(tile: usize, pairs: i32, matrix: usize, nTrS: i32): v128 {
  let low = i32x4.splat(64);
  let high = low;
  for (; pairs; pairs &= pairs - 1) {
    const index = ctz(pairs) << 1;
    const coefficients = v128.load32_splat(tile + <usize>(index << 1));
    const first = v128.load8x8_s(matrix + <usize>(<i32>scanPositions[index] * nTrS));
    const second = v128.load8x8_s(matrix + <usize>(<i32>scanPositions[index + 1] * nTrS));
    low = i32x4.add(low, i32x4.dot_i16x8_s(zipLow16(first, second), coefficients));
    high = i32x4.add(high, i32x4.dot_i16x8_s(zipHigh16(first, second), coefficients));
  }
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, 7), i32x4.shr_s(high, 7));
}

/** Makes a tile from four runs of four outputs, which are its lines or, if transposed, its columns. */
function storeTile(tile: usize, runs: usize, runStride: usize, isTransposed: bool): void {
  let upper = zipLow64(v128.load64_zero(runs), v128.load64_zero(runs + runStride));
  let lower = zipLow64(v128.load64_zero(runs + 2 * runStride), v128.load64_zero(runs + 3 * runStride));
  if (isTransposed) {
    const evenRuns = zipLow16(upper, lower);
    const oddRuns = zipHigh16(upper, lower);
    upper = zipLow16(evenRuns, oddRuns);
    lower = zipHigh16(evenRuns, oddRuns);
  }
  storeTileLines(tile, upper, lower);
}

/** @inline */
function nonZeroPairs(coefficients: v128): i32 {
  return i32x4.bitmask(i32x4.eq(coefficients, i32x4.splat(0))) ^ 15;
}

/** lowFreqTransMatrix: for each input, a byte for each output. @inline */
export function lfnstMatrix(isLarge: bool, mode: i32, lfnst_idx: i32): usize {
  const index = 2 * <i32>lfnstTrSetIdx[mode - FIRST_WIDE_MODE] + lfnst_idx - 1;
  return isLarge ? lowFreqTransMatrix48.at(index * 16 * 48) : lowFreqTransMatrix16.at(index * 16 * 16);
}

/** Transforms tiles in place, filling 8x8 coefficients if `isLarge`, else 4x4. `mode` is after wide-angle mapping. */
export function inverseLfnst(tiles: usize, isLarge: bool, mode: i32, lfnst_idx: i32): void {
  const nTrS = isLarge ? 48 : 16;
  const matrix = lfnstMatrix(isLarge, mode, lfnst_idx);
  const pairs = nonZeroPairs(v128.load(tiles)) | (nonZeroPairs(v128.load(tiles, 16)) << 4);
  for (let i: usize = 0; i < <usize>nTrS; i += 8) {
    v128.store(outputs + (i << 1), multiplyEight(tiles, pairs, matrix + i, nTrS));
  }

  const isTransposed = mode > IntraMode.Diagonal;
  storeTile(tiles, outputs, isLarge ? 16 : 8, isTransposed);
  if (!isLarge) return;
  storeTile(tiles + (isTransposed ? TILE_BYTES : TILE_COLUMN_BYTES), outputs + 8, 16, isTransposed);
  storeTile(tiles + (isTransposed ? TILE_COLUMN_BYTES : TILE_BYTES), outputs + 64, 8, isTransposed);
  v128.store(tiles + TILE_COLUMN_BYTES + TILE_BYTES, i16x8.splat(0));
  v128.store(tiles + TILE_COLUMN_BYTES + TILE_BYTES, i16x8.splat(0), 16);
}
