// The forward and inverse mapping processes for a luma sample.

import { Table } from '../memory/table';
import { splat16 } from '../simd/samples';
import { zipHigh8, zipLow8 } from '../simd/zip';
import { add } from './vectors';

/** The low bytes, then the high bytes, of the 16 pieces' lengths; the same of their starts. */
export const FORWARD_MAP_BYTES = 64;

/** An entry for any 16-bit value, since a damaged stream can copy such samples into the picture. */
export const INVERSE_MAP_BYTES = 2 << 16;

/** @inline */
function storeSplit(address: usize, value: i32): void {
  store<u8>(address, value);
  store<u8>(address, value >> 8, 16);
}

/**
 * Tabulates each piece's length and start. ScaleCoeff is only that length shifted, so a sample maps to the start plus
 * the length times its place in the piece, as a fraction.
 */
export function buildForwardMap(map: usize, LmcsPivot: Table<i32>): void {
  for (let i = 0; i < 16; i++) {
    storeSplit(map + i, LmcsPivot[i + 1] - LmcsPivot[i]);
    storeSplit(map + i + 32, LmcsPivot[i]);
  }
}

/** Maps eight samples that are at the top of their lanes. @inline */
function mapEight(samples: v128, lengths: v128, starts: v128): v128 {
  return add(starts, i16x8.q15mulr_sat_s(i16x8.shr_u(i16x8.shl(samples, 4), 1), lengths));
}

/** Maps a block in place. Its width is 4, 8 or a multiple of 16, and its height is even. */
export function mapForward(address: usize, stride: i32, width: i32, height: i32, map: usize, bitDepth: i32): void {
  const lengthsLow = v128.load(map);
  const lengthsHigh = v128.load(map, 16);
  const startsLow = v128.load(map, 32);
  const startsHigh = v128.load(map, 48);
  // V8 shifts faster by a constant.
  const toTop = splat16(1 << (16 - bitDepth));
  for (let line = address, end = address + height * stride; line < end; line += stride << 1) {
    const lineEnd = line + (width << 1);
    let upper = line;
    do {
      const lower = upper + stride;
      let a = i16x8.mul(v128.load(upper), toTop);
      let b = i16x8.mul(v128.load(lower), toTop);
      const pieces = i8x16.narrow_i16x8_u(i16x8.shr_u(a, 12), i16x8.shr_u(b, 12));
      const lengthLow = i8x16.swizzle(lengthsLow, pieces);
      const lengthHigh = i8x16.swizzle(lengthsHigh, pieces);
      const startLow = i8x16.swizzle(startsLow, pieces);
      const startHigh = i8x16.swizzle(startsHigh, pieces);
      a = mapEight(a, zipLow8(lengthLow, lengthHigh), zipLow8(startLow, startHigh));
      b = mapEight(b, zipHigh8(lengthLow, lengthHigh), zipHigh8(startLow, startHigh));
      if (width == 4) {
        v128.store64_lane(upper, a, 0);
        v128.store64_lane(lower, b, 0);
      } else {
        v128.store(upper, a);
        v128.store(lower, b);
      }
      upper += 16;
    } while (upper < lineEnd);
  }
}

/** Tabulates the inverse mapping process for a luma sample. */
export function buildInverseMap(
  map: Table<u16>,
  LmcsPivot: Table<i32>,
  InvScaleCoeff: Table<i32>,
  minBinIdx: i32,
  maxBinIdx: i32,
  bitDepth: i32,
): void {
  const maxSample = (1 << bitDepth) - 1;
  let idxYInv = minBinIdx;
  for (let sample = 0; sample <= maxSample; sample++) {
    while (idxYInv <= maxBinIdx && idxYInv < 15 && sample >= LmcsPivot[idxYInv + 1]) idxYInv++;
    const offset = (InvScaleCoeff[idxYInv] * (sample - LmcsPivot[idxYInv]) + 1024) >> 11;
    map[sample] = <u16>min(max((idxYInv << (bitDepth - 4)) + offset, 0), maxSample);
  }
}

/** Maps a block in place. Its width is a multiple of 8. Swizzles would need more instructions than these loads. */
export function mapInverse(address: usize, stride: i32, width: i32, height: i32, map: Table<u16>): void {
  for (let line = address, end = address + height * stride; line < end; line += stride) {
    const lineEnd = line + (width << 1);
    let at = line;
    do {
      let samples = v128.load16_splat(map.at(load<u16>(at)));
      samples = v128.load16_lane(map.at(load<u16>(at, 2)), samples, 1);
      samples = v128.load16_lane(map.at(load<u16>(at, 4)), samples, 2);
      samples = v128.load16_lane(map.at(load<u16>(at, 6)), samples, 3);
      samples = v128.load16_lane(map.at(load<u16>(at, 8)), samples, 4);
      samples = v128.load16_lane(map.at(load<u16>(at, 10)), samples, 5);
      samples = v128.load16_lane(map.at(load<u16>(at, 12)), samples, 6);
      samples = v128.load16_lane(map.at(load<u16>(at, 14)), samples, 7);
      v128.store(at, samples);
      at += 16;
    } while (at < lineEnd);
  }
}
