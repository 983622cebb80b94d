// The derivation processes of transform block and coding sub-block boundaries, for luma.
// Cuts luma edges into runs that have one strength and one pair of filter lengths.

import { ctu, frame, picture, slice } from '../../context';
import { Motion, motionAt, motionOf } from '../../inter/motion';
import { Slice } from '../../job/slice';
import { scratch } from '../../memory/heap';
import { CodingUnit, PredMode } from '../../records/coding-unit';
import { lumaUnitAt } from '../../records/neighbours';
import { TransformUnit } from '../../records/transform-unit';
import { maxSamples, splat16 } from '../../simd/samples';
import { isVirtualBoundary } from '../boundaries';
import { across, along, transformUnitAt, vertical } from './direction';
import { LumaEdgeFilter } from './luma-filters';
import { filterHorizontalLumaEdge, filterVerticalLumaEdge } from './luma-kernels';
import { blockVectorsDiffer, changeableSides, hasIntraPrediction, motionDiffers, movesAlike } from './strength';
import { betaOf, lumaLevelQpOffset, tcOf } from './thresholds';

/** For the run at hand. Its lengths are set before `filterRun` is called. */
const filter = changetype<LumaEdgeFilter>(scratch(offsetof<LumaEdgeFilter>()));

function filterRun(p: CodingUnit, q: CodingUnit, edge: i32, start: i32, end: i32, bS: i32): void {
  const stride = frame.lumaStride;
  filter.sides = changeableSides(p, q);
  filter.maxSample = maxSamples(picture.BitDepth);
  const adaptsToLuma = picture.ladfIntervalCount != 0;
  const count = adaptsToLuma ? 4 : end - start;
  for (let position = start; position < end; position += count) {
    const address = frame.sample(0, across(edge, position), along(edge, position));
    let qP = (<i32>p.QpY + q.QpY + 1) >> 1;
    if (adaptsToLuma) qP += lumaLevelQpOffset(address, across(2, stride), along(2, stride));
    const tc = tcOf(qP, bS, slice.sh_luma_tc_offset_div2);
    if (tc == 0) continue;
    filter.tc = splat16(tc);
    filter.beta = splat16(betaOf(qP, slice.sh_luma_beta_offset_div2));
    if (vertical) filterVerticalLumaEdge(address, stride, count, filter);
    else filterHorizontalLumaEdge(address, stride, count, filter);
  }
}

/** Filters the parts of a run between inter blocks where their motion differs. */
function filterWhereMotionDiffers(p: CodingUnit, sliceP: Slice, q: CodingUnit, edge: i32, start: i32, end: i32): void {
  const sliceQ = slice;
  const count = motionOf(p.inter).subblocks | motionOf(q.inter).subblocks ? 4 : end - start;
  for (let position = start; position < end; position += count) {
    const motionP = motionAt(p.inter, across(edge - 1, position), along(edge - 1, position));
    const motionQ = motionAt(q.inter, across(edge, position), along(edge, position));
    if (!motionDiffers(motionP, sliceP, motionQ, sliceQ)) {
      if (start < position) filterRun(p, q, edge, start, position, 1);
      start = position + count;
    }
  }
  if (start < end) filterRun(p, q, edge, start, end, 1);
}

/** The filter length on a side whose transform block, like the one opposite, is more than 4 samples deep. @inline */
function lengthOfSide(unit: CodingUnit, size: i32): i32 {
  return size < 32 ? 3 : unit.hasSubblocks ? 5 : 7;
}

/**
 * Filters the left or top edge of a luma transform block; `sliceP` is the slice on its other side. Returns false if
 * it saw that the chroma at the edge needs no filter, as it mostly does not between inter blocks.
 */
export function filterLumaTransformEdge(q: CodingUnit, blockQ: TransformUnit, sliceP: Slice): bool {
  let mayFilterChroma = false;
  const edge = across(blockQ.x, blockQ.y);
  const sizeQ = across(blockQ.width, blockQ.height);
  let start = along(blockQ.x, blockQ.y);
  // Sub-partitions can be thinner than a segment. The first in each segment stands for the others.
  const blockEnd = start + max(along(blockQ.width, blockQ.height), 4);
  while (start < blockEnd) {
    const x = across(edge - 1, start);
    const y = along(edge - 1, start);
    const p = lumaUnitAt(x, y);
    const blockP = transformUnitAt(p, x, y);
    const end = min(along(blockP.x, blockP.y) + max(along(blockP.width, blockP.height), 4), blockEnd);

    if (((blockP.codedFlags | blockQ.codedFlags) >> 1) | p.treeType) mayFilterChroma = true;

    const sizeP = across(blockP.width, blockP.height);
    if (min(sizeP, sizeQ) <= 4) {
      filter.lengthP = filter.lengthQ = 1;
    } else {
      filter.lengthP = !vertical && edge == ctu.y ? 3 : lengthOfSide(p, sizeP);
      filter.lengthQ = lengthOfSide(q, sizeQ);
    }

    if (hasIntraPrediction(p) || hasIntraPrediction(q)) {
      mayFilterChroma = true;
      if (!(p.intra_bdpcm_luma_flag && q.intra_bdpcm_luma_flag)) filterRun(p, q, edge, start, end, 2);
    } else if (blockP.isCoded(0) || blockQ.isCoded(0) || p.predMode != q.predMode) {
      filterRun(p, q, edge, start, end, 1);
    } else if (q.predMode == PredMode.Inter) {
      const isSubblockEdge = q.hasSubblocks && ((edge - across(q.x, q.y)) & 7) == 0;
      if (p != q || isSubblockEdge) filterWhereMotionDiffers(p, sliceP, q, edge, start, end);
    } else if (q.predMode == PredMode.Ibc && blockVectorsDiffer(motionOf(p.inter), motionOf(q.inter))) {
      filterRun(p, q, edge, start, end, 1);
    }
    start = end;
  }
  return mayFilterChroma;
}

/** Filters the edges between a unit's 8x8 sub-blocks, except those that are transform edges too. */
export function filterSubblockEdges(unit: CodingUnit): void {
  const motion = motionOf(unit.inter);
  if (!motion.subblocks) return;
  const log2Size: i32 = motion.log2SubblockSize;
  const columns = (<i32>unit.width) >> log2Size;
  const origin = across(unit.x, unit.y);
  const size = across(unit.width, unit.height);
  const start = along(unit.x, unit.y);
  const end = start + along(unit.width, unit.height);
  // A bit for every 4 samples.
  let transformEdges: u64 = (<u64>1) << (size >> 2);
  for (let block: TransformUnit | null = unit.firstTransformUnit; block; block = block.next) {
    transformEdges |= (<u64>1) << ((across(block.x, block.y) - origin) >> 2);
  }
  for (let offset = 8; offset < size; offset += 8) {
    const nearby = <i32>(transformEdges >> ((offset >> 2) - 2));
    if (nearby & 0b00100 || isVirtualBoundary(vertical, origin + offset)) continue;
    const first = changetype<Motion>(motion.subblocks).plus((offset >> log2Size) * across(1, columns));
    if (movesAlike(first.plus(-across(1, columns)), first, along(1, columns), (end - start) >> log2Size)) continue;
    filter.lengthP = filter.lengthQ = nearby & 0b01010 ? 1 : nearby & 0b10001 ? 2 : 3;
    filterWhereMotionDiffers(unit, slice, unit, origin + offset, start, end);
  }
}
