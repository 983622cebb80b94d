// scaling_list_data(), and the derivation of ScalingMatrixRec.

import { type BitReader, ensure } from './bit-reader.js';
import type { ScalingListAps } from './syntax/aps.js';
import type { Sps } from './syntax/sps.js';

const MATRICES = 28;
/** The first id for blocks of 16x16 and up, whose matrices have a DC value of their own. */
export const FIRST_ID_WITH_DC = 14;
/** The first id for 64x64 blocks. */
const FIRST_ID_OF_64 = 26;
/** What a matrix that is not predicted is a difference from. */
export const UNPREDICTED = 8;
/** The value that leaves quantisation as it is. */
const FLAT = 16;

const isLuma = (id: number): boolean => id % 3 === 2 || id === MATRICES - 1;

/** Whether a position in the 8x8 matrix for 64x64 blocks is not sent, as the coefficients there are always zero. */
export const isZeroedOut = (at: number): boolean => at % 8 >= 4 && at >= 32;

/** The raster positions of a square block in up-right diagonal order. */
export function diagonalScan(size: number): number[] {
  const scan: number[] = [];
  for (let diagonal = 0; diagonal < 2 * size - 1; diagonal++) {
    for (let y = Math.min(diagonal, size - 1); y >= 0 && diagonal - y < size; y--) scan.push(y * size + diagonal - y);
  }
  return scan;
}

/** Reads scaling_list_data() and rebuilds the matrices at the size at which they are sent. */
export function readScalingListData(reader: BitReader, hasChroma: number): ScalingListAps {
  const ScalingMatrixRec: Uint8Array[] = [];
  const ScalingMatrixDcRec = new Uint8Array(MATRICES - FIRST_ID_WITH_DC);
  for (let id = 0; id < MATRICES; id++) {
    const [size, firstOfSize] = id < 2 ? [2, 0] : id < 8 ? [4, 2] : [8, 8];
    const isSent = hasChroma || isLuma(id);
    const isCopy = !isSent || reader.flag();
    const isPredicted = isCopy || reader.flag();
    const distance =
      isSent && isPredicted && id > firstOfSize ? reader.ue('scaling_list_pred_id_delta', id - firstOfSize) : 0;

    // Bytes wrap as the standard's sums do.
    const matrix = new Uint8Array(size * size).fill(isPredicted ? FLAT : UNPREDICTED);
    if (distance) matrix.set(ScalingMatrixRec[id - distance]);
    const sourceHasDc = distance && id - distance >= FIRST_ID_WITH_DC;
    let dc = sourceHasDc ? ScalingMatrixDcRec[id - distance - FIRST_ID_WITH_DC] : matrix[0];
    if (!isCopy) {
      let sum = id >= FIRST_ID_WITH_DC ? reader.se('scaling_list_dc_coef', -254, 254) : 0;
      dc += sum;
      for (const at of diagonalScan(size)) {
        if (id < FIRST_ID_OF_64 || !isZeroedOut(at)) sum += reader.se('scaling_list_delta_coef', -128, 127);
        matrix[at] += sum;
      }
    }
    ScalingMatrixRec.push(matrix);
    if (id >= FIRST_ID_WITH_DC) ScalingMatrixDcRec[id - FIRST_ID_WITH_DC] = dc;
  }
  return { ScalingMatrixRec, ScalingMatrixDcRec };
}

/** Throws if a matrix that pictures under this SPS can use holds a zero. */
export function checkScalingList({ ScalingMatrixRec, ScalingMatrixDcRec }: ScalingListAps, sps: Sps): void {
  ScalingMatrixRec.forEach((matrix, id) => {
    const isUsable = isLuma(id) ? id < FIRST_ID_OF_64 || sps.MaxTbLog2SizeY === 6 : sps.sps_chroma_format_idc;
    const hasZero =
      ScalingMatrixDcRec[id - FIRST_ID_WITH_DC] === 0 ||
      matrix.some((factor, at) => !factor && (id < FIRST_ID_OF_64 || !isZeroedOut(at)));
    ensure(!isUsable || !hasZero, 'A scaling matrix holds a zero');
  });
}
