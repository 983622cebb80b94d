// ALF's coding tree block filtering process for chroma samples.

import { scratch } from '../../memory/heap';
import { Table } from '../../memory/table';
import { maxSamples, splat16 } from '../../simd/samples';
import { WINDOW_STRIDE } from '../window-layout';
import { CHROMA_TAPS } from './alf-tables';
import { ALF_FILTER_BYTES, AlfFilter, buildFilter, tapClipIndices, tapCoefficients, tapOffsets } from './filter';
import { Damped, filterSamples, Shape } from './weighted-sum';

/** Lines that the filter reaches up and down, away from the line buffer boundary. */
const FULL_REACH = 2;
/** A chroma filter is built once for each reach. */
export const CHROMA_FILTERS_BYTES = (FULL_REACH + 1) * ALF_FILTER_BYTES;

/** Takes the end of a line that is shorter than the 16 samples filtered at a time. */
const lineEnd = scratch(32);

export function buildChromaFilters(
  filters: usize,
  coefficients: Table<i16>,
  clipIndices: Table<u8>,
  bitDepth: i32,
): void {
  for (let reach = 0; reach <= FULL_REACH; reach++) {
    for (let tap = 0; tap < 6; tap++) {
      tapOffsets[tap] = <i32>CHROMA_TAPS[2 * tap] * 2 + min(<i32>CHROMA_TAPS[2 * tap + 1], reach) * WINDOW_STRIDE;
      tapCoefficients[tap] = coefficients[tap];
      tapClipIndices[tap] = clipIndices[tap];
    }
    buildFilter(changetype<AlfFilter>(filters + reach * ALF_FILTER_BYTES), 6, bitDepth);
  }
}

/** Filters an area of a window; `cutTop` and `cutBottom` say that it ends at the line buffer boundary. */
export function filterChroma(
  target: usize,
  stride: i32,
  source: usize,
  width: i32,
  height: i32,
  cutTop: bool,
  cutBottom: bool,
  filters: usize,
  bitDepth: i32,
): void {
  const rounding = splat16(64);
  const maxSample = maxSamples(bitDepth);
  const bytes = width << 1;
  for (let y = 0; y < height; y++, target += stride, source += WINDOW_STRIDE) {
    // A line reads no further, either way, than it is from the boundary.
    const reach = min(cutTop ? y : cutBottom ? height - 1 - y : FULL_REACH, FULL_REACH);
    const filter = changetype<AlfFilter>(filters + reach * ALF_FILTER_BYTES);
    const damped = reach == 0 ? Damped.All : Damped.None;
    let x = 0;
    do {
      const output = x + 32 <= bytes ? target + x : lineEnd;
      filterSamples(output, 0, source + x, Shape.Line, filter, damped, rounding, maxSample);
      x += 32;
    } while (x < bytes);
    if (bytes & 31) memory.copy(target + (bytes & ~31), lineEnd, bytes & 31);
  }
}
