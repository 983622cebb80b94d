// The up-right diagonal scan order array initialisation process. A position is `y << 8 | x`.

import { Table, table } from '../memory/table';

/** Each side is 1 to 16, and no scan has more than 64 positions. */
const SIDES = 5;
const MAX_POSITIONS = 64;
const POSITIONS = memory.data(SIDES * SIDES * MAX_POSITIONS * 2, 16);
const INDICES = memory.data(SIDES * SIDES * MAX_POSITIONS, 16);

/** @inline */
export function scanX(position: i32): i32 {
  return position & 0xff;
}

/** @inline */
export function scanY(position: i32): i32 {
  return position >> 8;
}

/** The bit of the sub-block at a position, in a word of sb_coded_flag with eight bits to a line. @inline */
export function subblockBit(position: i32): u64 {
  return (<u64>1) << (8 * scanY(position) + scanX(position));
}

/** DiagScanOrder: positions by scan index. @inline */
export function diagonalScan(log2Width: i32, log2Height: i32): Table<u16> {
  return table<u16>(POSITIONS + <usize>((log2Width * SIDES + log2Height) * MAX_POSITIONS * 2));
}

/** Scan indices in raster order. @inline */
function scanIndices(log2Width: i32, log2Height: i32): Table<u8> {
  return table<u8>(INDICES + <usize>((log2Width * SIDES + log2Height) * MAX_POSITIONS));
}

/** @inline */
export function scanIndexOf(log2Width: i32, log2Height: i32, x: i32, y: i32): i32 {
  return scanIndices(log2Width, log2Height)[(y << log2Width) + x];
}

/** Log2 of one side of a transform block's sub-blocks, which hold 16 coefficients wherever the block has that many. @inline */
export function log2SubblockSide(log2Side: i32, log2OtherSide: i32): i32 {
  if (log2Side + log2OtherSide <= 3) return 1;
  return log2Side < 2 ? log2Side : 4 - min(log2OtherSide, 2);
}

function buildScan(log2Width: i32, log2Height: i32): void {
  const width = 1 << log2Width;
  const height = 1 << log2Height;
  let index = 0;
  for (let diagonal = 0; diagonal < width + height - 1; diagonal++) {
    for (let y = min(diagonal, height - 1); y >= 0 && diagonal - y < width; y--) {
      const x = diagonal - y;
      diagonalScan(log2Width, log2Height)[index] = <u16>((y << 8) | x);
      scanIndices(log2Width, log2Height)[y * width + x] = <u8>index;
      index++;
    }
  }
}

for (let log2Width = 0; log2Width < SIDES; log2Width++) {
  for (let log2Height = 0; log2Height < SIDES && log2Width + log2Height <= 6; log2Height++) {
    buildScan(log2Width, log2Height);
  }
}
