// Film grain synthesis by the frequency-filtering model of ITU-T H.274, with additive blending.
//
// Each block takes a piece of a pattern, chosen and scaled by the block's brightness. A row of blocks is first written
// to the target as bare grain; a second pass smooths that across the edges of blocks and adds the picture to it.

import { Frame } from '../../job/frame';
import { Table } from '../../memory/table';
import { clipSamples, maxSamples, splat16 } from '../../simd/samples';
import { nextRandom, SEEDS } from './grain-tables';
import { grainPattern, PATTERN_SIDE } from './patterns';

/** Which lanes of a vector lie beside an edge: none, the first, the last, both. */
// prettier-ignore
const EDGE_LANES = memory.data<i16>([
   0, 0, 0, 0, 0, 0, 0,  0,
  -1, 0, 0, 0, 0, 0, 0,  0,
   0, 0, 0, 0, 0, 0, 0, -1,
  -1, 0, 0, 0, 0, 0, 0, -1,
], 16);

// The plane being worked on.
let stride: usize = 0;
let width = 0;
let bitDepth = 0;
let log2ScaleFactor = 0;
let grainByIntensity = changetype<Table<i32>>(0);

/** The mean of a block, in 8 bits. Where it overhangs the picture, the margin stands in. @inline */
function intensityOf(block: usize, log2Size: i32): i32 {
  let total = i32x4.splat(0);
  for (let y = 0; y < 1 << log2Size; y += 8, block += stride << 3) {
    for (let column: usize = 0; column < <usize>(2 << log2Size); column += 16) {
      let sums = i16x8.splat(0);
      for (let line = 0, at = block + column; line < 8; line += 2, at += 2 * stride) {
        sums = i16x8.add(sums, i16x8.add(v128.load(at), v128.load(at + stride)));
      }
      total = i32x4.add(total, i32x4.extadd_pairwise_i16x8_s(sums));
    }
  }
  total = i32x4.add(total, i32x4.shuffle(total, total, 2, 3, 0, 1));
  return ((i32x4.extract_lane(total, 0) + i32x4.extract_lane(total, 1)) >> (2 * log2Size + bitDepth - 8)) & 255;
}

/** Writes 8x8 of a pattern times a `scale` of one byte, which is what encoders mostly ask for. @inline */
function writeFaintBlock(target: usize, piece: usize, scale: i32): void {
  const factor = splat16(scale);
  const shift = log2ScaleFactor + 6;
  const step = stride;
  for (let from = piece, to = target; from < piece + 8 * PATTERN_SIDE; from += 4 * PATTERN_SIDE, to += 4 * step) {
    v128.store(to, i16x8.shr_s(i16x8.mul(v128.load8x8_s(from), factor), shift));
    v128.store(to + step, i16x8.shr_s(i16x8.mul(v128.load8x8_s(from, PATTERN_SIDE), factor), shift));
    v128.store(to + 2 * step, i16x8.shr_s(i16x8.mul(v128.load8x8_s(from, 2 * PATTERN_SIDE), factor), shift));
    v128.store(to + 3 * step, i16x8.shr_s(i16x8.mul(v128.load8x8_s(from, 3 * PATTERN_SIDE), factor), shift));
  }
}

/** Writes a piece of a pattern times `scale`, whose two bytes are applied apart so that no product passes 16 bits. @inline */
function writeBlock(target: usize, piece: usize, scale: i32, log2Size: i32): void {
  const high = splat16(scale >> 8);
  const low = splat16(scale & 255);
  const shift = log2ScaleFactor - 2;
  const step = stride;
  for (let x: usize = 0; x < <usize>(1 << log2Size); x += 8) {
    const end = piece + x + (PATTERN_SIDE << log2Size);
    for (let from = piece + x, to = target + 2 * x; from < end; from += PATTERN_SIDE, to += step) {
      const grain = v128.load8x8_s(from);
      v128.store(to, i16x8.shr_s(i16x8.add(i16x8.mul(grain, high), i16x8.shr_s(i16x8.mul(grain, low), 8)), shift));
    }
  }
}

/**
 * Writes the grain of a row of blocks, and returns the pseudo-random value after it. Blocks of 8 go four to a value, and
 * `down` says where the row lies among them.
 * @inline
 */
function writeRow(target: usize, source: usize, random: u32, down: i32, log2Size: i32): u32 {
  const span = max(1 << log2Size, 16);
  for (let x = 0; x < width; x += 1 << log2Size) {
    const entry = grainByIntensity[intensityOf(source + <usize>(x << 1), log2Size)];
    const pattern = grainPattern((entry >> 4) & 15, entry & 15, log2Size);
    if (!pattern) unreachable();
    const column = ((random >> 16) % (PATTERN_SIDE + 4 - span)) & ~3;
    const line = ((random & 0xffff) % (PATTERN_SIDE + 8 - span)) & ~7;
    const piece = pattern + (line + down) * PATTERN_SIDE + column + (x & (span - 1));
    const sign = -(<i32>(random & 1));
    const scale = ((entry >> 8) ^ sign) - sign;
    if (log2Size == 3 && entry >> 16 == 0) writeFaintBlock(target + <usize>(x << 1), piece, scale);
    else writeBlock(target + <usize>(x << 1), piece, scale, log2Size);
    if (!((x + (1 << log2Size)) & (span - 1)) || x + (1 << log2Size) >= width) random = nextRandom(random);
  }
  return random;
}

/** Turns eight samples of grain into finished ones. `before` is the grain one sample to their left. @inline */
function blend(target: usize, source: usize, before: v128, edges: v128, gain: v128, maxSample: v128): v128 {
  const grain = v128.load(target);
  const bend = i16x8.sub(i16x8.add(before, v128.load(target, 2)), i16x8.add(grain, grain));
  const smoothed = i16x8.add(grain, v128.and(i16x8.shr_s(bend, 2), edges));
  const nextBefore = v128.load(target, 14);
  v128.store(target, clipSamples(i16x8.add_sat_s(v128.load(source), i16x8.mul(smoothed, gain)), maxSample));
  return nextBefore;
}

/** The lanes that lie beside an edge between two blocks, in the vector at a byte of a line. @inline */
function edgesAt(at: usize, last: usize, log2Size: i32): v128 {
  const blockMask = <usize>(2 << log2Size) - 1;
  const starts = !(at & blockMask) && at != 0;
  const ends = !((at + 16) & blockMask) && at != last;
  return v128.load(EDGE_LANES + 16 * <usize>starts + 32 * <usize>ends);
}

/** Turns a line of grain into the finished samples, in place. @inline */
function blendLine(target: usize, source: usize, log2Size: i32): void {
  const gain = splat16(1 << (bitDepth - 8));
  const maxSample = maxSamples(bitDepth);
  const last = (<usize>((width - 1) << 1)) & ~15;
  const bothEdges = v128.load(EDGE_LANES, 48);
  let before = blend(target, source, v128.load(target - 2), edgesAt(0, last, log2Size), gain, maxSample);
  let at: usize = 16;
  for (; log2Size == 3 && at + 16 < last; at += 32) {
    before = blend(target + at, source + at, before, bothEdges, gain, maxSample);
    before = blend(target + at + 16, source + at + 16, before, bothEdges, gain, maxSample);
  }
  for (; at <= last; at += 16) {
    before = blend(target + at, source + at, before, edgesAt(at, last, log2Size), gain, maxSample);
  }
}

/** @inline */
function addToPlane(target: usize, source: usize, height: i32, random: u32, log2Size: i32): void {
  for (let y = 0; y < height; y += 1 << log2Size) {
    const down = log2Size == 3 ? y & 8 : 0;
    const afterRow = writeRow(target, source, random, down, log2Size);
    if (log2Size > 3 || down) random = afterRow;
    for (let line = 0; line < 1 << log2Size; line++, target += stride, source += stride)
      blendLine(target, source, log2Size);
  }
}

/**
 * Writes one plane of `source`, with grain, to a frame of the same format. For each intensity of 8 bits, `intensities`
 * has the grain's scale << 8 | its horizontal cut-off frequency less 2 << 4 | its vertical one less 2.
 */
export function addGrain(
  target: Frame,
  source: Frame,
  cIdx: i32,
  intensities: Table<i32>,
  log2Scale: i32,
  poc: i32,
): void {
  stride = source.stride(cIdx);
  width = source.width >> (<i32>(cIdx != 0 && source.chromaFormatIdc < 3));
  bitDepth = source.bitDepth;
  log2ScaleFactor = log2Scale;
  grainByIntensity = intensities;
  const height = source.height >> (<i32>(cIdx != 0 && source.chromaFormatIdc < 2));
  const seed = SEEDS[(poc + 85 * cIdx) & 255];
  const samples = source.width * source.height;
  if (samples <= 1920 * 1080) addToPlane(target.origin(cIdx), source.origin(cIdx), height, seed, 3);
  else addToLargePlane(target.origin(cIdx), source.origin(cIdx), height, seed, samples <= 3840 * 2160 ? 4 : 5);
}

function addToLargePlane(target: usize, source: usize, height: i32, seed: u32, log2Size: i32): void {
  addToPlane(target, source, height, seed, log2Size);
}
