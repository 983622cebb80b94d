import { concat } from '../containers/bytes.js';
import { box, boxHeader, fourCc, u32, u64 } from '../containers/mp4/box-writer.js';
import { Encryptor, type Protection } from './encryptor.js';
import { misfit, named } from './faults.js';
import type { Inputs } from './inputs/open-inputs.js';
import { Lookahead } from './lookahead.js';
import { type EditEntry, fileTypeBox, movieHeaderBox, trackBox } from './mp4/movie-box.js';
import { SampleTable } from './mp4/sample-table.js';
import type { Spool, Track } from './types.js';

/** Tracks take turns in the file, for this many seconds each. */
const CHUNK_SECONDS = 0.5;
const BOX_HEADER_SIZE = 8;

interface Lane {
  track: Track;
  table: SampleTable;
  encryptor?: Encryptor;
}

async function interleave(lanes: Lane[], spool: Spool, onPictures: (count: number) => void): Promise<void> {
  const queues = lanes.map(({ track }) => new Lookahead(track.samples));
  for (;;) {
    let next = Infinity;
    for (const [i, queue] of queues.entries())
      next = Math.min(next, ((await queue.peek())?.decodeTime ?? Infinity) / lanes[i].track.timescale);
    if (next === Infinity) return;
    for (const [i, { track, table, encryptor }] of lanes.entries()) {
      const clear = await queues[i].takeWhile(({ decodeTime }) => decodeTime / track.timescale < next + CHUNK_SECONDS);
      if (!clear.length) continue;
      try {
        const samples = encryptor ? clear.map(encryptor.encrypt) : clear;
        table.addChunk(samples, spool.size);
        spool.append(Buffer.concat(samples.map(({ data }) => data)));
      } catch (error) {
        throw named(track.source, error);
      }
      if (track.kind === 'video') onPictures(clear.length);
    }
  }
}

/** Edits undo the delay of reordering, cut the priming of sound, and wait for sound that starts late. */
function editsOf({ track, table }: Lane, movieTimescale: number): EditEntry[] {
  const inMovie = (ticks: number) => Math.round((ticks * movieTimescale) / track.timescale);
  const leadIn = track.kind === 'audio' ? track.leadIn : 0;
  const shown: EditEntry = [inMovie(Math.max(table.end - table.start - leadIn, 0)), leadIn + table.delay];
  return table.start ? [[inMovie(table.start), -1], shown] : [shown];
}

/** All that comes before the media data, when that is `base` bytes. */
function opening(lanes: Lane[], dataSize: number, base: number): Uint8Array {
  const { timescale } = lanes[0].track;
  const edits = lanes.map((lane) => editsOf(lane, timescale));
  const durations = edits.map((list) => list.reduce((sum, [duration]) => sum + duration, 0));
  const ftyp = fileTypeBox('isom', 'iso6', 'mp41');
  const boxes = [movieHeaderBox(timescale, Math.max(...durations), lanes.length)];
  const isLong = base + dataSize >= 2 ** 32;
  for (const [i, { track, table, encryptor }] of lanes.entries()) {
    const layout = { id: i + 1, isEnabled: i < 2, mediaDuration: table.end - table.start, edits: edits[i], encryptor };
    const tables = table.boxes(base, isLong);
    const trak = (more: Uint8Array[]) => trackBox(track, durations[i], { ...layout, tables: [...tables, ...more] });
    const clear = trak([]);
    const end = [ftyp, ...boxes, clear].reduce((size, { length }) => size + length, BOX_HEADER_SIZE);
    boxes.push(encryptor ? trak(table.auxiliary.boxes(end)) : clear);
  }
  const systemHeaders = new Map(lanes.map(({ encryptor }) => [encryptor?.contentKey, encryptor?.systemHeader() ?? []]));
  const mdat = isLong
    ? Uint8Array.from([...u32(1), ...fourCc('mdat'), ...u64(2 * BOX_HEADER_SIZE + dataSize)])
    : boxHeader('mdat', dataSize);
  return concat([ftyp, box('moov', ...boxes, ...systemHeaders.values()), mdat]);
}

/** Gives the bytes of one plain MP4 file, with its tables before its media. */
export async function remux(
  { pictures, sounds, subtitles }: Inputs,
  spool: Spool,
  { protection, onPictures }: { protection?: Protection; onPictures(count: number): void },
): Promise<Iterable<Uint8Array>> {
  if (pictures.length > 1)
    throw misfit('An MP4 file takes one picture track: use package for a ladder', pictures[1].source);
  if (subtitles.length) throw misfit('Only package takes subtitles', subtitles[0].source);
  const lanes = [...pictures, ...sounds].map((track) => ({
    track,
    table: new SampleTable(),
    encryptor: protection && new Encryptor(protection, track.kind),
  }));
  await interleave(lanes, spool, onPictures);

  // The tables hold positions that depend on their own size, which grows once more if those pass 32 bits.
  let head: Uint8Array = new Uint8Array();
  for (let base = -1; base !== head.length;) head = opening(lanes, spool.size, (base = head.length));
  return spool.drain(head);
}
