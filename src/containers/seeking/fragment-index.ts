// The indexes of fragmented MP4: a sidx box before the fragments, and an mfra box after them.
import { LIMITS } from '../../limits.js';
import { ascii, ByteReader } from '../bytes.js';
import { unlessDamaged } from '../damage.js';
import { Box, MAX_HEADER_SIZE, readBoxHeader } from '../mp4/boxes.js';
import type { FragmentStarts } from '../mp4/fragment-starts.js';
import type { MovieTrack } from '../mp4/movie.js';
import { readSegmentIndex } from '../mp4/segment-index.js';
import { SourceReader } from '../sources/source-reader.js';
import type { ByteSource } from '../types.js';
import type { IndexPoint } from './byte-index.js';

const MFRO_SIZE = 16;
const MAX_OPENING_BOXES = 64;

/** The fragments that a tfra box lists for a track, with times in its ticks after the edit list. */
function readTrackIndex(tfra: Box) {
  const { wide, reader } = tfra.full();
  const [trackId, sizes, count] = [reader.uint(4), reader.uint(4), reader.uint(4)];
  const entries = [];
  while (entries.length < count) {
    const [time, position] = [reader.int(wide), reader.uint(wide)];
    const numbers = [4, 2, 0].map((shift) => reader.uint(1 + ((sizes >> shift) & 3)));
    entries.push({ trackId, time, position, isFirstSample: numbers[1] <= 1 && numbers[2] <= 1 });
  }
  return entries;
}

async function readRandomAccessBox(reader: SourceReader, size = 0) {
  const mfro = size > MFRO_SIZE ? await reader.read(size - MFRO_SIZE, MFRO_SIZE) : new Uint8Array();
  if (mfro.length < MFRO_SIZE || ascii(mfro.subarray(4, 8)) !== 'mfro') return [];
  const length = new ByteReader(mfro, 'The mfro box').skip(12).uint(4);
  const bytes = length <= Math.min(size, LIMITS.boxBytes) && (await reader.read(size - length, length));
  if (!bytes || readBoxHeader(bytes)?.type !== 'mfra') return [];
  return unlessDamaged(() => [...new Box(bytes).all('tfra')].flatMap(readTrackIndex)) ?? [];
}

async function readOpeningIndex(reader: SourceReader, track: MovieTrack): Promise<IndexPoint[]> {
  for (let left = MAX_OPENING_BOXES, position = 0; left > 0; left--) {
    const header = readBoxHeader(await reader.read(position, MAX_HEADER_SIZE));
    if (!header || header.type === 'moof' || header.size < header.headerSize || header.size > LIMITS.boxBytes) break;
    const bytes = header.type === 'sidx' && (await reader.read(position, header.size));
    const index = bytes && unlessDamaged(() => readSegmentIndex(new Box(bytes), position));
    if (index && index.trackId === track.id && index.segments.length > 1) return index.segments;
    position += header.size;
  }
  return [];
}

/** The fragments of a track, by whichever index the file has. `starts` learns when each fragment's tracks begin. */
export async function readFragmentIndex(
  source: ByteSource,
  track: MovieTrack,
  starts: FragmentStarts,
): Promise<IndexPoint[]> {
  const reader = new SourceReader(source);
  try {
    const opening = await readOpeningIndex(reader, track);
    if (opening.length && !starts.areNeeded) return opening;
    const entries = await readRandomAccessBox(reader, await source.size());
    for (const { position, trackId, time, isFirstSample } of entries) {
      if (isFirstSample) starts.note(position, trackId, { time, isPresentation: true });
    }
    const own = entries.filter(({ trackId }) => trackId === track.id);
    return own.length ? own.map(({ time, position }) => ({ time: time / track.timescale, position })) : opening;
  } finally {
    await reader.close();
  }
}
