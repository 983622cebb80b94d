// The grain patterns of the frequency-filtering model: 64x64 samples of noise with no frequencies above two cut-offs.

import { free, scratch, tryAllocate } from '../../memory/heap';
import { Table, table } from '../../memory/table';
import { Transform, transformEntry } from '../../residual/transform-matrices';
import { EDGE_FACTORS, GAUSSIAN_VALUES, nextRandom, SEEDS } from './grain-tables';

/** Samples of a side, and bytes from one line to the next. */
export const PATTERN_SIDE = 64;
const AREA = PATTERN_SIDE * PATTERN_SIDE;
/** The cut-off frequencies go from 2 to 14. */
const CUT_OFFS = 13;

/** The address of each pattern that this thread has made, for each of the three block sizes. */
const patterns = table<usize>(scratch((3 * CUT_OFFS * CUT_OFFS) << 2));

/** Transforms the first `count` entries of each line of `source`, and writes the lines as columns. */
function transformAndTranspose(target: Table<i16>, source: Table<i16>, basis: Table<i16>, count: i32): void {
  for (let line = 0; line < PATTERN_SIDE; line++) {
    for (let i = 0; i < PATTERN_SIDE; i++) {
      let sum = 256;
      for (let k = 0; k < count; k++) sum += <i32>basis[i * PATTERN_SIDE + k] * source[line * PATTERN_SIDE + k];
      target[i * PATTERN_SIDE + line] = <i16>(sum >> 9);
    }
  }
}

/** `work` has room for three squares of 16-bit values. */
function makePattern(pattern: Table<i8>, work: usize, h: i32, v: i32, blockSize: i32): void {
  const basis = table<i16>(work);
  const samples = table<i16>(basis.at(AREA));
  const halfway = table<i16>(basis.at(2 * AREA));
  for (let i = 0; i < AREA; i++) {
    basis[i] = <i16>transformEntry(Transform.Dct2, PATTERN_SIDE, i % PATTERN_SIDE, i / PATTERN_SIDE);
    samples[i] = 0;
  }
  const columns = 4 * (h + 3);
  const lines = 4 * (v + 3);
  let random = SEEDS[h + CUT_OFFS * v];
  for (let y = 0; y < lines; y++) {
    for (let x = 0; x < columns; x++) {
      if (x | y) samples[y * PATTERN_SIDE + x] = GAUSSIAN_VALUES[(random + (x & 3)) & 2047];
      if ((x & 3) == 3) random = nextRandom(random);
    }
  }
  transformAndTranspose(halfway, samples, basis, columns);
  transformAndTranspose(samples, halfway, basis, lines);
  for (let i = 0; i < AREA; i++) {
    const grain = min(max(<i32>samples[i], -127), 127);
    const isAtEdge = (i / PATTERN_SIDE + 1) % blockSize < 2;
    pattern[i] = <i8>(isAtEdge ? (grain * EDGE_FACTORS[v]) >> 7 : grain);
  }
}

function allocatePattern(h: i32, v: i32, log2BlockSize: i32): usize {
  const work = tryAllocate(3 * 2 * AREA);
  if (!work) return 0;
  const pattern = tryAllocate(AREA);
  if (pattern) makePattern(table<i8>(pattern), work, h, v, 1 << log2BlockSize);
  free(work);
  return pattern;
}

/** A byte for each sample, or 0 when memory has run out. `h` and `v` are the cut-off frequencies less 2. @inline */
export function grainPattern(h: i32, v: i32, log2BlockSize: i32): usize {
  const index = ((log2BlockSize - 3) * CUT_OFFS + v) * CUT_OFFS + h;
  if (!patterns[index]) patterns[index] = allocatePattern(h, v, log2BlockSize);
  return patterns[index];
}
