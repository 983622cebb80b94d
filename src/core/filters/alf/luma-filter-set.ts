// The coefficients of ALF's coding tree block filtering process for luma samples, in each transposition.

import { Table, table } from '../../memory/table';
import { splat16 } from '../../simd/samples';
import { LUMA_TAPS, TRANSPOSED_ORDER } from './alf-tables';
import {
  ALF_FILTER_BYTES,
  AlfFilter,
  buildFilter,
  clippingValue,
  NARROW_RANGE,
  tapClipIndices,
  tapCoefficients,
  tapOffsets,
} from './filter';
import { PAIR_COLUMN, PAIR_STRIDE } from './weighted-sum';

/** A luma filter starts with a vector for each of its 12 coefficients and one for the centre's, for smooth blocks. */
const WEIGHTS_BYTES = 13 * 16;
/** The size of one transposition of a luma filter. */
export const LUMA_FILTER_BYTES = WEIGHTS_BYTES + ALF_FILTER_BYTES;

/** The `AlfFilter` that follows a luma filter's weights. @inline */
export function sortedTapsOf(lumaFilter: usize): AlfFilter {
  return changetype<AlfFilter>(lumaFilter + WEIGHTS_BYTES);
}

/** The filters of the 25 classes. */
@unmanaged
export class LumaFilterSet {
  /** In a block whose samples span no more than this, no filter clips, and every sum fits 16 bits. */
  linearRange: i32;
  /** The same, except that a filter's first group of taps may clip. */
  mildRange: i32;
  /** The classes do not all have the same filter. */
  needsClasses: i32;

  /** By 4 * filtIdx + transposeIdx. */
  @inline
  get filters(): Table<usize> {
    return table<usize>(changetype<usize>(this) + offsetof<LumaFilterSet>());
  }
}

/** The size of a set, without the filters that it points to. */
export const LUMA_FILTER_SET_BYTES = offsetof<LumaFilterSet>() + 25 * 4 * 4;

export function clearSet(set: LumaFilterSet): void {
  set.linearRange = set.mildRange = i16.MAX_VALUE;
  set.needsClasses = 0;
}

/** Gives a class the four transpositions at `filters`. Class 0 must come first. */
export function assignClass(set: LumaFilterSet, filtIdx: i32, filters: usize): void {
  for (let i = 0; i < 4; i++) set.filters[filtIdx * 4 + i] = filters + i * LUMA_FILTER_BYTES;
  if (filters != set.filters[0]) set.needsClasses = 1;
}

/** The lowest of a set of powers of two, or `otherwise` if that is lower or the set is empty. @inline */
function lowestOf(limits: i32, otherwise: i32): i32 {
  return limits ? min(limits & -limits, otherwise) : otherwise;
}

/** Builds the four transpositions of a filter at `filters`, and lowers the set's ranges to suit it. */
export function buildLumaFilters(
  set: LumaFilterSet,
  filters: usize,
  coefficients: Table<i16>,
  clipIndices: Table<u8>,
  bitDepth: i32,
): void {
  let positive = 0;
  let negative = 0;
  let limits = 0;
  for (let j = 0; j < 12; j++) {
    positive += max<i32>(coefficients[j], 0);
    negative += min<i32>(coefficients[j], 0);
    if (coefficients[j] != 0 && clipIndices[j] != 0) limits |= clippingValue(clipIndices[j], bitDepth);
  }
  // The centre is within the range too, so what taps of one sign can gain of it, the others cannot.
  const narrowRange = NARROW_RANGE / (2 * max(max(positive, -negative), 1));
  set.linearRange = min(set.linearRange, lowestOf(limits, narrowRange));
  const firstGroupIsWhole = 2 * (limits & -limits) * (positive - negative) <= NARROW_RANGE;
  set.mildRange = min(set.mildRange, lowestOf(firstGroupIsWhole ? limits & (limits - 1) : limits, narrowRange));

  for (let transposeIdx = 0; transposeIdx < 4; transposeIdx++, filters += LUMA_FILTER_BYTES) {
    for (let tap = 0; tap < 12; tap++) {
      const j: i32 = TRANSPOSED_ORDER[transposeIdx * 12 + tap];
      tapOffsets[tap] = <i32>LUMA_TAPS[2 * tap] * PAIR_COLUMN + <i32>LUMA_TAPS[2 * tap + 1] * PAIR_STRIDE;
      tapCoefficients[tap] = coefficients[j];
      tapClipIndices[tap] = clipIndices[j];
      v128.store(filters + (tap << 4), splat16(coefficients[j]));
    }
    v128.store(filters, splat16(-2 * (positive + negative)), 12 << 4);
    buildFilter(sortedTapsOf(filters), 12, bitDepth);
  }
}
