import { checkLimit, LIMITS } from '../../limits.js';
import { orDamage, reportDamage } from '../damage.js';
import { Box, MAX_HEADER_SIZE, readBoxHeader } from '../mp4/boxes.js';
import { readMovie, type Movie, type MovieTrack, type SampleLocation } from '../mp4/movie.js';
import { SampleEmitter } from '../mp4/sample-emitter.js';
import { mergeSamples, tableSamples } from '../mp4/sample-table.js';
import { SourceReader } from '../sources/source-reader.js';
import { SAME_TIME } from '../timeline/entry.js';
import { Timeline, type TimelineOptions } from '../timeline/timeline.js';
import type { ByteSource, Demuxed, DemuxOptions } from '../types.js';
import { readEnds, type Ends, type Seeker } from './seeker.js';

const BATCH_BYTES = 256 * 1024;
const BATCH_ITEMS = 128;
/** Tracks that lie further apart in the file than this, in seconds, are each read by a transfer of their own. */
const MAX_INTERLEAVING = 5;
/** Where the tables leave the end of the picture in doubt, this many seconds before it are read. */
const TAIL_SECONDS = 10;

/** Steps over the top-level boxes of an MP4 file to its moov box. */
export async function findMovie(reader: SourceReader, options?: DemuxOptions): Promise<Movie | undefined> {
  for (let position = 0; position < Number.MAX_SAFE_INTEGER;) {
    const header = readBoxHeader(await reader.read(position, MAX_HEADER_SIZE));
    if (!header || header.size < header.headerSize || header.type === 'moof') return undefined;
    if (header.type === 'moov') {
      // A size of 0 means the rest of the file.
      if (header.size < Infinity) checkLimit('The size of the moov box', header.size, LIMITS.boxBytes);
      const bytes = await reader.read(position, Math.min(header.size, LIMITS.boxBytes));
      return bytes.length < header.size && header.size < Infinity ? undefined : readMovie(new Box(bytes), options);
    }
    position += header.size;
  }
}

/** The samples of a track from the last one that is decoded at or before `time`. */
function* samplesFrom(track: MovieTrack | undefined, time: number): Generator<SampleLocation> {
  if (!track) return;
  for (const sample of tableSamples(track)) if (sample.decodeTime + sample.duration > time) yield sample;
}

/** When a track ends: by its presentation times, and by its durations alone. */
function tableEnds(track: MovieTrack | undefined) {
  let [start, end, length, count] = [Infinity, -Infinity, 0, 0];
  for (const { presentationTime, duration } of samplesFrom(track, -Infinity)) {
    start = Math.min(start, presentationTime);
    end = Math.max(end, presentationTime + duration);
    length += duration;
    count++;
  }
  return { byTimes: end, byDurations: start + length, meanDuration: length / count };
}

/** Seeks in plain MP4 by its sample tables, wherever in the file they are. */
export class TableSeeker implements Seeker {
  private isInterleaved?: boolean;
  /** False for a file whose times do not advance. Only counting from its start gives them. */
  private hasClock = true;

  constructor(
    private readonly source: ByteSource,
    private readonly movie: Movie,
    private readonly options: TimelineOptions,
  ) {}

  async *readFrom(time: number, parameterSets?: readonly Uint8Array[]): AsyncGenerator<Demuxed[]> {
    const items: Demuxed[] = [];
    const timeline = new Timeline((item) => items.push(item), { ...this.options, parameterSets });
    const sink = timeline.push;
    const emitter = new SampleEmitter(this.movie, sink);
    const isInterleaved = (this.isInterleaved ??=
      orDamage(
        () => {},
        () => this.checkInterleaving(),
      ) ?? true);
    const videoReader = new SourceReader(this.source);
    const audioReader = isInterleaved ? videoReader : new SourceReader(this.source);
    const samples = this.samples(this.hasClock ? time : -Infinity, isInterleaved ? 'position' : 'decodeTime');
    try {
      let batchBytes = 0;
      for (let sample; (sample = orDamage(sink, () => samples.next().value));) {
        checkLimit('The size of a sample', sample.size, LIMITS.boxBytes);
        const data = await (sample.track === this.movie.video ? videoReader : audioReader).read(
          sample.position,
          sample.size,
        );
        if (data.length < sample.size) {
          reportDamage(sink, 'The MP4 file is cut short');
          break;
        }
        emitter.emit(sample, data);
        if ((batchBytes += data.length) >= BATCH_BYTES || items.length >= BATCH_ITEMS) {
          yield items.splice(0);
          batchBytes = 0;
        }
      }
      timeline.flush();
      yield items;
    } finally {
      await Promise.all([videoReader.close(), audioReader.close()]);
    }
  }

  async findEnds(parameterSets: readonly Uint8Array[]): Promise<Ends> {
    const { byTimes, byDurations, meanDuration } = tableEnds(this.movie.video);
    const audio = tableEnds(this.movie.audio).byTimes;
    this.hasClock = meanDuration > SAME_TIME;
    if (this.hasClock && Math.abs(byTimes - byDurations) < meanDuration / 2) return { video: byTimes, audio };
    const tail = await readEnds(this.readFrom(Math.min(byTimes, byDurations) - TAIL_SECONDS, parameterSets));
    return { video: tail.video > -Infinity ? tail.video : byTimes, audio };
  }

  private samples(time: number, order: 'position' | 'decodeTime'): Generator<SampleLocation> {
    return mergeSamples(samplesFrom(this.movie.video, time), samplesFrom(this.movie.audio, time), order);
  }

  private checkInterleaving(): boolean {
    let latest = -Infinity;
    for (const { decodeTime } of this.samples(-Infinity, 'position')) {
      if (decodeTime < latest - MAX_INTERLEAVING) return false;
      latest = Math.max(latest, decodeTime);
    }
    return true;
  }
}
