import { Box, readBoxHeader } from '../mp4/boxes.js';
import { readSegmentIndex } from '../mp4/segment-index.js';
import type { Resource } from './resource.js';

/** The segments that a sidx box lists. `bytes` are those of `index`. */
export function indexedSegments(bytes: Uint8Array, { url, range }: Resource): Resource[] {
  const header = readBoxHeader(bytes);
  if (header?.type !== 'sidx') return [];
  const { segments } = readSegmentIndex(new Box(bytes.subarray(0, header.size)), range?.offset ?? 0);
  return segments.map(({ position: offset, length }) => ({ url, range: { offset, length } }));
}
