// Fractional sample interpolation of whole blocks. Blocks are filtered in strips of eight columns, top to bottom; a
// narrower block reads a whole strip, and writes one to a prediction buffer but never to the frame.

import { scratch } from '../../memory/heap';
import { splat16, storeSamples } from '../../simd/samples';
import { zipHigh16, zipLow16 } from '../../simd/zip';
import { CHROMA_FILTERS, CHROMA_TAPS, LUMA_TAPS } from '../filter-tables';
import {
  averageBias,
  averageForm,
  dotSum,
  firstPassTaps,
  joinSums,
  lift,
  liftFactor,
  loadOffset,
  narrowSums,
  PREDICTION_BITS,
  PREDICTION_STRIDE,
  storeAverage,
  tapPair,
} from './prediction-samples';

/** What becomes of the interpolated samples. */
export const enum Output {
  /** Kept in `prediction`. */
  Kept = 0,
  /** Rounded into `target`. */
  Rounded = 1,
  /** Averaged with `prediction` into `target`. */
  Averaged = 2,
}

/** A block to interpolate, and where it goes. */
@unmanaged
export class Interpolation {
  output: Output;
  /** The whole sample at or before the block's position. */
  source: usize;
  sourceStride: usize;
  width: i32;
  height: i32;
  prediction: usize;
  target: usize;
  targetStride: usize;
  bitDepth: i32;
}

/** Each line of a strip zipped with the next, which is what a dot product needs to filter down the columns. */
const PAIR_BYTES = 32;
const linePairs = scratch((128 + LUMA_TAPS) * PAIR_BYTES);

/** @inline */
function emit(output: Output, samples: v128, prediction: usize, target: usize, bias: v128, form: i32): void {
  if (output == Output.Kept) {
    v128.store(prediction, samples);
  } else {
    const other = output == Output.Averaged ? v128.load(prediction) : samples;
    storeAverage(target, i16x8.add_sat_s(samples, other), bias, form);
  }
}

/**
 * Filters eight samples along a line, from the first tap at `at`. Unaligned loads give the even and the odd outputs
 * their pairs of samples with no shuffle. The taps are those of `firstPassTaps`.
 * @inline
 */
function filterLine(taps: i32, at: usize, t01: v128, t23: v128, t45: v128, t67: v128, offset: v128): v128 {
  let even = dotSum(v128.load(at, 0), t01, v128.load(at, 4), t23);
  if (taps == LUMA_TAPS) even = i32x4.add(even, dotSum(v128.load(at, 8), t45, v128.load(at, 12), t67));
  let odd = dotSum(v128.load(at, 2), t01, v128.load(at, 6), t23);
  if (taps == LUMA_TAPS) odd = i32x4.add(odd, dotSum(v128.load(at, 10), t45, v128.load(at, 14), t67));
  return i16x8.sub(joinSums(even, odd), offset);
}

/** One pass: along the lines with `filter`, or with no filter if `taps` is 0. @inline */
function filterAcross(output: Output, taps: i32, block: Interpolation, filter: v128): void {
  const bitDepth = block.bitDepth;
  const scaled = firstPassTaps(filter, bitDepth);
  const t01 = tapPair(scaled, 0);
  const t23 = tapPair(scaled, 1);
  const t45 = tapPair(scaled, 2);
  const t67 = tapPair(scaled, 3);
  const factor = liftFactor(bitDepth);
  const offset = loadOffset();
  const bias = averageBias(bitDepth);
  const form = averageForm(block.width, bitDepth);
  const sourceStride = block.sourceStride;
  const targetStride = block.targetStride;
  let column: usize = 0;
  do {
    let from = block.source + column - (taps ? taps - 2 : 0);
    let to = block.target + column;
    let kept = block.prediction + column;
    const end = kept + <usize>block.height * PREDICTION_STRIDE;
    do {
      const samples = taps ? filterLine(taps, from, t01, t23, t45, t67, offset) : lift(v128.load(from), factor, offset);
      emit(output, samples, kept, to, bias, form);
      from += sourceStride;
      to += targetStride;
      kept += PREDICTION_STRIDE;
    } while (kept != end);
  } while ((column += 16) < (<usize>block.width) << 1);
}

/** Gives each output a loop of its own. @inline */
function interpolateAcross(taps: i32, block: Interpolation, filter: v128): void {
  if (block.output == Output.Kept) filterAcross(Output.Kept, taps, block, filter);
  else if (block.output == Output.Rounded) filterAcross(Output.Rounded, taps, block, filter);
  else filterAcross(Output.Averaged, taps, block, filter);
}

/** Uni-prediction at a whole-sample position. @inline */
function copyBlock(block: Interpolation): void {
  const width = block.width;
  const sourceStride = block.sourceStride;
  const targetStride = block.targetStride;
  let from = block.source;
  let to = block.target;
  const end = to + <usize>block.height * targetStride;
  if (width <= 8) {
    for (; to != end; from += sourceStride, to += targetStride) storeSamples(to, v128.load(from), width);
    return;
  }
  for (; to != end; from += sourceStride, to += targetStride) {
    let column: usize = 0;
    do {
      v128.store(to + column, v128.load(from + column));
      v128.store(to + column, v128.load(from + column, 16), 16);
    } while ((column += 32) < (<usize>width) << 1);
  }
}

function interpolateWhole(block: Interpolation): void {
  const none = i32x4.splat(0);
  if (block.output == Output.Rounded) copyBlock(block);
  else if (block.output == Output.Kept) filterAcross(Output.Kept, 0, block, none);
  else filterAcross(Output.Averaged, 0, block, none);
}

/** Fills `linePairs` from `lines` lines of a strip, which are filtered along the line unless `taps` is 0. @inline */
function pairLines(taps: i32, from: usize, stride: usize, lines: i32, filter: v128, offset: v128): void {
  const t01 = tapPair(filter, 0);
  const t23 = tapPair(filter, 1);
  const t45 = tapPair(filter, 2);
  const t67 = tapPair(filter, 3);
  let pair = linePairs;
  const end = pair + <usize>lines * PAIR_BYTES;
  let above = offset;
  do {
    const line = taps ? filterLine(taps, from, t01, t23, t45, t67, offset) : i16x8.sub(v128.load(from), offset);
    v128.store(pair, zipLow16(above, line));
    v128.store(pair, zipHigh16(above, line), 16);
    above = line;
    from += stride;
    pair += PAIR_BYTES;
  } while (pair != end);
}

/** Filters a strip down the columns of `linePairs`, whose first entry is not a pair of lines. @inline */
function filterPairs(output: Output, block: Interpolation, column: usize, filter: v128, bias: v128, form: i32): void {
  const stride = block.targetStride;
  let kept = block.prediction + column;
  let to = block.target + column;
  const t01 = tapPair(filter, 0);
  const t23 = tapPair(filter, 1);
  const t45 = tapPair(filter, 2);
  const t67 = tapPair(filter, 3);
  let pair = linePairs + PAIR_BYTES;
  const end = pair + <usize>block.height * PAIR_BYTES;
  do {
    const low = i32x4.add(
      dotSum(v128.load(pair), t01, v128.load(pair, 2 * PAIR_BYTES), t23),
      dotSum(v128.load(pair, 4 * PAIR_BYTES), t45, v128.load(pair, 6 * PAIR_BYTES), t67),
    );
    const high = i32x4.add(
      dotSum(v128.load(pair, 16), t01, v128.load(pair, 2 * PAIR_BYTES + 16), t23),
      dotSum(v128.load(pair, 4 * PAIR_BYTES + 16), t45, v128.load(pair, 6 * PAIR_BYTES + 16), t67),
    );
    emit(output, narrowSums(low, high), kept, to, bias, form);
    to += stride;
    kept += PREDICTION_STRIDE;
    pair += PAIR_BYTES;
  } while (pair != end);
}

/** Interpolates luma with the filters at two addresses, each of which is 0 at a whole-sample position. */
export function interpolateLuma(block: Interpolation, filterX: usize, filterY: usize): void {
  if (!filterY) return filterX ? interpolateAcross(LUMA_TAPS, block, v128.load(filterX)) : interpolateWhole(block);
  const bitDepth = block.bitDepth;
  const across = firstPassTaps(v128.load(filterX ? filterX : filterY), bitDepth);
  // With no first pass to take the samples to 14 bits, the taps of the second do it.
  const down = i16x8.shl(v128.load(filterY), filterX ? 0 : PREDICTION_BITS - bitDepth);
  const bias = averageBias(bitDepth);
  const form = averageForm(block.width, bitDepth);
  let column: usize = 0;
  do {
    const stride = block.sourceStride;
    const top = block.source + column - 3 * stride;
    const lines = block.height + LUMA_TAPS - 1;
    if (filterX) pairLines(LUMA_TAPS, top - 6, stride, lines, across, loadOffset());
    else pairLines(0, top, stride, lines, across, splat16(1 << (bitDepth - 1)));
    if (block.output == Output.Kept) filterPairs(Output.Kept, block, column, down, bias, form);
    else if (block.output == Output.Rounded) filterPairs(Output.Rounded, block, column, down, bias, form);
    else filterPairs(Output.Averaged, block, column, down, bias, form);
  } while ((column += 16) < (<usize>block.width) << 1);
}

/** Both passes of the chroma filter in one loop: four taps leave enough registers for the lines in between. @inline */
function filterBothWays(output: Output, block: Interpolation, across: v128, down: v128): void {
  const x01 = tapPair(across, 0);
  const x23 = tapPair(across, 1);
  const y01 = tapPair(down, 0);
  const y23 = tapPair(down, 1);
  const offset = loadOffset();
  const bias = averageBias(block.bitDepth);
  const form = averageForm(block.width, block.bitDepth);
  const sourceStride = block.sourceStride;
  const targetStride = block.targetStride;
  let column: usize = 0;
  do {
    let from = block.source + column - 2;
    let to = block.target + column;
    let kept = block.prediction + column;
    const end = kept + <usize>block.height * PREDICTION_STRIDE;
    const first = filterLine(CHROMA_TAPS, from - sourceStride, x01, x23, x01, x23, offset);
    const second = filterLine(CHROMA_TAPS, from, x01, x23, x01, x23, offset);
    let above = filterLine(CHROMA_TAPS, (from += sourceStride), x01, x23, x01, x23, offset);
    let olderLow = zipLow16(first, second);
    let olderHigh = zipHigh16(first, second);
    let oldLow = zipLow16(second, above);
    let oldHigh = zipHigh16(second, above);
    do {
      const line = filterLine(CHROMA_TAPS, (from += sourceStride), x01, x23, x01, x23, offset);
      const low = zipLow16(above, line);
      const high = zipHigh16(above, line);
      const samples = narrowSums(dotSum(olderLow, y01, low, y23), dotSum(olderHigh, y01, high, y23));
      emit(output, samples, kept, to, bias, form);
      above = line;
      olderLow = oldLow;
      olderHigh = oldHigh;
      oldLow = low;
      oldHigh = high;
      to += targetStride;
      kept += PREDICTION_STRIDE;
    } while (kept != end);
  } while ((column += 16) < (<usize>block.width) << 1);
}

/** Interpolates one chroma plane at a phase in 1/32 samples. */
export function interpolateChroma(block: Interpolation, xFrac: i32, yFrac: i32): void {
  const filter = v128.load64_zero(CHROMA_FILTERS + <usize>(xFrac << 3));
  if (!yFrac) return xFrac ? interpolateAcross(CHROMA_TAPS, block, filter) : interpolateWhole(block);
  const across = firstPassTaps(filter, block.bitDepth);
  const down = v128.load64_zero(CHROMA_FILTERS + <usize>(yFrac << 3));
  if (block.output == Output.Kept) filterBothWays(Output.Kept, block, across, down);
  else if (block.output == Output.Rounded) filterBothWays(Output.Rounded, block, across, down);
  else filterBothWays(Output.Averaged, block, across, down);
}
