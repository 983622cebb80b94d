// Scaled coefficients lie in tiles of 4x4, shaped for the 16-bit dot product. A tile is two vectors, one for its even
// lines and one for its odd ones. Each holds a pair of lines for the columns 0, 2, 1 and 3, in that order.

import { zipHigh16, zipLow16 } from '../simd/zip';

export const TILE_BYTES: usize = 32;
/** The eight tiles of the same columns follow each other. */
export const TILE_COLUMN_BYTES: usize = 8 * TILE_BYTES;
/** All 32x32 coefficients that a block can have. */
export const ALL_TILES_BYTES: usize = 8 * TILE_COLUMN_BYTES;

/** Where a coefficient lies. @inline */
export function tileOffset(x: i32, y: i32): usize {
  const column = ((x & 28) << 6) | ((x & 1) << 3) | ((x & 2) << 1);
  const line = ((y & 28) << 3) | ((y & 1) << 4) | (y & 2);
  return <usize>(column | line);
}

/** Zeroes the tiles that cover the coefficients up to a column and a line. @inline */
export function clearTiles(tiles: usize, maxX: i32, maxY: i32): void {
  for (let x = 0; x <= maxX; x += 4, tiles += TILE_COLUMN_BYTES) {
    for (let y = 0, tile = tiles; y <= maxY; y += 4, tile += TILE_BYTES) {
      v128.store(tile, i16x8.splat(0));
      v128.store(tile, i16x8.splat(0), 16);
    }
  }
}

/** @inline */
function exchangeMiddlePairs(pairs: v128): v128 {
  return v128.shuffle<i32>(pairs, pairs, 0, 2, 1, 3);
}

/** Makes a tile from its first two lines and its last two. @inline */
export function storeTileLines(tile: usize, upper: v128, lower: v128): void {
  v128.store(tile, exchangeMiddlePairs(zipLow16(upper, lower)));
  v128.store(tile, exchangeMiddlePairs(zipHigh16(upper, lower)), 16);
}
