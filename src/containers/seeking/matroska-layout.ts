import { LIMITS } from '../../limits.js';
import { ByteReader } from '../bytes.js';
import { unlessDamaged } from '../damage.js';
import { Element, Id, MAX_HEADER_SIZE, readElementHeader } from '../matroska/ebml.js';
import { SourceReader } from '../sources/source-reader.js';
import type { ByteSource } from '../types.js';
import type { ReadIndex } from './byte-index.js';

/** No muxer puts more elements than this before the first cluster. */
const MAX_OPENING_ELEMENTS = 64;

/** What it takes to read a Matroska file out of order. */
export interface MatroskaLayout {
  /** The Info and Tracks elements, by id, unless they come before the clusters. Editing a file's headers moves them. */
  lateHeaders: Map<number, Element>;
  readIndex: ReadIndex;
}

async function headerAt(reader: SourceReader, position: number) {
  const fields = new ByteReader(await reader.read(position, MAX_HEADER_SIZE), 'A Matroska element');
  const header = unlessDamaged(() => readElementHeader(fields));
  return header && { ...header, start: position + fields.at };
}

/** Nothing if the place holds another element, as it does once a file has been cut. */
async function elementAt(reader: SourceReader, position: number | undefined, id: number) {
  const header = position === undefined ? undefined : await headerAt(reader, position);
  if (header?.id !== id || header.size > LIMITS.boxBytes) return undefined;
  const bytes = await reader.read(header.start, header.size);
  return bytes.length === header.size ? new Element(bytes) : undefined;
}

/** Steps over the elements before the first cluster. Gives where each lies, and where the segment's content starts. */
async function readOpening(reader: SourceReader) {
  const positions = new Map<number, number>();
  let [position, segmentStart] = [0, 0];
  for (let left = MAX_OPENING_ELEMENTS; left > 0 && position < Number.MAX_SAFE_INTEGER; left--) {
    const header = await headerAt(reader, position);
    if (!header || header.id === Id.Cluster) break;
    positions.set(header.id, position);
    position = header.id === Id.Segment ? (segmentStart = header.start) : header.start + header.size;
  }
  return { positions, segmentStart };
}

/** The positions that a SeekHead element gives, by id. */
function seeksOf(seekHead: Element | undefined, segmentStart: number): [number, number][] {
  const read = (seek: Element): [number, number] => [
    seek.find(Id.SeekID)?.uint() ?? 0,
    segmentStart + (seek.find(Id.SeekPosition)?.uint() ?? 0),
  ];
  return unlessDamaged(() => [...(seekHead?.all(Id.Seek) ?? [])].map(read)) ?? [];
}

/** Finds the headers and the cues of a file by its SeekHead. `reader` has read no further than the opening. */
export async function readMatroskaLayout(source: ByteSource, reader: SourceReader): Promise<MatroskaLayout> {
  const { positions: early, segmentStart } = await readOpening(reader);

  /** A SeekHead that has no room for more may point to a second one. */
  async function find(reader: SourceReader, id: number): Promise<Element | undefined> {
    let position = early.get(id);
    for (let left = 2, head = early.get(Id.SeekHead); left > 0 && position === undefined; left--) {
      const seeks = new Map(seeksOf(await elementAt(reader, head, Id.SeekHead), segmentStart));
      [position, head] = [seeks.get(id), seeks.get(Id.SeekHead)];
    }
    return elementAt(reader, position, id);
  }

  const lateHeaders = new Map<number, Element>();
  for (const id of [Id.Info, Id.Tracks].filter((id) => !early.has(id))) {
    const element = await find(reader, id);
    if (element) lateHeaders.set(id, element);
  }

  const readIndex: ReadIndex = async () => {
    const reader = new SourceReader(source);
    try {
      const [info, cues] = [await find(reader, Id.Info), await find(reader, Id.Cues)];
      const read = (point: Element) => ({
        time: ((point.find(Id.CueTime)?.uint() ?? NaN) * (info?.find(Id.TimestampScale)?.uint() || 1e6)) / 1e9,
        position: segmentStart + (point.find(Id.CueTrackPositions)?.find(Id.CueClusterPosition)?.uint() ?? NaN),
      });
      return unlessDamaged(() => [...(cues?.all(Id.CuePoint) ?? [])].map(read)) ?? [];
    } finally {
      await reader.close();
    }
  };
  return { lateHeaders, readIndex };
}
