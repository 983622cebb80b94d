// WebAssembly has no prefetch instruction. But a loop that does nothing except load has many cache misses under way at
// once, where a filter's loop has only a few. A load may trap, so no compiler drops it for being unused.

import { picture } from '../../context';
import { Frame } from '../../job/frame';
import { InterUnit } from '../../records/coding-unit';
import { motionOf } from '../motion';
import { isScaled } from '../reference-scaling';

const CACHE_LINE = 64;
/** Luma samples around a block that are loaded with it. */
const REACH = 4;

/** `lines` is even. Going along the lines is faster than going down the columns. @inline */
function preloadPlane(first: usize, stride: usize, width: i32, lines: i32): void {
  const bytes = <usize>(width << 1) + (first & (CACHE_LINE - 1));
  let line = first & ~(CACHE_LINE - 1);
  const bottom = line + <usize>lines * stride;
  do {
    let at = line;
    do {
      load<i32>(at);
      load<i32>(at + stride);
    } while ((at += CACHE_LINE) < line + bytes);
  } while ((line += 2 * stride) < bottom);
}

/** Brings an area of all planes into the cache. It is given in luma samples, and its height is a multiple of 4. */
export function preloadArea(source: Frame, x: i32, y: i32, width: i32, height: i32): void {
  x = max(min(x, source.width + REACH - width), -REACH);
  y = max(min(y, source.height + REACH - height), -REACH);
  preloadPlane(source.sample(0, x, y), source.lumaStride, width, height);
  if (picture.sps_chroma_format_idc) {
    const sx: i32 = picture.chromaShiftX;
    const sy: i32 = picture.chromaShiftY;
    preloadPlane(source.sample(1, x >> sx, y >> sy), source.chromaStride, width >> sx, height >> sy);
    preloadPlane(source.sample(2, x >> sx, y >> sy), source.chromaStride, width >> sx, height >> sy);
  }
}

/** Brings into the cache about what a unit will read from its references. */
export function preload(unit: InterUnit): void {
  const motion = motionOf(unit);
  const lastList = motion.repeatsItself ? 0 : motion.lastList;
  for (let list = motion.firstList; list <= lastList; list++) {
    if (isScaled(motion.reference(list))) continue;
    const x = <i32>unit.x + (motion.mvX(list) >> 4) - REACH;
    const y = <i32>unit.y + (motion.mvY(list) >> 4) - REACH;
    preloadArea(motion.reference(list).frame, x, y, <i32>unit.width + 2 * REACH, <i32>unit.height + 2 * REACH);
  }
}
