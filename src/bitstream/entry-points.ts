// The semantics of sh_entry_point_offset_minus1.

/**
 * Turns the sizes of substreams, which count emulation prevention bytes, into positions in the slice data, which has
 * none. `dataStart` is a position in the RBSP, and `removed` is what `extractRbsp` left out.
 */
export function entryPointsOf(substreamSizes: number[], dataStart: number, removed: number[]): number[] {
  let passed = 0;
  while (removed[passed] < dataStart + passed) passed++;
  let inPayload = dataStart + passed;
  return substreamSizes.map((size) => {
    inPayload += size;
    while (removed[passed] < inPayload) passed++;
    return inPayload - passed - dataStart;
  });
}
