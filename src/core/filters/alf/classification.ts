// The derivation process for ALF transpose and filter index for luma samples.
// Sorts 4x4 luma blocks into classes by the direction and strength of their gradients.

import { scratch } from '../../memory/heap';
import { splat16 } from '../../simd/samples';
import { add, distance, sub } from '../vectors';
import { WINDOW_STRIDE } from '../window-layout';
import { classifyDeep } from './deep-classes';

/** Bytes from one row of blocks to the next in the classes that `classifyBlocks` writes. */
export const CLASS_STRIDE = 32;
export const CLASSES_BYTES = 32 * CLASS_STRIDE;

// A block's gradients are summed over the 8x8 samples around it: four cells of a 4x4 grid that starts 2 samples up and
// to the left. A row of cells has a list of sums for each of the four directions.
const DIRECTION_BYTES = 80;
const CELL_ROW_BYTES = 4 * DIRECTION_BYTES;
const cells = scratch(33 * CELL_ROW_BYTES);

/** Gradients are taken on a chequerboard: the even samples of one line and the odd ones of the next. @inline */
function chequer(upper: v128, lower: v128): v128 {
  return v128.shuffle<i16>(upper, lower, 0, 9, 2, 11, 4, 13, 6, 15);
}

/** @inline */
function leftChequer(line: usize): v128 {
  return chequer(v128.load(line), v128.load(line, WINDOW_STRIDE));
}

/** @inline */
function middleChequer(line: usize): v128 {
  return chequer(v128.load(line, 2), v128.load(line, WINDOW_STRIDE + 2));
}

/** @inline */
function rightChequer(line: usize): v128 {
  return chequer(v128.load(line, 4), v128.load(line, WINDOW_STRIDE + 4));
}

/** Sums neighbouring lanes: four sums from `a`, then four from `b`. @inline */
function addPairs(a: v128, b: v128, ones: v128): v128 {
  return i16x8.narrow_i32x4_u(i32x4.dot_i16x8_s(a, ones), i32x4.dot_i16x8_s(b, ones));
}

/** @inline */
function storeCells(cell: usize, horizontal: v128, vertical: v128, falling: v128, rising: v128, ones: v128): void {
  const sums = addPairs(addPairs(horizontal, vertical, ones), addPairs(falling, rising, ones), ones);
  v128.store32_lane(cell, sums, 0);
  v128.store32_lane(cell + DIRECTION_BYTES, sums, 1);
  v128.store32_lane(cell + 2 * DIRECTION_BYTES, sums, 2);
  v128.store32_lane(cell + 3 * DIRECTION_BYTES, sums, 3);
}

/** Fills two cells that the line buffer boundary cuts down to the two lines below `corner`. */
function sumHalfCells(cell: usize, corner: usize): void {
  const line = corner + WINDOW_STRIDE;
  const below = line + WINDOW_STRIDE;
  const twice = i16x8.shl(middleChequer(line), 1);
  const horizontal = distance(twice, add(leftChequer(line), rightChequer(line)));
  const vertical = distance(twice, add(middleChequer(corner), middleChequer(below)));
  const falling = distance(twice, add(leftChequer(corner), rightChequer(below)));
  const rising = distance(twice, add(rightChequer(corner), leftChequer(below)));
  storeCells(cell, horizontal, vertical, falling, rising, splat16(1));
}

/** Fills one or more rows of two columns of cells. `corner` is one sample above and to the left of the first. */
function sumCells(cell: usize, corner: usize, rows: i32): void {
  const ones = splat16(1);
  let upLeft = leftChequer(corner);
  let up = middleChequer(corner);
  let upRight = rightChequer(corner);
  do {
    const left2 = v128.load(corner, 2 * WINDOW_STRIDE);
    const middle2 = v128.load(corner, 2 * WINDOW_STRIDE + 2);
    const right2 = v128.load(corner, 2 * WINDOW_STRIDE + 4);
    let twice = i16x8.shl(chequer(v128.load(corner, WINDOW_STRIDE + 2), middle2), 1);
    let horizontal = distance(
      twice,
      add(chequer(v128.load(corner, WINDOW_STRIDE), left2), chequer(v128.load(corner, WINDOW_STRIDE + 4), right2)),
    );
    const left3 = v128.load(corner, 3 * WINDOW_STRIDE);
    const middle3 = v128.load(corner, 3 * WINDOW_STRIDE + 2);
    const right3 = v128.load(corner, 3 * WINDOW_STRIDE + 4);
    const left = chequer(left2, left3);
    const middle = chequer(middle2, middle3);
    const right = chequer(right2, right3);
    let vertical = distance(twice, add(up, middle));
    let falling = distance(twice, add(upLeft, right));
    let rising = distance(twice, add(upRight, left));

    const left4 = v128.load(corner, 4 * WINDOW_STRIDE);
    const middle4 = v128.load(corner, 4 * WINDOW_STRIDE + 2);
    const right4 = v128.load(corner, 4 * WINDOW_STRIDE + 4);
    twice = i16x8.shl(chequer(middle3, middle4), 1);
    horizontal = add(horizontal, distance(twice, add(chequer(left3, left4), chequer(right3, right4))));
    upLeft = chequer(left4, v128.load(corner, 5 * WINDOW_STRIDE));
    up = chequer(middle4, v128.load(corner, 5 * WINDOW_STRIDE + 2));
    upRight = chequer(right4, v128.load(corner, 5 * WINDOW_STRIDE + 4));
    vertical = add(vertical, distance(twice, add(middle, up)));
    falling = add(falling, distance(twice, add(left, upRight)));
    rising = add(rising, distance(twice, add(right, upLeft)));
    storeCells(cell, horizontal, vertical, falling, rising, ones);
    cell += CELL_ROW_BYTES;
    corner += 4 * WINDOW_STRIDE;
  } while (--rows);
}

/** One direction's sums for eight blocks. Up to 10 bits, they fit 16 unsigned bits. @inline */
function blockSums(cell: usize): v128 {
  const upper = add(v128.load(cell), v128.load(cell, 2));
  return add(upper, add(v128.load(cell, CELL_ROW_BYTES), v128.load(cell, CELL_ROW_BYTES + 2)));
}

/** The same for four blocks, in 32-bit lanes. @inline */
function deepBlockSums(cell: usize): v128 {
  const upper = i32x4.add(v128.load16x4_u(cell), v128.load16x4_u(cell, 2));
  return i32x4.add(upper, i32x4.add(v128.load16x4_u(cell, CELL_ROW_BYTES), v128.load16x4_u(cell, CELL_ROW_BYTES + 2)));
}

function classifyDeepRow(
  classes: usize,
  cell: usize,
  blocks: i32,
  needsClass: bool,
  scale: i32,
  activityShift: i32,
): void {
  for (let block = 0; block < blocks; block += 4, cell += 8) {
    const indices = classifyDeep(
      deepBlockSums(cell),
      deepBlockSums(cell + DIRECTION_BYTES),
      deepBlockSums(cell + 2 * DIRECTION_BYTES),
      deepBlockSums(cell + 3 * DIRECTION_BYTES),
      scale,
      activityShift,
    );
    const words = i16x8.narrow_i32x4_u(indices, indices);
    const four = i32x4.extract_lane(i8x16.narrow_i16x8_u(words, words), 0);
    store<i32>(classes + block, needsClass ? four : four & 0x03030303);
  }
}

/** Whether a * b <= c * d, all unsigned. @inline */
function productAtMost(a: v128, b: v128, c: v128, d: v128): v128 {
  const low = i32x4.le_u(i32x4.extmul_low_i16x8_u(a, b), i32x4.extmul_low_i16x8_u(c, d));
  const high = i32x4.le_u(i32x4.extmul_high_i16x8_u(a, b), i32x4.extmul_high_i16x8_u(c, d));
  return i16x8.narrow_i32x4_s(low, high);
}

/** 4 * filtIdx + transposeIdx of eight blocks. The sum of gradients times `scale`, shifted, is their activity. @inline */
function classify(cell: usize, needsClass: bool, scale: v128, activityShift: i32): v128 {
  const sumH = blockSums(cell);
  const sumV = blockSums(cell + DIRECTION_BYTES);
  const sumD0 = blockSums(cell + 2 * DIRECTION_BYTES);
  const sumD1 = blockSums(cell + 3 * DIRECTION_BYTES);
  const hv1 = i16x8.max_u(sumH, sumV);
  const hv0 = i16x8.min_u(sumH, sumV);
  const d1 = i16x8.max_u(sumD0, sumD1);
  const d0 = i16x8.min_u(sumD0, sumD1);
  // A comparison gives -1 where it holds, so these counts are negated.
  const transposeIdx = add(i16x8.eq(hv1, sumH), i16x8.shl(i16x8.eq(d1, sumD1), 1));
  if (!needsClass) return i16x8.neg(transposeIdx);

  const activity = i16x8.shr_u(
    i16x8.mul(i16x8.min_u(i16x8.add_sat_u(sumH, sumV), splat16(8192)), scale),
    activityShift,
  );
  const avgVar = add(
    add(i16x8.gt_s(activity, splat16(0)), i16x8.gt_s(activity, splat16(1))),
    add(i16x8.gt_s(activity, splat16(6)), i16x8.gt_s(activity, splat16(14))),
  );

  const isUpright = productAtMost(d1, hv0, hv1, d0);
  const hvd1 = v128.bitselect(hv1, d1, isUpright);
  const hvd0 = v128.bitselect(hv0, d0, isUpright);
  const twice = i16x8.add_sat_u(hvd0, hvd0);
  const isStrong = i16x8.gt_u(hvd1, i16x8.add_sat_u(i16x8.add_sat_u(twice, twice), i16x8.shr_u(hvd0, 1)));
  const isDirected = i16x8.gt_u(hvd1, twice);
  const direction = v128.and(add(add(isDirected, isStrong), add(isUpright, isUpright)), isDirected);
  const filtIdx = add(avgVar, add(i16x8.shl(direction, 2), direction));
  return sub(i16x8.neg(transposeIdx), i16x8.shl(filtIdx, 2));
}

/**
 * Writes a byte, 4 * filtIdx + transposeIdx, for each block of an area of a window. `cutTop` and `cutBottom` say that
 * the area ends at the line buffer boundary; the window must then repeat its last line once beyond it. Without
 * `needsClass`, filtIdx is left at 0.
 */
export function classifyBlocks(
  classes: usize,
  source: usize,
  width: i32,
  height: i32,
  cutTop: bool,
  cutBottom: bool,
  needsClass: bool,
  bitDepth: i32,
): void {
  const rows = height >> 2;
  const firstWhole = <i32>cutTop;
  for (let x = 0; x <= width; x += 8) {
    const cell = cells + (x >> 1);
    const corner = source + (x << 1) - 3 * WINDOW_STRIDE - 6;
    if (cutTop) sumHalfCells(cell, corner + 2 * WINDOW_STRIDE);
    sumCells(
      cell + firstWhole * CELL_ROW_BYTES,
      corner + firstWhole * 4 * WINDOW_STRIDE,
      rows + 1 - firstWhole - <i32>cutBottom,
    );
    if (cutBottom) sumHalfCells(cell + rows * CELL_ROW_BYTES, corner + height * WINDOW_STRIDE);
  }
  for (let row = 0; row < rows; row++, classes += CLASS_STRIDE) {
    const scale = (cutTop && row == 0) || (cutBottom && row == rows - 1) ? 3 : 2;
    const cellRow = cells + row * CELL_ROW_BYTES;
    if (bitDepth > 10) {
      classifyDeepRow(classes, cellRow, width >> 2, needsClass, scale, bitDepth - 1);
      continue;
    }
    for (let block = 0; block < width >> 2; block += 8) {
      const indices = classify(cellRow + (block << 1), needsClass, splat16(scale), bitDepth - 1);
      v128.store64_lane(classes + block, i8x16.narrow_i16x8_u(indices, indices), 0);
    }
  }
}
