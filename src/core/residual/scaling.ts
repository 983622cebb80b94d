// The scaling process for the coefficients of a transformed block.

import { Table } from '../memory/table';
import { CoefficientTile, tileBytes, TransformBlock } from '../records/transform-unit';
import { splat16 } from '../simd/samples';
import { storeTileLines, tileOffset } from './coefficient-tiles';
import { levelScale } from './residual-tables';
import { FLAT_FACTOR, NO_MATRIX, tileFactors } from './scaling-matrix';

/** levelScale for a block. @inline */
export function levelScaleOf(log2Width: i32, log2Height: i32, qP: u32): i32 {
  return levelScale[((log2Width + log2Height) & 1) * 6 + (qP % 6)];
}

/**
 * How far a level times m and levelScale is shifted right: bdShift, less the left shift by qP / 6. It can be negative.
 * Under dependent quantisation `qP` is 1 more than the block's.
 * @inline
 */
export function scalingShift(log2Area: i32, qP: u32, depQuant: i32, bitDepth: i32, Log2TransformRange: i32): i32 {
  return bitDepth + ((log2Area + 1) >> 1) + 10 - Log2TransformRange + depQuant - <i32>(qP / 6);
}

/** Shifts products by `shift`, rounding if that is to the right, and saturates them. @inline */
function scaleEight(levels: v128, factors: v128, shift: i32): v128 {
  const low = i32x4.extmul_low_i16x8_s(levels, factors);
  const high = i32x4.extmul_high_i16x8_s(levels, factors);
  const right = max(shift, 0);
  const rounding = i32x4.splat((1 << right) >> 1);
  const shifted = i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(low, rounding), right),
    i32x4.shr_s(i32x4.add(high, rounding), right),
  );
  const gain = splat16(1 << (right - shift));
  return i16x8.narrow_i32x4_s(i32x4.extmul_low_i16x8_s(shifted, gain), i32x4.extmul_high_i16x8_s(shifted, gain));
}

/** Scales a block's levels of 16 bits into tiles that are zeroed. @inline */
export function scaleCoefficients(
  tiles: usize,
  block: TransformBlock,
  log2Width: i32,
  log2Height: i32,
  qP: i32,
  depQuant: i32,
  bitDepth: i32,
  matrices: Table<u8>,
  dcValues: Table<u8>,
  matrixId: i32,
): void {
  const scale = splat16(levelScaleOf(log2Width, log2Height, qP + depQuant));
  const shift = scalingShift(log2Width + log2Height, qP + depQuant, depQuant, bitDepth, 15);
  let upper = i16x8.shl(scale, ctz(FLAT_FACTOR));
  let lower = upper;
  const end = block.firstTile + <usize>block.tileCount * tileBytes(false);
  for (let at = block.firstTile; at < end; at += tileBytes(false)) {
    const tile = changetype<CoefficientTile>(at);
    if (matrixId != NO_MATRIX) {
      const m = tileFactors(matrices, dcValues, matrixId, tile.x, tile.y, log2Width, log2Height);
      upper = i16x8.mul(i16x8.extend_low_i8x16_u(m), scale);
      lower = i16x8.mul(i16x8.extend_high_i8x16_u(m), scale);
    }
    storeTileLines(
      tiles + tileOffset(tile.x, tile.y),
      scaleEight(v128.load(tile.levels), upper, shift),
      scaleEight(v128.load(tile.levels, 16), lower, shift),
    );
  }
}
