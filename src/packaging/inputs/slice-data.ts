import type { ByteSpan } from '../types.js';

/** The position in a NAL unit that follows `count` bytes, not counting those that prevent emulation. */
export function escapedLength(nalUnit: Uint8Array, count: number): number {
  let at = 0;
  for (; count > 0 && at < nalUnit.length; at++) if (!isEmulationPrevention(nalUnit, at)) count--;
  return at;
}

export const isEmulationPrevention = (nalUnit: Uint8Array, at: number): boolean =>
  nalUnit[at] === 3 && nalUnit[at - 1] === 0 && nalUnit[at - 2] === 0;

/**
 * Where the slice data lie in a sample, which is all that Common Encryption protects.
 * `headerLength` gives the bytes of a NAL unit that come before them, or nothing if it holds no slice.
 */
export function sliceDataOf(
  nalUnits: readonly Uint8Array[],
  lengthSize: number,
  headerLength: (nalUnit: Uint8Array) => number | undefined,
): ByteSpan[] {
  const spans: ByteSpan[] = [];
  let end = 0;
  for (const nalUnit of nalUnits) {
    end += lengthSize + nalUnit.length;
    const header = headerLength(nalUnit);
    if (header !== undefined) spans.push([end - nalUnit.length + header, end]);
  }
  return spans;
}
