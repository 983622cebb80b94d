// The levels of the transform block being parsed, each at its place, from which its tiles of coefficients are made.
//
// A cell is a word: the level above 8 bits, a bit for QState being above 1, and the number of its sign among those
// that are read together. The plane has a border, and is all zeros between blocks.

import { picture } from '../context';
import { scratch } from '../memory/heap';
import { CoefficientTile, tileBytes, TransformBlock } from '../records/transform-unit';
import { splat16 } from '../simd/samples';
import { records } from './record-arena';

export const CELL_BYTES = 4;
export const PLANE_STRIDE = 36 * CELL_BYTES;
export const LEVEL_SHIFT = 8;
/** In a cell: dependent quantisation takes 1 off this level once it has doubled it. */
export const ROUNDS_DOWN = 16;
/** Above any level that a stream may have, and low enough that five cells can be added. */
export const MAX_LEVEL = 1 << 19;

const plane = scratch(36 * PLANE_STRIDE) + PLANE_STRIDE + 16;

// The tiles of the block so far, and the last column and line that they start at.
let firstTile: usize = 0;
let tilesEnd: usize = 0;
let tileCount = 0;
let extentX = 0;
let extentY = 0;

/** @inline */
export function cellOffset(x: i32, y: i32): usize {
  return <usize>(y * PLANE_STRIDE + x * CELL_BYTES);
}

/** @inline */
export function cellAt(x: i32, y: i32): usize {
  return plane + cellOffset(x, y);
}

/** Makes room for the tiles of a block. @inline */
export function beginTiles(maxCount: i32): void {
  tilesEnd = firstTile = records.reserve(<usize>maxCount * tileBytes(picture.isDeep));
  tileCount = extentX = extentY = 0;
}

/** TransCoeffLevel of four cells. Each byte of `signs` has the sign with its number in its top bit. @inline */
function signedLevels(cells: v128, signs: v128, doubling: i32): v128 {
  const roundsDown = i32x4.shr_s(i32x4.shl(cells, 27), 31);
  const magnitudes = i32x4.add(i32x4.shl(i32x4.shr_u(cells, LEVEL_SHIFT), doubling), roundsDown);
  const isNegative = i32x4.shr_s(v128.swizzle(signs, i32x4.shr_u(i32x4.shl(cells, 28), 4)), 31);
  return i32x4.sub(v128.xor(magnitudes, isNegative), isNegative);
}

const SIGN_SHIFTS = memory.data<u16>([1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768], 16);

/** @inline */
function addTile(x: i32, y: i32, signs: v128, doubling: i32): void {
  const corner = cellAt(x, y);
  const line0 = signedLevels(v128.load(corner), signs, doubling);
  const line1 = signedLevels(v128.load(corner, PLANE_STRIDE), signs, doubling);
  const line2 = signedLevels(v128.load(corner, 2 * PLANE_STRIDE), signs, doubling);
  const line3 = signedLevels(v128.load(corner, 3 * PLANE_STRIDE), signs, doubling);
  const tile = changetype<CoefficientTile>(tilesEnd);
  tile.x = <u16>x;
  tile.y = <u16>y;
  if (picture.isDeep) {
    v128.store(tile.levels, line0);
    v128.store(tile.levels, line1, 16);
    v128.store(tile.levels, line2, 32);
    v128.store(tile.levels, line3, 48);
  } else {
    v128.store(tile.levels, i16x8.narrow_i32x4_s(line0, line1));
    v128.store(tile.levels, i16x8.narrow_i32x4_s(line2, line3), 16);
  }
  tilesEnd += tileBytes(picture.isDeep);
  tileCount++;
  extentX = max(extentX, x);
  extentY = max(extentY, y);
}

/**
 * Adds the tiles that cover a sub-block, which is one tile wide or high at most. `signBits` has sign number 0 in bit 15,
 * and `doubling` is 1 under dependent quantisation.
 * @inline
 */
export function addTiles(x: i32, y: i32, log2Width: i32, log2Height: i32, signBits: i32, doubling: i32): void {
  const repeated = splat16(signBits);
  const signs = i8x16.narrow_i16x8_s(
    i16x8.mul(repeated, v128.load(SIGN_SHIFTS)),
    i16x8.mul(repeated, v128.load(SIGN_SHIFTS, 16)),
  );
  const across = log2Width > log2Height ? -1 : 0;
  let along = 0;
  do addTile((x & ~3) + (along & across), (y & ~3) + (along & ~across), signs, doubling);
  while ((along += 4) < 1 << max(log2Width, log2Height));
}

/** Gives the tiles to `block`, and clears the plane. @inline */
export function endTiles(block: TransformBlock): void {
  block.firstTile = firstTile;
  block.tileCount = <u16>tileCount;
  block.maxX = <u8>(extentX + 3);
  block.maxY = <u8>(extentY + 3);
  const zeros = i32x4.splat(0);
  for (let at = firstTile; at < tilesEnd; at += tileBytes(picture.isDeep)) {
    const corner = cellAt(changetype<CoefficientTile>(at).x, changetype<CoefficientTile>(at).y);
    v128.store(corner, zeros);
    v128.store(corner, zeros, PLANE_STRIDE);
    v128.store(corner, zeros, 2 * PLANE_STRIDE);
    v128.store(corner, zeros, 3 * PLANE_STRIDE);
  }
  records.commit(tilesEnd - firstTile);
}
