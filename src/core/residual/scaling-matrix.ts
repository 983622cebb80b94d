// Quantisation matrices are sent at 8x8 at most. Those of larger and of oblong blocks are rebuilt by replication,
// here one tile at a time, since few tiles of a block have coefficients.

import { scratch } from '../memory/heap';
import { Table } from '../memory/table';

/** The factor of every coefficient when no matrix applies. */
export const FLAT_FACTOR = 16;
/** Stands for a matrix id when every factor is FLAT_FACTOR. */
export const NO_MATRIX = -1;
/** Matrices from this id on, those of 16x16 and more, have a DC value of their own. */
const FIRST_ID_WITH_DC = 14;

/** Which of the 28 matrices a block takes. Intra block copy counts as inter. @inline */
export function scalingMatrixId(isIntra: bool, cIdx: i32, log2Width: i32, log2Height: i32): i32 {
  const log2Size = max(log2Width, log2Height);
  if (log2Size == 1) return cIdx - 1;
  if (log2Size == 6 && cIdx == 0) return isIntra ? 26 : 27;
  return 2 + (min(log2Size, 5) - 2) * 6 + (isIntra ? 0 : 3) + cIdx;
}

/** m[x][y], from the picture's ScalingMatrixRec and ScalingMatrixDcRec. @inline */
export function scalingFactor(
  matrices: Table<u8>,
  dcValues: Table<u8>,
  id: i32,
  x: i32,
  y: i32,
  log2Width: i32,
  log2Height: i32,
): i32 {
  if (id >= FIRST_ID_WITH_DC && (x | y) == 0) return dcValues[id - FIRST_ID_WITH_DC];
  const log2MatrixSize = id < 2 ? 1 : id < 8 ? 2 : 3;
  const i = (x << log2MatrixSize) >> log2Width;
  const j = (y << log2MatrixSize) >> log2Height;
  return matrices[(id << 6) + (j << log2MatrixSize) + i];
}

const factors = scratch(16);

/** m of the 4x4 coefficients from (x, y) on, line by line. Those outside a narrow block repeat its edge. */
export function tileFactors(
  matrices: Table<u8>,
  dcValues: Table<u8>,
  id: i32,
  x: i32,
  y: i32,
  log2Width: i32,
  log2Height: i32,
): v128 {
  for (let i = 0; i < 16; i++) {
    const column = min(x + (i & 3), (1 << log2Width) - 1);
    const line = min(y + (i >> 2), (1 << log2Height) - 1);
    store<u8>(factors + i, scalingFactor(matrices, dcValues, id, column, line, log2Width, log2Height));
  }
  return v128.load(factors);
}
