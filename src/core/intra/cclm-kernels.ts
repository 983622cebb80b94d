// The arithmetic of the cross-component linear model, which predicts chroma from the block's own luma.

import { Table } from '../memory/table';
import { clipSamples, maxSamples, splat16, storeSamples } from '../simd/samples';
import { divSigTable, laneNumbers } from './intra-tables';

/** How luma is brought to the chroma grid. */
export const enum LumaFilter {
  /** 4:4:4. */
  None = 0,
  /** [1 2 1] along one line: 4:2:2, and above a CTU. */
  OneLine = 1,
  /** [1 2 1] along two lines: 4:2:0 with chroma between them. */
  TwoLines = 2,
  /** The sample and its four neighbours: 4:2:0 with chroma on the luma lines. */
  Cross = 3,
}

/** One downsampled sample. `above` is the address of the sample over `centre`. Without a left one, `centre` stands in. */
export function downsampleOne(centre: usize, above: usize, stride: usize, filter: LumaFilter, hasLeft: bool): i32 {
  const middle: i32 = load<u16>(centre);
  if (filter == LumaFilter.None) return middle;
  const toLeft: usize = hasLeft ? 2 : 0;
  const across = <i32>load<u16>(centre - toLeft) + 2 * middle + <i32>load<u16>(centre, 2);
  if (filter == LumaFilter.OneLine) return (across + 2) >> 2;
  const below = centre + stride;
  if (filter == LumaFilter.Cross) return (across + <i32>load<u16>(above) + 2 * middle + <i32>load<u16>(below) + 4) >> 3;
  return (across + <i32>load<u16>(below - toLeft) + 2 * <i32>load<u16>(below) + <i32>load<u16>(below, 2) + 4) >> 3;
}

/** Eight times four downsampled samples. Lanes set in `noLeft` have no sample to their left. @inline */
function filterFour(centre: usize, above: usize, below: usize, isCross: bool, noLeft: v128, ones: v128): v128 {
  let here = v128.load(centre);
  let before = v128.load(centre - 2);
  if (!isCross) {
    here = i16x8.add(here, v128.load(below));
    before = i16x8.add(before, v128.load(below - 2));
  }
  const across = i32x4.dot_i16x8_s(i16x8.add(here, v128.bitselect(here, before, noLeft)), ones);
  if (!isCross) return across;
  const down = i16x8.add(i16x8.add(here, here), i16x8.add(v128.load(above), v128.load(below)));
  return i32x4.add(across, i32x4.shr_u(i32x4.shl(down, 16), 16));
}

/** Downsamples the luma of a chroma block of `width` by `height`. `firstAbove` is the line over its first. */
export function downsampleLuma(
  target: usize,
  targetStride: usize,
  luma: usize,
  stride: usize,
  firstAbove: usize,
  width: i32,
  height: i32,
  filter: LumaFilter,
  hasLeft: bool,
): void {
  const isCross = filter == LumaFilter.Cross;
  const toBelow: usize = filter == LumaFilter.OneLine ? 0 : stride;
  const zero = i16x8.splat(0);
  const ones = i16x8.splat(1);
  let noLeft = hasLeft ? zero : i16x8.eq(v128.load(laneNumbers.at(0)), zero);
  for (let x = 0; x < width; x += 8, noLeft = zero) {
    let centre = luma + <usize>(x << 2);
    let above = firstAbove + <usize>(x << 2);
    let line = target + <usize>(x << 1);
    for (let y = 0; y < height; y++, line += targetStride) {
      const below = centre + toBelow;
      const first = filterFour(centre, above, below, isCross, noLeft, ones);
      const second = filterFour(centre + 16, above + 16, below + 16, isCross, zero, ones);
      v128.store(line, i16x8.avgr_u(i16x8.shr_u(i16x8.narrow_i32x4_u(first, second), 2), zero));
      above = below;
      centre = below + stride;
    }
  }
}

/** @inline */
function meanOf(samples: Table<i32>, first: i32, second: i32): i32 {
  return (samples[first] + samples[second] + 1) >> 1;
}

/** Sorts four luma samples into a lower and a higher pair, and returns the indices as bytes, the lower pair first. */
export function groupByLuma(luma: Table<i32>): i32 {
  let min0 = luma[0] > luma[2] ? 2 : 0;
  let min1 = 2 - min0;
  let max0 = luma[1] > luma[3] ? 3 : 1;
  let max1 = 4 - max0;
  if (luma[min0] > luma[max1]) {
    const first = min0;
    const second = min1;
    min0 = max0;
    min1 = max1;
    max0 = first;
    max1 = second;
  }
  const middle = luma[min1] > luma[max0] ? (min1 << 16) | (max0 << 8) : (max0 << 16) | (min1 << 8);
  return (max1 << 24) | middle | min0;
}

/** ((luma * a) >> k) + b, where the products pass 16 bits. @inline */
function applyDeepModel(luma: v128, slope: v128, k: i32, b: i32): v128 {
  return i16x8.narrow_i32x4_s(
    i32x4.add(i32x4.shr_s(i32x4.extmul_low_i16x8_s(luma, slope), k), i32x4.splat(b)),
    i32x4.add(i32x4.shr_s(i32x4.extmul_high_i16x8_s(luma, slope), k), i32x4.splat(b)),
  );
}

/** Fits a line to four pairs of luma and chroma samples, grouped by `groupByLuma`, and predicts a block with it. */
export function predictFromLuma(
  target: usize,
  stride: usize,
  pDsY: usize,
  lumaStride: usize,
  width: i32,
  height: i32,
  pSelDsY: Table<i32>,
  pSelC: Table<i32>,
  groups: i32,
  bitDepth: i32,
): void {
  const minY = meanOf(pSelDsY, groups & 3, (groups >> 8) & 3);
  const minC = meanOf(pSelC, groups & 3, (groups >> 8) & 3);
  const diff = meanOf(pSelDsY, (groups >> 16) & 3, groups >> 24) - minY;
  const diffC = meanOf(pSelC, (groups >> 16) & 3, groups >> 24) - minC;
  let a = 0;
  let k = 0;
  if (diff != 0) {
    const log2Diff = 31 - clz(diff);
    const normDiff = ((diff << 4) >> log2Diff) & 15;
    const bitsC = 32 - clz(abs(diffC));
    a = (diffC * ((<i32>divSigTable[normDiff]) | 8) + ((1 << bitsC) >> 1)) >> bitsC;
    k = 3 + log2Diff + <i32>(normDiff != 0) - bitsC;
    if (k < 1) {
      k = 1;
      a = a < 0 ? -15 : a > 0 ? 15 : 0;
    }
  }
  const slope = splat16(a);
  const b = minC - ((a * minY) >> k);
  const maxSample = maxSamples(bitDepth);
  for (let y = 0; y < height; y++, target += stride, pDsY += lumaStride) {
    for (let offset: usize = 0; offset < <usize>(width << 1); offset += 16) {
      const luma = v128.load(pDsY + offset);
      const samples =
        bitDepth > 10
          ? applyDeepModel(luma, slope, k, b)
          : i16x8.add(i16x8.shr_s(i16x8.mul(luma, slope), k), splat16(b));
      storeSamples(target + offset, clipSamples(samples, maxSample), width);
    }
  }
}
