import type { ByteReader } from '../bytes.js';
import { readVint, type Element } from './ebml.js';

const Lacing = { NONE: 0, XIPH: 1, FIXED: 2, EBML: 3 };

export interface Block {
  trackNumber: number;
  /** In ticks from the time of the cluster. */
  offset: number;
  frames: Uint8Array[];
}

export function xiphSize(reader: ByteReader): number {
  let size = 0;
  for (let part = 255; part === 255; size += part) part = reader.uint(1);
  return size;
}

function signedVint(reader: ByteReader): number {
  const start = reader.at;
  return readVint(reader) - (2 ** (7 * (reader.at - start) - 1) - 1);
}

/** Reads a Block or SimpleBlock. */
export function readBlock(element: Element): Block {
  const reader = element.reader();
  const trackNumber = readVint(reader);
  const offset = reader.int(2);
  const lacing = (reader.uint(1) >> 1) & 3;
  const count = lacing === Lacing.NONE ? 1 : reader.uint(1) + 1;
  // The last frame has no size, and takes what is left.
  const sizes: number[] = [];
  while (sizes.length < count - 1) {
    if (lacing === Lacing.XIPH) sizes.push(xiphSize(reader));
    else if (lacing === Lacing.FIXED) sizes.push(Math.floor(reader.remaining / count));
    else sizes.push(sizes.length ? sizes.at(-1)! + signedVint(reader) : readVint(reader));
  }
  return { trackNumber, offset, frames: [...sizes.map((size) => reader.take(size)), reader.take()] };
}
