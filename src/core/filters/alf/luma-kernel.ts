// ALF's coding tree block filtering process for luma samples.
// Each 4x4 luma block has its own filter. So that a vector holds samples of one block only, lines are first
// interleaved with the line below: any 4x2 samples are then one load.

import { scratch } from '../../memory/heap';
import { Table } from '../../memory/table';
import { maxSamples, splat16 } from '../../simd/samples';
import { zipHigh16, zipLow16 } from '../../simd/zip';
import { WINDOW_BORDER, WINDOW_STRIDE } from '../window-layout';
import { CLASS_STRIDE } from './classification';
import { LumaFilterSet, sortedTapsOf } from './luma-filter-set';
import { measureRoughness, RowRoughness } from './roughness';
import { filterSmoothBlock } from './smooth-block';
import { Damped, DIAMOND_LINES, filterSamples, PAIR_COLUMN, PAIR_STRIDE, Shape } from './weighted-sum';

/** Lines that are interleaved at a time: few enough to stay in the first-level cache. */
const STRIP_HEIGHT = 32;
/** Lines that a filter reaches up and down. */
const REACH = DIAMOND_LINES >> 1;
const pairs = scratch((STRIP_HEIGHT + 2 * REACH) * PAIR_STRIDE);
const roughness = scratch(32 * offsetof<RowRoughness>());

/** What the functions below share about the area being filtered. */
let stride = 0;
let width = 0;
let bitDepth = 0;
let filters = changetype<Table<usize>>(0);

/** @inline */
function interleave(line: i32, upper: usize, lower: usize): void {
  let target = pairs + line * PAIR_STRIDE;
  const end = target + (width + 2 * WINDOW_BORDER) * PAIR_COLUMN;
  upper -= WINDOW_BORDER << 1;
  lower -= WINDOW_BORDER << 1;
  do {
    const a = v128.load(upper);
    const b = v128.load(lower);
    v128.store(target, zipLow16(a, b));
    v128.store(target, zipHigh16(a, b), 16);
    upper += 16;
    lower += 16;
    target += 32;
  } while (target < end);
}

/** Filters the blocks of a row that have a bit in `blocks`. Their diamonds start at line `y` of the pairs. @inline */
function filterBlocks(target: usize, y: i32, blocks: u32, classes: usize, shape: Shape, damped: Damped): void {
  if (!blocks) return;
  const rounding = splat16(64);
  const maxSample = maxSamples(bitDepth);
  const centres = pairs + (y + REACH) * PAIR_STRIDE + WINDOW_BORDER * PAIR_COLUMN;
  do {
    const x = ctz(blocks) << 2;
    const filter = sortedTapsOf(filters[load<u8>(classes + ctz(blocks))]);
    filterSamples(target + (x << 1), stride, centres + x * PAIR_COLUMN, shape, filter, damped, rounding, maxSample);
    blocks &= blocks - 1;
  } while (blocks);
}

function filterRoughBlocks(target: usize, y: i32, blocks: u32, classes: usize): void {
  filterBlocks(target, y, blocks, classes, Shape.Block, Damped.None);
}

function filterSmoothBlocks(target: usize, y: i32, blocks: u32, classes: usize, clipsFirstGroup: bool): void {
  if (!blocks) return;
  const rounding = splat16(64);
  const maxSample = maxSamples(bitDepth);
  const corners = pairs + y * PAIR_STRIDE + (WINDOW_BORDER - REACH) * PAIR_COLUMN;
  do {
    const x = ctz(blocks) << 2;
    const filter = filters[load<u8>(classes + ctz(blocks))];
    filterSmoothBlock(
      target + (x << 1),
      stride,
      corners + x * PAIR_COLUMN,
      filter,
      clipsFirstGroup,
      rounding,
      maxSample,
    );
    blocks &= blocks - 1;
  } while (blocks);
}

/** Filters the row of blocks just below the line buffer boundary (`Damped.First`) or just above it (`Damped.Last`). */
function filterBoundaryRow(target: usize, source: usize, classes: usize, row: RowRoughness, damped: Damped): void {
  // Each line reaches only as far, both ways, as it is from the boundary, so the two halves share no pairs of lines.
  for (let i = 0; i < 2 * DIAMOND_LINES; i++) {
    const y = i < DIAMOND_LINES ? 0 : 2;
    const dy = i - (y ? DIAMOND_LINES : 0) - REACH;
    const upperReach = damped == Damped.First ? y : 3 - y;
    const lowerReach = damped == Damped.First ? y + 1 : 2 - y;
    const upper = source + (y + min(max(dy, -upperReach), upperReach)) * WINDOW_STRIDE;
    const lower = source + (y + 1 + min(max(dy, -lowerReach), lowerReach)) * WINDOW_STRIDE;
    interleave(i, upper, lower);
  }
  filterBlocks(target, 0, row.uneven, classes, Shape.BoundaryBlock, damped);
}

function filterStrip(target: usize, source: usize, height: i32, classes: usize, row: RowRoughness): void {
  for (let i = 0; i < height + 2 * REACH - 1; i++) {
    const upper = source + (i - REACH) * WINDOW_STRIDE;
    interleave(i, upper, upper + WINDOW_STRIDE);
  }
  for (let y = 0; y < height; y += 4, target += stride << 2, classes += CLASS_STRIDE, row = row.plus(1)) {
    filterSmoothBlocks(target, y, row.uneven & ~row.mild, classes, false);
    filterSmoothBlocks(target, y, row.mild & ~row.rough, classes, true);
    filterRoughBlocks(target, y, row.rough, classes);
  }
}

/**
 * Filters an area of a window that `classifyBlocks` has classified. `target` must hold the same samples already, as
 * blocks that no filter would change are passed over.
 */
export function filterLuma(
  target: usize,
  targetStride: i32,
  source: usize,
  areaWidth: i32,
  height: i32,
  cutTop: bool,
  cutBottom: bool,
  classes: usize,
  set: LumaFilterSet,
  sampleBitDepth: i32,
): void {
  stride = targetStride;
  width = areaWidth;
  bitDepth = sampleBitDepth;
  filters = set.filters;
  const rows = changetype<RowRoughness>(roughness);
  measureRoughness(rows, source, width, height, set.linearRange, set.mildRange);
  const stripsEnd = cutBottom ? height - 4 : height;
  let y = 0;
  while (y < height) {
    const damped = cutTop && y == 0 ? Damped.First : y == stripsEnd ? Damped.Last : Damped.None;
    const lines = damped ? 4 : min(STRIP_HEIGHT, stripsEnd - y);
    if (damped) filterBoundaryRow(target, source, classes, rows.plus(y >> 2), damped);
    else filterStrip(target, source, lines, classes, rows.plus(y >> 2));
    y += lines;
    target += lines * stride;
    source += lines * WINDOW_STRIDE;
    classes += (lines >> 2) * CLASS_STRIDE;
  }
}
