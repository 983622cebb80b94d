import { VvcError } from '../../errors.js';
import { checkLimit, LIMITS } from '../../limits.js';
import type { SourceReader } from '../sources/source-reader.js';
import { Box, type BoxHeader, MAX_HEADER_SIZE, readBoxHeader } from './boxes.js';

export interface PlacedBox extends BoxHeader {
  position: number;
}

/** Steps over the top-level boxes of a file, for as long as their sizes make sense. */
export async function* topLevelBoxes(reader: SourceReader, start = 0): AsyncGenerator<PlacedBox> {
  for (let position = start; position < Number.MAX_SAFE_INTEGER;) {
    const header = readBoxHeader(await reader.read(position, MAX_HEADER_SIZE));
    if (!header || header.size < header.headerSize) return;
    yield { ...header, position };
    position += header.size;
  }
}

/** Reads one of them whole. */
export async function loadBox(reader: SourceReader, { type, size, position }: PlacedBox): Promise<Box> {
  if (size < Infinity) checkLimit(`The size of the ${type} box`, size, LIMITS.boxBytes);
  const bytes = await reader.read(position, Math.min(size, LIMITS.boxBytes));
  if (bytes.length < size && size < Infinity) throw new VvcError('invalid-container', 'The MP4 file is cut short');
  return new Box(bytes);
}
