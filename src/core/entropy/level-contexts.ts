// ctxInc of sig_coeff_flag, par_level_flag and abs_level_gtx_flag, for all positions of a sub-block at once.
//
// Both come from sums over a position's template, capped and added to an offset for its diagonal. A vector holds each
// sum with the offset already in it, and a coefficient adds itself to the positions that watch it in one step.

import { Neighbour, SubblockShape } from './subblock-shape';

/** The two offsets by diagonal, for luma and then for chroma. Diagonals from 15 on are alike. */
// prettier-ignore
const OFFSETS = memory.data<u8>([
   8,  8,  4,  4,  4,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,
  16, 11, 11,  6,  6,  6,  6,  6,  6,  6,  1,  1,  1,  1,  1,  1,
  40, 40, 36, 36, 36, 36, 36, 36, 36, 36, 36, 36, 36, 36, 36, 36,
  27, 22, 22, 22, 22, 22, 22, 22, 22, 22, 22, 22, 22, 22, 22, 22,
], 16);

/** The block's last coefficient has contexts of its own. @inline */
export function lastCoefficientCtxInc(isChroma: bool): i32 {
  return isChroma ? 21 : 0;
}

/** Each position's diagonal in the block, capped. `corner` is that of the sub-block's first position. @inline */
export function diagonalsOf(shape: SubblockShape, corner: i32): v128 {
  return i8x16.min_u(i8x16.add(shape.diagonals, i8x16.splat(<i8>corner)), i8x16.splat(15));
}

/** @inline */
export function significanceOffsets(diagonals: v128, isChroma: bool): v128 {
  return v128.swizzle(v128.load(OFFSETS + ((<usize>isChroma) << 5)), diagonals);
}

/** @inline */
export function magnitudeOffsets(diagonals: v128, isChroma: bool): v128 {
  return v128.swizzle(v128.load(OFFSETS + ((<usize>isChroma) << 5), 16), diagonals);
}

/** ctxInc of sig_coeff_flag while QState is below 2, from locSumAbsPass1 plus twice the offset. @inline */
export function significanceCtxIncs(sums: v128, caps: v128): v128 {
  return i8x16.min_u(i8x16.avgr_u(sums, i8x16.splat(0)), caps);
}

/** What the sub-blocks to the right, below and between them add to each position's template. @inline */
export function sumOfNeighbours(shape: SubblockShape, right: v128, below: v128, diagonal: v128): v128 {
  const fromRight = i8x16.add(
    i8x16.add(pick(right, shape, Neighbour.Right, 0), pick(right, shape, Neighbour.Right, 1)),
    pick(right, shape, Neighbour.Right, 4),
  );
  const fromBelow = i8x16.add(
    i8x16.add(pick(below, shape, Neighbour.Below, 2), pick(below, shape, Neighbour.Below, 3)),
    pick(below, shape, Neighbour.Below, 4),
  );
  return i8x16.add(i8x16.add(fromRight, fromBelow), pick(diagonal, shape, Neighbour.Diagonal, 4));
}

/** @inline */
function pick(values: v128, shape: SubblockShape, neighbour: Neighbour, step: i32): v128 {
  return v128.swizzle(values, shape.sources(neighbour, step));
}
