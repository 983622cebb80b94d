import { VvcError } from '../../errors.js';
import { checkLimit, LIMITS } from '../../limits.js';
import { ByteQueue } from '../byte-queue.js';
import { ascii } from '../bytes.js';
import { orDamage, reportDamage, unlessDamaged } from '../damage.js';
import { textInPlaceOfMedia } from '../detect-format.js';
import type { DemuxOptions, DemuxSink, SeekableDemuxer } from '../types.js';
import { Box, couldStartBox, isStreamed, MAX_HEADER_SIZE, readBoxHeader, type BoxHeader } from './boxes.js';
import { readEvent } from './event-message.js';
import { fragmentSamples } from './fragment.js';
import type { FragmentStarts } from './fragment-starts.js';
import { readMovie, type SampleLocation } from './movie.js';
import { SampleEmitter } from './sample-emitter.js';
import { mergeSamples, subtitleSamples, tableDuration, tableSamples } from './sample-table.js';

/** More emsg boxes than this before one fragment are passed over. */
const MAX_EVENTS = 1000;

/** Whether the header of a small ftyp box, or of a moof box and its mfhd box, lies at `at`. */
function isSegmentStart(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] || (bytes[at + 4] !== 0x6d && bytes[at + 4] !== 0x66)) return false;
  const text = ascii(bytes.subarray(at, at + MAX_HEADER_SIZE));
  return /^(.{4}moof.{4}mfhd|\?{3}.ftyp)/.test(text);
}

/** Demuxes MP4, plain or fragmented, from first byte to last. Samples before a late moov box are held until it comes. */
export class Mp4Demuxer implements SeekableDemuxer {
  private queue = new ByteQueue();
  private emitter?: SampleEmitter;
  /** Where the next top-level box starts. Undefined while searching for one, after damage or a seek. */
  private nextBox: number | undefined = 0;
  /** Where the latest ftyp box starts, since files can be joined and their tables count from there. */
  private fileStart = 0;
  private awaitsMovie = true;
  private held?: ByteQueue;
  private upcoming?: Iterator<SampleLocation>;
  private nextSample?: SampleLocation;
  /** The emsg boxes that wait for a fragment, from whose start they may count. */
  private events: Box[] = [];
  private readonly nextTimes = new Map<number, number>();

  constructor(
    private readonly sink: DemuxSink,
    private readonly options?: DemuxOptions,
    private readonly starts?: FragmentStarts,
  ) {}

  /** Whether the next byte must be the first of a box. */
  get atBoxStart(): boolean {
    return this.queue.end === this.nextBox;
  }

  /** Whether the bytes so far end inside a box, or before the samples that a moof box announced. */
  get midSegment(): boolean {
    return this.nextSample !== undefined || (this.nextBox !== undefined && this.queue.end !== this.nextBox);
  }

  push(chunk: Uint8Array): void {
    this.queue.push(chunk);
    while (this.finishBox() && this.openBox());
  }

  end(): void {
    if (!this.emitter) throw new VvcError('invalid-container', 'The MP4 file has no moov box: it may be cut short');
    if (this.nextSample || this.held || (this.nextBox !== undefined && this.queue.length >= 8)) {
      reportDamage(this.sink, 'The MP4 file is cut short');
    }
    this.reset();
  }

  /** Drops the input that is not yet demuxed. The next bytes start a box, and the latest moov box still holds. */
  reset(): void {
    this.queue = new ByteQueue();
    this.nextBox = this.fileStart = 0;
    this.held = this.upcoming = this.nextSample = undefined;
    this.events = [];
    this.awaitsMovie = !this.emitter;
    this.emitter?.restart();
  }

  fork(position: number, sink: DemuxSink): Mp4Demuxer {
    const fork = new Mp4Demuxer(sink, this.options, this.starts);
    fork.queue = new ByteQueue(position);
    fork.nextBox = undefined;
    fork.awaitsMovie = false;
    fork.emitter = this.emitter && new SampleEmitter(this.emitter.movie, sink);
    return fork;
  }

  /** Consumes the rest of the current box, and says whether the next one is reached. */
  private finishBox(): boolean {
    const { queue, held } = this;
    if (this.nextBox === undefined) {
      if (!queue.skipUntil(MAX_HEADER_SIZE, isSegmentStart)) return false;
      this.nextBox = queue.position;
    }
    if (held) {
      held.push(queue.take(this.nextBox - queue.position));
      return queue.position === this.nextBox;
    }
    if (!this.emitSamples(queue, this.nextBox)) return false;
    queue.skipTo(this.nextBox);
    return true;
  }

  /** Emits the expected samples that start before `end`, and says whether all of those had arrived. */
  private emitSamples(queue: ByteQueue, end: number): boolean {
    let wasMisplaced = false;
    for (let sample; (sample = this.nextSample) && sample.position < end; this.advance()) {
      const isMisplaced = sample.position < queue.position || sample.position + sample.size > end;
      if (isMisplaced && !wasMisplaced) reportDamage(this.sink, 'A sample lies outside its mdat box');
      wasMisplaced = isMisplaced;
      if (isMisplaced) continue;
      checkLimit('The size of a sample', sample.size, LIMITS.boxBytes);
      queue.skipTo(sample.position);
      if (queue.length < sample.size) return false;
      this.emitter!.emit(sample, queue.take(sample.size));
    }
    return true;
  }

  private advance(): void {
    this.nextSample = orDamage(this.sink, () => this.upcoming?.next().value);
  }

  private expect(samples: Iterable<SampleLocation>): void {
    this.upcoming = samples[Symbol.iterator]();
    this.advance();
  }

  /** Deals with the header of the next box, and says whether enough of the box had arrived. */
  private openBox(): boolean {
    const { queue } = this;
    const header = readBoxHeader(queue.peek(MAX_HEADER_SIZE));
    if (!header) return false;
    const { type, size } = header;
    const { position } = queue;
    if (type === 'moov' || type === 'moof') {
      checkLimit(`The size of the ${type} box`, size, LIMITS.boxBytes);
    }
    if (!this.isPlausible(header)) return true;

    if (type === 'moov' || type === 'moof' || (type === 'emsg' && !this.held)) {
      if (queue.length < size) return false;
      const box = new Box(queue.take(size));
      if (type === 'moov') this.openMovie(box);
      else if (type === 'moof') this.openFragment(box, position);
      else if (this.events.length < MAX_EVENTS) this.events.push(box);
    } else if (type === 'ftyp') {
      this.fileStart = position;
      this.awaitsMovie = true;
    } else if (type === 'mdat' && this.awaitsMovie) {
      this.held ??= new ByteQueue(position);
    }
    if (this.held) {
      const what = 'The media before the moov box of a file that is read in order';
      checkLimit(what, position + size - this.held.position, LIMITS.bufferedBytes);
    }
    this.nextBox = position + size;
    return true;
  }

  /** Says whether a header can be right. If not, the search for the next segment begins. */
  private isPlausible({ type, size, headerSize }: BoxHeader): boolean {
    if (size >= headerSize && isStreamed(type)) return true;
    const head = this.queue.peek(256);
    // Read as a size, text always gives many megabytes.
    const text = size > 2 ** 24 && textInPlaceOfMedia(head);
    if (text) throw text;
    // A live stream may go on from the middle of a fragment, straight after its initialisation segment.
    if (this.emitter ? couldStartBox(head) : size >= headerSize && size <= LIMITS.boxBytes) return true;
    if (!this.emitter) throw new VvcError('invalid-container', 'The bytes are not MP4 boxes');
    const isPadding = head.subarray(0, 8).every((byte) => !byte);
    if (!isPadding) reportDamage(this.sink, `The ${type} box has an impossible size`);
    this.queue.skipTo(this.queue.position + 1);
    this.nextBox = this.held = this.nextSample = undefined;
    return false;
  }

  private openMovie(moov: Box): void {
    const movie = readMovie(moov, this.options);
    const { held } = this;
    this.emitter = new SampleEmitter(movie, this.sink);
    this.awaitsMovie = false;
    this.held = undefined;
    const [video, audio] = [movie.video, movie.audio].map((track) => {
      if (!track) return [];
      if (!this.nextTimes.has(track.id)) this.nextTimes.set(track.id, tableDuration(track));
      return tableSamples(track, this.fileStart);
    });
    const subtitles = subtitleSamples(movie, 'position', this.fileStart);
    this.expect(mergeSamples(mergeSamples(video, audio, 'position'), subtitles, 'position'));
    if (held) this.emitSamples(held, held.end);
  }

  private openFragment(moof: Box, position: number): void {
    const movie = this.emitter?.movie;
    if (!movie) throw new VvcError('invalid-container', 'A media segment came before any initialisation segment');
    if (this.nextSample) reportDamage(this.sink, 'A media segment is cut short');
    this.awaitsMovie = false;
    this.held = undefined;
    const place = { moof: position, file: this.fileStart };
    const samples =
      orDamage(this.sink, () => fragmentSamples(moof, movie, movie.subtitles, place, this.nextTimes, this.starts)) ??
      [];
    for (const emsg of this.events.splice(0)) {
      const sample = unlessDamaged(() => readEvent(emsg, samples));
      if (sample) this.sink({ kind: 'text', sample });
    }
    this.expect(samples);
  }
}
