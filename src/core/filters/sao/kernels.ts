// SAO's CTB modification process.
// Both kernels read a window. Beside a virtual boundary, chroma can end in half a vector.

import { SaoParameters } from '../../records/ctu';
import { clipSamples, maxSamples, splat16, storeSamples } from '../../simd/samples';
import { sideBit } from '../sides';
import { add, sub } from '../vectors';
import { WINDOW_STRIDE } from '../window-layout';

/** Adds to each sample the signed byte of `offsets` that the low byte of its lane in `indices` names. @inline */
function addOffsets(samples: v128, offsets: v128, indices: v128, maxSample: v128): v128 {
  const offset = i16x8.shr_s(i16x8.shl(i8x16.swizzle(offsets, indices), 8), 8);
  return clipSamples(add(samples, offset), maxSample);
}

/** @inline */
function fourOffsets(sao: SaoParameters): v128 {
  return v128.load32_zero(changetype<usize>(sao) + offsetof<SaoParameters>('offset1'));
}

export function applyBandOffset(
  target: usize,
  stride: i32,
  source: usize,
  width: i32,
  height: i32,
  sao: SaoParameters,
  bitDepth: i32,
): void {
  const offsets = fourOffsets(sao);
  const firstBand = splat16(sao.positionOrClass);
  const lastBand = splat16(31);
  const maxSample = maxSamples(bitDepth);
  for (let y = 0; y < height; y++, target += stride, source += WINDOW_STRIDE) {
    for (let x = 0; x < width << 1; x += 16) {
      const samples = v128.load(source + x);
      const bands = v128.and(sub(i16x8.shr_u(samples, bitDepth - 5), firstBand), lastBand);
      storeSamples(target + x, addOffsets(samples, offsets, bands, maxSample), width - (x >> 1));
    }
  }
}

/** Undoes the offsets of the samples whose neighbour at (dx, dy) lies beyond a closed side. */
function restoreBeside(
  target: usize,
  stride: i32,
  source: usize,
  width: i32,
  height: i32,
  dx: i32,
  dy: i32,
  closedSides: i32,
): void {
  const edgeX = dx < 0 ? 0 : width - 1;
  const edgeY = dy < 0 ? 0 : height - 1;
  for (let y = 0; y < height; y++, target += stride, source += WINDOW_STRIDE) {
    const sideY = y == edgeY ? dy : 0;
    if (closedSides & sideBit(0, sideY)) {
      const start = dx < 0 ? 2 : 0;
      memory.copy(target + start, source + start, (width - abs(dx)) << 1);
    }
    if (closedSides & sideBit(dx, sideY)) store<u16>(target + (edgeX << 1), load<u16>(source + (edgeX << 1)));
  }
}

export function applyEdgeOffset(
  target: usize,
  stride: i32,
  source: usize,
  width: i32,
  height: i32,
  sao: SaoParameters,
  bitDepth: i32,
  closedSides: i32,
): void {
  const SaoEoClass: i32 = sao.positionOrClass;
  const dx = SaoEoClass == 1 ? 0 : SaoEoClass == 3 ? -1 : 1;
  const dy = SaoEoClass == 0 ? 0 : 1;
  const step = dy * WINDOW_STRIDE + (dx << 1);
  // By 2 + the two signs; a sample on a slope or a plateau gets no offset.
  const offsets = i8x16.swizzle(fourOffsets(sao), i8x16(0, 1, 4, 2, 3, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4));
  const maxSample = maxSamples(bitDepth);
  const two = splat16(2);
  for (let y = 0; y < height; y++) {
    const line = source + y * WINDOW_STRIDE;
    const toTarget = target + y * stride - line;
    for (let at = line, end = line + (width << 1); at < end; at += 16) {
      const samples = v128.load(at);
      const before = v128.load(at - step);
      const after = v128.load(at + step);
      const below = add(i16x8.gt_s(before, samples), i16x8.gt_s(after, samples));
      const above = add(i16x8.gt_s(samples, before), i16x8.gt_s(samples, after));
      const result = addOffsets(samples, offsets, add(sub(below, above), two), maxSample);
      storeSamples(at + toTarget, result, (<i32>(end - at)) >> 1);
    }
  }
  if (!closedSides) return;
  restoreBeside(target, stride, source, width, height, dx, dy, closedSides);
  restoreBeside(target, stride, source, width, height, -dx, -dy, closedSides);
}
