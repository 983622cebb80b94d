import { Box, readBoxHeader } from '../mp4/boxes.js';
import type { Resource } from './resource.js';

/** The segments that a sidx box lists. `bytes` are those of `index`. */
export function indexedSegments(bytes: Uint8Array, { url, range }: Resource): Resource[] {
  const header = readBoxHeader(bytes);
  if (header?.type !== 'sidx') return [];
  const { wide, reader } = new Box(bytes).full();
  // The reference's id, the timescale and the earliest time come first.
  let offset = (range?.offset ?? 0) + header.size + reader.skip(8 + wide).uint(wide);
  return Array.from({ length: reader.skip(2).uint(2) }, () => {
    const length = reader.uint(4) % 2 ** 31;
    reader.skip(8);
    return { url, range: { offset: (offset += length) - length, length } };
  });
}
