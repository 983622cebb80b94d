// Planar and DC prediction, each with its position-dependent filtering. Sums have a total weight of 64, which at 10 bits
// just fits unsigned 16-bit lanes; their parts may wrap. Deeper samples take 32-bit lanes.

import { splat16, storeSamples } from '../simd/samples';
import { laneNumbers, pdpcWeights } from './intra-tables';
import { edgeScale, pdpcReach } from './pdpc';

/** Draws predicted samples towards the references of their row and column. @inline */
function blendWithEdges(predicted: v128, left: v128, wL: v128, above: v128, wT: v128): v128 {
  const pull = i16x8.add(i16x8.mul(i16x8.sub(left, predicted), wL), i16x8.mul(i16x8.sub(above, predicted), wT));
  const sum = i16x8.add(i16x8.shl(predicted, 6), pull);
  return i16x8.avgr_u(i16x8.shr_u(sum, 5), i16x8.splat(0));
}

/** Predicts in strips of eight columns. `isPlanar` is a constant; without it every sample starts as `dcVal`. @inline */
function predictSurface(
  target: usize,
  stride: usize,
  above: usize,
  left: usize,
  width: i32,
  height: i32,
  usesPdpc: bool,
  isPlanar: bool,
  dcVal: i32,
): void {
  const nScale = edgeScale(width, height);
  const reach = usesPdpc ? pdpcReach(nScale) : 0;
  const weights = pdpcWeights.at(nScale << 4);
  const dc = splat16(dcVal);

  for (let x = 0; x < width; x += 8) {
    const top = v128.load(above + <usize>(x << 1));
    const columns = i16x8.add(v128.load(laneNumbers.at(0)), splat16(x + 1));
    const rightWeight = i16x8.shl(columns, 6 - ctz(width));
    const leftWeight = i16x8.sub(i16x8.splat(64), rightWeight);
    const fromRight = i16x8.mul(rightWeight, v128.load16_splat(above + <usize>(width << 1)));
    const step = i16x8.shl(i16x8.sub(v128.load16_splat(left + <usize>(height << 1)), top), 6 - ctz(height));
    let predV = i16x8.add(i16x8.shl(top, 6), i16x8.splat(63));

    const wL = x < reach ? v128.load(weights + <usize>(x << 1)) : i16x8.splat(0);
    const blendedRows = x < reach ? height : reach;
    let line = target + <usize>(x << 1);
    for (let y = 0; y < height; y++, line += stride) {
      const side = v128.load16_splat(left + <usize>(y << 1));
      let samples = dc;
      if (isPlanar) {
        predV = i16x8.add(predV, step);
        samples = i16x8.shr_u(i16x8.avgr_u(predV, i16x8.add(i16x8.mul(side, leftWeight), fromRight)), 6);
      }
      if (y < blendedRows) {
        samples = blendWithEdges(samples, side, wL, top, v128.load16_splat(weights + <usize>(min(y, 15) << 1)));
      }
      storeSamples(line, samples, width);
    }
  }
}

/** @inline */
function deepSample(address: usize): v128 {
  return i32x4.splat(load<u16>(address));
}

/** `predictSurface` above 10 bits, in strips of four columns. */
function predictDeepSurface(
  target: usize,
  stride: usize,
  above: usize,
  left: usize,
  width: i32,
  height: i32,
  usesPdpc: bool,
  isPlanar: bool,
  dcVal: i32,
): void {
  const weights = pdpcWeights.at(edgeScale(width, height) << 4);
  for (let x = 0; x < width; x += 4) {
    const top = v128.load16x4_u(above + <usize>(x << 1));
    const rightWeight = i32x4.shl(i32x4.add(v128.load16x4_u(laneNumbers.at(0)), i32x4.splat(x + 1)), 6 - ctz(width));
    const leftWeight = i32x4.sub(i32x4.splat(64), rightWeight);
    const step = i32x4.shl(i32x4.sub(deepSample(left + <usize>(height << 1)), top), 6 - ctz(height));
    const fromRight = i32x4.mul(rightWeight, deepSample(above + <usize>(width << 1)));
    let sums = i32x4.add(i32x4.add(i32x4.shl(top, 6), fromRight), i32x4.splat(64));
    const wL = v128.load16x4_u(weights + <usize>(min(x, 12) << 1));
    for (let y = 0, line = target + <usize>(x << 1); y < height; y++, line += stride) {
      const side = deepSample(left + <usize>(y << 1));
      sums = i32x4.add(sums, step);
      let samples = isPlanar ? i32x4.shr_u(i32x4.add(sums, i32x4.mul(side, leftWeight)), 7) : i32x4.splat(dcVal);
      if (usesPdpc) {
        const wT = deepSample(weights + <usize>(min(y, 15) << 1));
        const pull = i32x4.add(i32x4.mul(i32x4.sub(side, samples), wL), i32x4.mul(i32x4.sub(top, samples), wT));
        samples = i32x4.add(samples, i32x4.shr_s(i32x4.add(pull, i32x4.splat(32)), 6));
      }
      storeSamples(line, i16x8.narrow_i32x4_u(samples, samples), min(width, 4));
    }
  }
}

/** INTRA_PLANAR. It reads one reference beyond the block on each side. */
export function predictPlanar(
  target: usize,
  stride: usize,
  above: usize,
  left: usize,
  width: i32,
  height: i32,
  usesPdpc: bool,
  bitDepth: i32,
): void {
  if (bitDepth > 10) predictDeepSurface(target, stride, above, left, width, height, usesPdpc, true, 0);
  else predictSurface(target, stride, above, left, width, height, usesPdpc, true, 0);
}

/** Adds up a multiple of four samples. @inline */
function sumOf(line: usize, length: i32): i32 {
  let sums: u64 = 0;
  for (let offset: usize = 0; offset < <usize>(length << 1); offset += 8) sums += load<u64>(line + offset);
  const halves = (sums & 0xffff0000ffff) + ((sums >> 16) & 0xffff0000ffff);
  return <i32>(halves + (halves >> 32));
}

/** INTRA_DC: the mean of the longer side, or of both sides of a square. */
export function predictDc(
  target: usize,
  stride: usize,
  above: usize,
  left: usize,
  width: i32,
  height: i32,
  usesPdpc: bool,
  bitDepth: i32,
): void {
  const sum = (width >= height ? sumOf(above, width) : 0) + (height >= width ? sumOf(left, height) : 0);
  const count = width == height ? 2 * width : max(width, height);
  const dcVal = (sum + (count >> 1)) >> ctz(count);
  if (bitDepth > 10) predictDeepSurface(target, stride, above, left, width, height, usesPdpc, false, dcVal);
  else predictSurface(target, stride, above, left, width, height, usesPdpc, false, dcVal);
}
