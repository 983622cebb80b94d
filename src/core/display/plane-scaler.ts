// Scales a plane row by row. Down the picture, a pixel is the mean of the lines that it covers. Across, samples are
// averaged in pairs until a pixel is less than two wide, and then interpolated. Enlarging is bilinear either way.

import { SourcePlane } from '../job/drawing';
import { allocate } from '../memory/heap';

/** Scaled samples have this many bits, whatever the picture has. */
export const SCALED_DEPTH = 14;

const WEIGHT_BITS = 14;
/** The taps of four pixels: the bytes to pick from a window of eight samples, their weights, and the window's address. */
const WEIGHTS_AT = 16;
const WINDOW_AT = 32;
const TAPS_BYTES = 48;
/** A pixel that covers less of a line than this has only met a rounding error. */
const LEAST_COVER: f64 = 1.0 / 512;

/** It and its buffers are one block of the heap. */
@unmanaged
export class PlaneScaler {
  plane: SourcePlane;
  shift: i32;
  halvings: i32;
  /** In pixels. */
  width: i32;
  /** A row that has been scaled down the picture only. */
  blended: usize;
  /** 0 when each pixel lies on a sample of that row. */
  taps: usize;
  /** The result of `scaleRow`, padded to whole vectors. */
  row: usize;
}

function rowBytes(samples: i32): usize {
  return ((samples + 31) & ~15) << 1;
}

/** Prepares to scale a plane to `width` pixels. The caller frees the result. */
export function createScaler(plane: SourcePlane, bitDepth: i32, width: i32): PlaneScaler {
  const headerBytes = (offsetof<PlaneScaler>() + 15) & ~15;
  const tapsBytes = ((width + 7) >> 3) * 2 * TAPS_BYTES;
  const address = allocate(headerBytes + rowBytes(plane.width) + rowBytes(width) + tapsBytes);
  const scaler = changetype<PlaneScaler>(address);
  scaler.plane = plane;
  scaler.shift = SCALED_DEPTH - bitDepth;
  scaler.width = width;
  scaler.row = scaler.blended = address + headerBytes;
  scaler.taps = scaler.halvings = 0;

  let left = <f64>plane.left;
  let step = <f64>plane.stepX;
  let samples = plane.width;
  for (; step >= 2; scaler.halvings++) {
    left = (left - 0.5) / 2;
    step /= 2;
    samples = (samples + 1) >> 1;
  }
  if (left == 0 && step == 1 && samples >= width) return scaler;
  scaler.row += rowBytes(plane.width);
  scaler.taps = scaler.row + rowBytes(width);
  writeTaps(scaler, left, step, samples);
  return scaler;
}

function writeTaps(scaler: PlaneScaler, left: f64, step: f64, samples: i32): void {
  let window = 0;
  for (let x = 0; x < ((scaler.width + 7) & ~7); x++) {
    const position = min(max(left + x * step, 0), samples - 1);
    const first = <i32>position;
    const weight = <i32>nearest((position - first) * <f64>(1 << WEIGHT_BITS));
    const taps = scaler.taps + (x >> 2) * TAPS_BYTES;
    if (!(x & 3)) {
      window = first;
      store<usize>(taps, scaler.blended + (window << 1), WINDOW_AT);
    }
    const lane = taps + ((x & 3) << 2);
    store<i32>(lane, 0x03020100 + 0x02020202 * (first - window));
    store<i32>(lane, (weight << 16) | ((1 << WEIGHT_BITS) - weight), WEIGHTS_AT);
  }
}

/** Fills `scaler.row` with row `y` of the pixels. */
export function scaleRow(scaler: PlaneScaler, y: i32): void {
  blendLines(scaler, y);
  for (let i = 0, samples = scaler.plane.width; i < scaler.halvings; i++, samples = (samples + 1) >> 1) {
    halve(scaler.blended, samples);
  }
  if (scaler.taps) interpolate(scaler.row, scaler.taps, scaler.width);
}

function blendLines(scaler: PlaneScaler, y: i32): void {
  const plane = scaler.plane;
  const span = max<f64>(plane.stepY, 1);
  const from = <f64>plane.top + <f64>plane.stepY * y + (1 - span) / 2;
  const to = from + span;
  const firstLine = <i32>floor(from + LEAST_COVER);
  for (let line = firstLine; line < to - LEAST_COVER; line += 2) {
    const upper = lineAt(plane, line);
    const lower = lineAt(plane, line + 1);
    const upperWeight = coverOf(line, from, to);
    const lowerWeight = coverOf(line + 1, from, to);
    if (line != firstLine) addLines(scaler, upper, lower, upperWeight, lowerWeight, true);
    else if (lowerWeight) addLines(scaler, upper, lower, upperWeight, lowerWeight, false);
    else copyLine(scaler, upper);
  }
}

/** @inline */
function lineAt(plane: SourcePlane, line: i32): usize {
  return plane.samples + <usize>(min(max(line, 0), plane.height - 1) * plane.stride);
}

/** The share that a line has in a pixel, out of 32767. @inline */
function coverOf(line: i32, from: f64, to: f64): i16 {
  return <i16>nearest((max(min<f64>(line + 1, to) - max<f64>(line, from), 0) / (to - from)) * 32767);
}

/** @inline */
function copyLine(scaler: PlaneScaler, line: usize): void {
  const target = scaler.blended;
  const shift = scaler.shift;
  for (let at = 0, end = scaler.plane.width << 1; at < end; at += 16) {
    v128.store(target + at, i16x8.shl(v128.load(line + at), shift));
  }
}

/** @inline */
function addLines(
  scaler: PlaneScaler,
  upper: usize,
  lower: usize,
  upperWeight: i16,
  lowerWeight: i16,
  accumulates: bool,
): void {
  const target = scaler.blended;
  const shift = scaler.shift;
  const upperWeights = i16x8.splat(upperWeight);
  const lowerWeights = i16x8.splat(lowerWeight);
  for (let at = 0, end = scaler.plane.width << 1; at < end; at += 16) {
    const sum = i16x8.add(
      i16x8.q15mulr_sat_s(i16x8.shl(v128.load(upper + at), shift), upperWeights),
      i16x8.q15mulr_sat_s(i16x8.shl(v128.load(lower + at), shift), lowerWeights),
    );
    v128.store(target + at, accumulates ? i16x8.add(sum, v128.load(target + at)) : sum);
  }
}

/** Replaces each pair of samples by its mean. An odd one at the end stays as it is. */
function halve(row: usize, samples: i32): void {
  const end = row + (samples << 1);
  store<u16>(end, load<u16>(end - 2));
  for (let from = row, to = row; from < end; from += 32, to += 16) {
    const sums = i16x8.narrow_i32x4_u(
      i32x4.extadd_pairwise_i16x8_s(v128.load(from)),
      i32x4.extadd_pairwise_i16x8_s(v128.load(from, 16)),
    );
    v128.store(to, i16x8.shr_u(sums, 1));
  }
}

function interpolate(target: usize, taps: usize, width: i32): void {
  for (const end = target + (width << 1); target < end; target += 16, taps += 2 * TAPS_BYTES) {
    v128.store(target, i16x8.narrow_i32x4_s(interpolateFour(taps), interpolateFour(taps + TAPS_BYTES)));
  }
}

/** @inline */
function interpolateFour(taps: usize): v128 {
  const pairs = i8x16.swizzle(v128.load(load<usize>(taps, WINDOW_AT)), v128.load(taps));
  return i32x4.shr_s(i32x4.dot_i16x8_s(pairs, v128.load(taps, WEIGHTS_AT)), WEIGHT_BITS);
}
