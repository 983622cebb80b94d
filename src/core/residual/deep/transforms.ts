// The transformation processes above 10 bits: LFNST and the separable transforms, as matrix products in 32-bit lanes.

import { diagonalScan, scanX, scanY } from '../../entropy/scan-order';
import { scratch } from '../../memory/heap';
import { table } from '../../memory/table';
import { IntraMode } from '../../records/coding-unit';
import { lfnstMatrix } from '../lfnst';
import { Transform, transformEntry } from '../transform-matrices';
import { clipCoefficients, DEEP_STRIDE } from './coefficients';

/** A matrix of size n starts at entry n * n of its type. That of size 64 comes after the three types. */
const ENTRIES_PER_TYPE = 2048;
const matrices = scratch((4 * ENTRIES_PER_TYPE + 8) << 2);
/** A bit for each size of each type that this thread has expanded. */
let expanded = 0;

const intermediate = scratch(64 * DEEP_STRIDE);
const lfnstOutputs = table<i32>(scratch(48 << 2));

/** The first 32 basis functions, one after the other. Only deep pictures need them, so they are made on first use. */
function matrixOf(type: Transform, size: i32): usize {
  const start = size == 64 ? 3 * ENTRIES_PER_TYPE : type * ENTRIES_PER_TYPE + size * size;
  const matrix = table<i32>(matrices).at(start);
  if (expanded & (size << (8 * type))) return matrix;
  expanded |= size << (8 * type);
  for (let k = 0; k < min(size, 32); k++) {
    // A side of one sample is not transformed. Its gain undoes the shift between the two passes.
    for (let i = 0; i < size; i++)
      table<i32>(matrix)[k * size + i] = size == 1 ? 128 : transformEntry(type, size, k, i);
  }
  return matrix;
}

/** Sums `terms` vectors of eight, each times a scalar. `keeps` the sums for the next pass, or else stores residuals. @inline */
function combine(
  target: usize,
  scalars: usize,
  scalarStep: usize,
  vectors: usize,
  vectorStep: usize,
  terms: i32,
  rounding: i32,
  shift: i32,
  range: i32,
  keeps: bool,
): void {
  let low = i32x4.splat(rounding);
  let high = low;
  do {
    const scalar = v128.load32_splat(scalars);
    low = i32x4.add(low, i32x4.mul(scalar, v128.load(vectors)));
    high = i32x4.add(high, i32x4.mul(scalar, v128.load(vectors, 16)));
    scalars += scalarStep;
    vectors += vectorStep;
  } while (--terms);
  low = i32x4.shr_s(low, shift);
  high = i32x4.shr_s(high, shift);
  if (keeps) v128.store(target, clipCoefficients(high, range), 16);
  v128.store(target, keeps ? clipCoefficients(low, range) : i16x8.narrow_i32x4_s(low, high));
}

/** Turns coefficients, none beyond `maxX` and `maxY`, into residuals of 16 bits, in strips of eight columns. */
export function inverseDeepTransform(
  residual: usize,
  stride: usize,
  coefficients: usize,
  width: i32,
  height: i32,
  maxX: i32,
  maxY: i32,
  trTypeHor: Transform,
  trTypeVer: Transform,
  bitDepth: i32,
  range: i32,
): void {
  // A block of one line or column has one transform, and is rounded only once.
  const isOneDimensional = min(width, height) == 1;
  const bdShift = 5 + range - bitDepth + <i32>isOneDimensional;
  const down = matrixOf(trTypeVer, height);
  const across = matrixOf(trTypeHor, width);
  const columns = min(maxX + 1, width);
  const lines = min(maxY + 1, height);
  const rounding = isOneDimensional ? 0 : 64;
  for (let y = 0; y < height; y++, residual += stride) {
    const line = intermediate + <usize>y * DEEP_STRIDE;
    for (let x: usize = 0; x < <usize>(columns << 2); x += 32) {
      combine(
        line + x,
        down + <usize>(y << 2),
        height << 2,
        coefficients + x,
        DEEP_STRIDE,
        lines,
        rounding,
        7,
        range,
        true,
      );
    }
    for (let x: usize = 0; x < <usize>width; x += 8) {
      combine(
        residual + (x << 1),
        line,
        4,
        across + (x << 2),
        width << 2,
        columns,
        1 << (bdShift - 1),
        bdShift,
        range,
        false,
      );
    }
  }
}

/** As `inverseLfnst`, on coefficients that are zeroed as far as it fills them. */
export function inverseDeepLfnst(coefficients: usize, isLarge: bool, mode: i32, lfnst_idx: i32, range: i32): void {
  const nTrS = isLarge ? 48 : 16;
  const matrix = lfnstMatrix(isLarge, mode, lfnst_idx);
  for (let i = 0; i < nTrS; i += 4) {
    let sums = i32x4.splat(64);
    for (let n = 0; n < 16; n++) {
      const position: i32 = diagonalScan(2, 2)[n];
      const input = v128.load32_splat(
        coefficients + <usize>scanY(position) * DEEP_STRIDE + <usize>(scanX(position) << 2),
      );
      const weights = i16x8.extend_low_i8x16_s(v128.load32_zero(matrix + <usize>(n * nTrS + i)));
      sums = i32x4.add(sums, i32x4.mul(input, i32x4.extend_low_i16x8_s(weights)));
    }
    v128.store(lfnstOutputs.at(i), clipCoefficients(i32x4.shr_s(sums, 7), range));
  }
  const isTransposed = mode > IntraMode.Diagonal;
  for (let i = 0; i < nTrS; i++) {
    // The first four runs of a large block have eight outputs, and all others four.
    const isInLongRun = isLarge && i < 32;
    const along = <usize>(isInLongRun ? i & 7 : i & 3);
    const run = <usize>(isInLongRun ? i >> 3 : (i >> 2) - (isLarge ? 4 : 0));
    const offset = isTransposed ? along * DEEP_STRIDE + (run << 2) : run * DEEP_STRIDE + (along << 2);
    store<i32>(coefficients + offset, lfnstOutputs[i]);
  }
}
