import { VvcError } from '../../errors.js';
import { checkLimit, LIMITS } from '../../limits.js';
import { ByteQueue } from '../byte-queue.js';
import { concat } from '../bytes.js';
import { Box, MAX_HEADER_SIZE, readBoxHeader } from '../mp4/boxes.js';
import { fragmentSamples } from '../mp4/fragment.js';
import { type Movie, readDefaults } from '../mp4/movie.js';
import { mergeSamples, tableSamples } from '../mp4/sample-table.js';
import { clearBox, trackIdOf } from './clear-boxes.js';
import { ContentKey } from './content-key.js';
import { protectedSamples } from './protected-samples.js';
import { type ProtectedTrack, readProtectedTracks } from './protected-tracks.js';
import type { DecryptionOptions, ProtectedSample } from './types.js';

/** A place to start other than the first byte. */
export interface Resumption {
  moov: Box;
  /** Where that box lies, and where the file that holds it starts. */
  moovPosition: number;
  fileStart: number;
  /** The first byte that is wanted, and the first top-level box from there on. */
  position: number;
  nextBox: number;
}

/** Bytes to pass on: as they are, or once they are decrypted. */
type Piece = [bytes: Uint8Array, encryption?: ProtectedSample];

/**
 * Turns MP4 under Common Encryption, plain or fragmented, into the same MP4 in the clear. Every byte keeps its position,
 * so that any demuxer, index or SourceBuffer can follow it. Clear input passes through.
 */
export class Mp4Decryptor {
  private queue = new ByteQueue();
  private nextBox = 0;
  private fileStart = 0;
  private tracks: ProtectedTrack[] = [];
  private defaults: Movie['defaults'] = new Map();
  /** The position of a moov box that was read ahead of its media. */
  private knownMoov?: number;
  private upcoming?: Iterator<ProtectedSample>;
  private nextSample?: ProtectedSample;
  private readonly keys = new Map<string, ContentKey>();

  constructor(private readonly options: DecryptionOptions) {}

  /** Whether the latest moov box has an encrypted track. */
  get isEncrypted(): boolean {
    return this.tracks.length > 0;
  }

  /** Whether the next byte must be the first of a box. */
  get atBoxStart(): boolean {
    return this.queue.end === this.nextBox;
  }

  /** Whether it holds the start of a box or of a sample. */
  get isHolding(): boolean {
    return this.queue.length > 0;
  }

  /** Has each key asked for again when it is next needed. */
  forgetKeys(): void {
    this.keys.clear();
  }

  /** Takes the next bytes, cut anywhere, and gives those that are ready. A call must end before the next begins. */
  async push(chunk: Uint8Array): Promise<Uint8Array[]> {
    this.queue.push(chunk);
    const pieces: Piece[] = [];
    for (let piece; (piece = this.takePiece());) pieces.push(piece);
    for (const [, sample] of pieces) if (sample && !this.keys.has(sample.keyId)) await this.loadKey(sample);
    return Promise.all(
      pieces.map(([bytes, sample]) => (sample ? this.keys.get(sample.keyId)!.decrypt(bytes, sample) : bytes)),
    );
  }

  /** Gives what is held: the start of a box or sample that was cut short. Then the next bytes start a box. */
  end(): Uint8Array {
    const rest = this.queue.take(this.queue.length);
    this.queue = new ByteQueue();
    this.nextBox = this.fileStart = 0;
    this.knownMoov = this.upcoming = this.nextSample = undefined;
    return rest;
  }

  /** Gives the position of the bytes to push, which is before the one that is wanted if that is inside a sample. */
  resume({ moov, moovPosition, fileStart, position, nextBox }: Resumption): number {
    this.fileStart = fileStart;
    this.openMovie(moov);
    this.knownMoov = moovPosition;
    while (this.nextSample && this.nextSample.position + this.nextSample.size <= position) this.advance();
    this.queue = new ByteQueue(Math.min(position, this.nextSample?.position ?? Infinity));
    this.nextBox = nextBox;
    return this.queue.position;
  }

  private async loadKey({ keyId, position, isVideo }: ProtectedSample): Promise<void> {
    this.keys.set(keyId, await ContentKey.import(keyId, await this.options.keyOf(keyId, isVideo)));
    this.options.onKey?.(keyId, position);
  }

  private takePiece(): Piece | undefined {
    const { queue, nextSample: sample, nextBox } = this;
    const clear = Math.min(sample?.position ?? Infinity, nextBox) - queue.position;
    if (!queue.length) return undefined;
    if (clear > 0) return [queue.take(clear)];
    if (!clear && queue.position === nextBox) return this.openBox();
    if (!sample || clear || sample.position + sample.size > nextBox)
      throw new VvcError('invalid-container', 'An encrypted sample lies outside its mdat box');
    checkLimit('The size of a sample', sample.size, LIMITS.boxBytes);
    if (queue.length < sample.size) return undefined;
    this.advance();
    return [queue.take(sample.size), sample];
  }

  private openBox(): Piece | undefined {
    const { queue } = this;
    const { position } = queue;
    const header = readBoxHeader(queue.peek(MAX_HEADER_SIZE));
    if (!header) return undefined;
    const { type, size, headerSize } = header;
    if (size < headerSize) throw new VvcError('invalid-container', `The ${type} box has an impossible size`);
    if (type !== 'moov' && (type !== 'moof' || !this.tracks.length)) {
      if (type === 'ftyp') this.fileStart = position;
      this.nextBox += size;
      return [queue.take(headerSize)];
    }
    checkLimit(`The size of the ${type} box`, size, LIMITS.boxBytes);
    if (queue.length < size) return undefined;
    this.nextBox += size;
    const box = new Box(queue.take(size));
    if (position !== this.knownMoov) {
      if (this.nextSample) throw new VvcError('invalid-container', 'An encrypted media segment is cut short');
      if (type === 'moof') this.openFragment(box, position);
      else this.openMovie(box, position);
    }
    const ids = this.tracks.map(({ id }) => id);
    const headers = ids.length ? [...box.all('pssh')].map(({ bytes }) => bytes) : [];
    if (headers.length) this.options.onSystemHeaders?.(concat(headers));
    return [ids.length ? clearBox(box, ids, !!this.options.videoOnly) : box.bytes];
  }

  private openMovie(moov: Box, reached = 0): void {
    this.tracks = readProtectedTracks(moov, this.options.videoOnly);
    this.defaults = readDefaults(moov);
    this.expect(this.tracks.map((track) => protectedSamples(track, track.stbl, tableSamples(track, this.fileStart))));
    if (this.nextSample && this.nextSample.position < reached)
      throw new VvcError('encrypted', 'Encrypted media that comes before its moov box cannot be read in order');
  }

  private openFragment(moof: Box, position: number): void {
    const { tracks, defaults } = this;
    // Times are of no account here, but a sample without one would be left out.
    const times = new Map(tracks.map(({ id }) => [id, 0]));
    const samples = fragmentSamples(moof, { defaults }, tracks, { moof: position, file: this.fileStart }, times);
    const ofTrafs = [...moof.all('traf')].map((traf) => ({
      traf,
      track: tracks.find(({ id }) => id === trackIdOf(traf)),
    }));
    const lists = tracks.map(function* (track) {
      const own = samples.filter((sample) => sample.track === track);
      let taken = 0;
      for (const { traf } of ofTrafs.filter((each) => each.track === track)) {
        const count = [...traf.all('trun')].reduce((sum, trun) => sum + trun.full().reader.uint(4), 0);
        // An empty sample is not listed, and would put every later one out of step with the senc box.
        if (taken + count > own.length)
          throw new VvcError('invalid-container', 'An encrypted track has an empty sample');
        yield* protectedSamples(track, traf, own.slice(taken, (taken += count)));
      }
    });
    this.expect(lists);
  }

  private expect(lists: Iterable<ProtectedSample>[]): void {
    this.upcoming = lists.reduce((all, list) => mergeSamples(all, list, 'position'), [])[Symbol.iterator]();
    this.advance();
  }

  private advance(): void {
    this.nextSample = this.upcoming?.next().value;
  }
}
