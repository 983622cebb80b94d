// The reference sample substitution and filtering processes.
// The samples that a block is predicted from, as two lines. A line is known by the address of the sample beside the
// block's first column or row. The 1 + refIdx samples before that lead back to the corner, which both lines hold.

import { scratch } from '../memory/heap';
import { splat16 } from '../simd/samples';

/** Before a line, room for the other one's projection; in it, room for the widest angle of the longest block. */
const BYTES_BEFORE: usize = 160;
const LINE_BYTES: usize = 512;

const lines = scratch(4 * LINE_BYTES) + BYTES_BEFORE;

/** p[x][-1 - refIdx]. @inline */
export function aboveReferences(): usize {
  return lines;
}

/** p[-1 - refIdx][y]. @inline */
export function leftReferences(): usize {
  return lines + LINE_BYTES;
}

/** Where `smoothReferences` puts its result for a line. @inline */
export function smoothed(line: usize): usize {
  return line + 2 * LINE_BYTES;
}

/** Repeats a sample from one index of a line up to another, or a little further. @inline */
function fill(line: usize, from: i32, to: i32, sample: v128): void {
  for (let index = from; index < to; index += 8) v128.store(line + <usize>(index << 1), sample);
}

/**
 * Reads the references of a block, and substitutes those that are not available. `firstAbove` and `firstLeft` are the
 * addresses of p[0][-1 - refIdx] and p[-1 - refIdx][0].
 *
 * Slices and tiles make the available area a rectangle, so on each side the available samples come first and a count
 * describes them, and the corner is available when both sides are.
 */
export function gatherReferences(
  firstAbove: usize,
  firstLeft: usize,
  stride: usize,
  availableAbove: i32,
  availableLeft: i32,
  wantedAbove: i32,
  wantedLeft: i32,
  refIdx: i32,
  bitDepth: i32,
): void {
  const above = aboveReferences();
  const left = leftReferences();

  for (let offset: usize = 0; offset < <usize>(availableAbove << 1); offset += 16) {
    v128.store(above + offset, v128.load(firstAbove + offset));
  }
  let source = firstLeft;
  for (let to = left, end = left + <usize>(availableLeft << 1); to < end; to += 8) {
    const upper = load<u16>(source) | ((<u64>load<u16>(source + stride)) << 16);
    source += stride << 1;
    const lower = load<u16>(source) | ((<u64>load<u16>(source + stride)) << 16);
    source += stride << 1;
    store<u64>(to, upper | (lower << 32));
  }

  let substitute = splat16(1 << (bitDepth - 1));
  if (availableAbove && availableLeft) {
    store<u64>(above - 8, load<u64>(firstAbove - 8));
    for (let back: usize = 1; back <= <usize>refIdx; back++) {
      store<u16>(left - (back << 1), load<u16>(firstLeft - back * stride));
    }
    const corner = <usize>((1 + refIdx) << 1);
    store<u16>(left - corner, load<u16>(firstAbove - corner));
  } else {
    if (availableAbove | availableLeft) substitute = v128.load16_splat(availableAbove ? firstAbove : firstLeft);
    v128.store64_lane(above - 8, substitute, 0);
    v128.store64_lane(left - 8, substitute, 0);
  }

  if (availableAbove < wantedAbove) {
    const last = availableAbove ? v128.load16_splat(firstAbove + <usize>((availableAbove - 1) << 1)) : substitute;
    fill(above, availableAbove, wantedAbove, last);
  }
  if (availableLeft < wantedLeft) {
    const last = availableLeft ? v128.load16_splat(firstLeft + <usize>(availableLeft - 1) * stride) : substitute;
    fill(left, availableLeft, wantedLeft, last);
  }
}

/** @inline */
function smoothLine(line: usize, length: i32, corner: i32): void {
  const target = smoothed(line);
  const bytes = <usize>(length << 1);
  for (let offset: usize = 0; offset < bytes; offset += 16) {
    const before = line + offset - 2;
    const sides = i16x8.shr_u(i16x8.add(v128.load(before), v128.load(before, 4)), 1);
    v128.store(target + offset, i16x8.avgr_u(sides, v128.load(before, 2)));
  }
  store<u16>(target - 2, corner);
  store<u16>(target + bytes - 2, load<u16>(line + bytes - 2));
}

/** The [1 2 1] reference sample filter, which leaves the last sample of each line as it is. */
export function smoothReferences(lengthAbove: i32, lengthLeft: i32): void {
  const above = aboveReferences();
  const left = leftReferences();
  const corner = (<i32>load<u16>(left) + 2 * <i32>load<u16>(above - 2) + <i32>load<u16>(above) + 2) >> 2;
  smoothLine(above, lengthAbove, corner);
  smoothLine(left, lengthLeft, corner);
}
