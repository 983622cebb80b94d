import { checkLimit, LIMITS } from '../../limits.js';
import { orDamage, reportDamage } from '../damage.js';
import { Box, MAX_HEADER_SIZE, readBoxHeader } from '../mp4/boxes.js';
import { readMovie, type Movie, type SampleLocation } from '../mp4/movie.js';
import { SampleEmitter } from '../mp4/sample-emitter.js';
import { mergeSamples, subtitleSamples } from '../mp4/sample-table.js';
import { SourceReader } from '../sources/source-reader.js';
import { SAME_TIME } from '../timeline/entry.js';
import { Timeline, type TimelineOptions } from '../timeline/timeline.js';
import type { ByteSource, Demuxed, DemuxOptions } from '../types.js';
import { readEnds, type Ends, type Seeker } from './seeker.js';
import { endingAfter, TableIndex, type Landmark } from './table-index.js';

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

/** Whether samples in order of position are nearly in order of time too. */
function areInterleaved(samples: Iterable<Landmark>): boolean {
  let latest = -Infinity;
  for (const { decodeTime } of samples) {
    if (decodeTime < latest - MAX_INTERLEAVING) return false;
    latest = Math.max(latest, decodeTime);
  }
  return true;
}

/** Seeks in plain MP4 by its sample tables, wherever in the file they are. */
export class TableSeeker implements Seeker {
  /** Whether the sound lies among the pictures, and whether the subtitles do too. */
  private interleaving?: { sound: boolean; subtitles: boolean };
  /** False for a file whose times do not advance. Only counting from its start gives them. */
  private hasClock = true;
  private readonly video: TableIndex;
  private readonly audio: TableIndex;

  constructor(
    private readonly source: ByteSource,
    private readonly movie: Movie,
    private readonly options: TimelineOptions,
  ) {
    this.video = new TableIndex(movie.video);
    this.audio = new TableIndex(movie.audio);
  }

  async *readFrom(time: number, parameterSets?: readonly Uint8Array[]): AsyncGenerator<Demuxed[]> {
    const items: Demuxed[] = [];
    const timeline = new Timeline((item) => items.push(item), { ...this.options, parameterSets });
    const sink = timeline.push;
    const emitter = new SampleEmitter(this.movie, sink);
    const { sound, subtitles } = (this.interleaving ??= this.checkInterleaving());
    const videoReader = new SourceReader(this.source);
    const audioReader = sound ? videoReader : new SourceReader(this.source);
    const textReader = subtitles ? videoReader : new SourceReader(this.source);
    const samples = this.samples(this.hasClock ? time : -Infinity, sound, subtitles);
    try {
      let batchBytes = 0;
      for (let sample; (sample = orDamage(sink, () => samples.next().value));) {
        checkLimit('The size of a sample', sample.size, LIMITS.boxBytes);
        const { video, audio } = this.movie;
        const reader = sample.track === video ? videoReader : sample.track === audio ? audioReader : textReader;
        const data = await reader.read(sample.position, sample.size);
        // Subtitles may lie at the end of a file, and the pictures before a cut are still to be played.
        if (data.length < sample.size && reader === textReader && !subtitles) continue;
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
      await Promise.all([videoReader.close(), audioReader.close(), textReader.close()]);
    }
  }

  async findEnds(parameterSets: readonly Uint8Array[]): Promise<Ends> {
    const { byTimes, byDurations, meanDuration } = this.video.ends();
    const audio = this.audio.ends().byTimes;
    this.hasClock = meanDuration > SAME_TIME;
    if (this.hasClock && Math.abs(byTimes - byDurations) < meanDuration / 2) return { video: byTimes, audio };
    const tail = await readEnds(this.readFrom(Math.min(byTimes, byDurations) - TAIL_SECONDS, parameterSets));
    return { video: tail.video > -Infinity ? tail.video : byTimes, audio };
  }

  /** A track that is interleaved with the pictures joins them in order of position, and another in order of time. */
  private samples(time: number, sound: boolean, subtitles: boolean): Generator<SampleLocation> {
    const { movie } = this;
    const orderFor = (isInterleaved: boolean) => (isInterleaved ? 'position' : 'decodeTime');
    const media = mergeSamples(this.video.samplesFrom(time), this.audio.samplesFrom(time), orderFor(sound));
    return mergeSamples(media, endingAfter(subtitleSamples(movie, orderFor(subtitles)), time), orderFor(subtitles));
  }

  private checkInterleaving(): { sound: boolean; subtitles: boolean } {
    const media = () => mergeSamples(this.video.outline, this.audio.outline, 'position');
    const withSubtitles = () => mergeSamples(media(), subtitleSamples(this.movie, 'position'), 'position');
    const sound = areInterleaved(media());
    return { sound, subtitles: sound && this.movie.subtitles.length > 0 && areInterleaved(withSubtitles()) };
  }
}
