import { VvcError } from '../../errors.js';
import { checkLimit, LIMITS } from '../../limits.js';
import type { ByteReader } from '../bytes.js';
import type { Box } from './boxes.js';
import { PCM_BUNCH_FRAMES, sampleTimes, type MovieTrack, type SampleLocation } from './movie.js';

/** The rows of a table box, as fields of 32 bits. */
class Fields {
  readonly length: number;
  private readonly view: DataView;

  constructor(table: Box | undefined) {
    const { buffer, byteOffset, length } = table?.full().reader.skip(4).take() ?? new Uint8Array();
    this.view = new DataView(buffer, byteOffset, length);
    this.length = length >> 2;
  }

  uint(index: number): number {
    return this.view.getUint32(4 * index);
  }

  /** Packagers write negative offsets into version 0 of ctts too. */
  int(index: number): number {
    return this.view.getInt32(4 * index);
  }
}

/** A place in an stts or ctts box. */
interface Runs {
  readonly fields: Fields;
  at: number;
  left: number;
  value: number;
}

const runsOf = (table?: Box): Runs => ({ fields: new Fields(table), at: 0, left: 0, value: 0 });

/** Sums the values of the next samples. The last value serves if the table is too short. */
function takeFrom(runs: Runs, count: number): number {
  let sum = 0;
  for (; runs.left < count && runs.at + 2 <= runs.fields.length; runs.at += 2) {
    if (runs.left > 0) {
      sum += runs.left * runs.value;
      count -= runs.left;
    }
    runs.left = runs.fields.uint(runs.at);
    runs.value = runs.fields.int(runs.at + 1);
  }
  runs.left -= count;
  return sum + count * runs.value;
}

/** The sizes of the samples, by the stsz or stz2 box. */
class Sizes {
  readonly count: number = 0;
  readonly constant: number = 0;
  private readonly bits: number = 32;
  private readonly reader?: ByteReader;
  private readonly start: number = 0;

  constructor(stbl: Box) {
    const compact = stbl.find('stz2');
    this.reader = (compact ?? stbl.find('stsz'))?.full().reader;
    if (!this.reader) return;
    if (compact) this.bits = this.reader.uint(4) & 255;
    else this.constant = this.reader.uint(4);
    this.count = this.reader.uint(4);
    this.start = this.reader.at;
  }

  of(index: number): number {
    if (this.constant) return this.constant;
    const { bits, start } = this;
    const reader = this.reader!;
    reader.at = start + (bits === 4 ? index >> 1 : index * (bits >> 3));
    return bits === 4 ? (reader.uint(1) >> (index & 1 ? 0 : 4)) & 15 : reader.uint(bits >> 3);
  }
}

/**
 * Steps through the sample table of a track without expanding it. A step allocates nothing, because a film has
 * hundreds of thousands of samples. The times are in ticks.
 */
export class TableCursor {
  position = 0;
  size = 0;
  time = 0;
  offset = 0;
  duration = 0;

  private readonly sizes: Sizes;
  private readonly pcmSize: number;
  private readonly bunch: number;
  private readonly chunkOffsets: Fields;
  private readonly hasLongOffsets: boolean;
  private readonly chunkRuns: Fields;
  private readonly durations: Runs;
  private readonly offsets: Runs;
  private index = 0;
  private chunk = 0;
  private chunkRunAt = 0;
  private samplesPerChunk = 0;
  private leftInChunk = 0;
  private entryIndex = 1;

  /** `base` is the position of the start of the file. */
  constructor(
    readonly track: MovieTrack,
    private readonly base = 0,
  ) {
    const { stbl, pcmFrameSize } = track;
    const { count, constant } = (this.sizes = new Sizes(stbl));
    // QuickTime may give PCM a size of 1, whatever its frames take.
    this.pcmSize = pcmFrameSize && constant ? Math.max(constant, pcmFrameSize) : 0;
    this.bunch = this.pcmSize ? Math.ceil((PCM_BUNCH_FRAMES * pcmFrameSize!) / this.pcmSize) : 1;
    checkLimit('The number of samples in a track', Math.ceil(count / this.bunch), LIMITS.trackSamples);
    const needed = (type: string) => (count ? stbl.get(type) : undefined);
    this.durations = runsOf(needed('stts'));
    this.offsets = runsOf(count ? stbl.find('ctts') : undefined);
    this.hasLongOffsets = !!stbl.find('co64');
    this.chunkOffsets = new Fields(needed(this.hasLongOffsets ? 'co64' : 'stco'));
    this.chunkRuns = new Fields(needed('stsc'));
  }

  /** Moves to the next sample that is not empty, and says whether there is one. */
  advance(): boolean {
    do {
      const left = this.sizes.count - this.index;
      if (left <= 0) return false;
      this.position += this.size;
      this.time += this.duration;
      while (!this.leftInChunk) this.enterChunk();
      const count = Math.min(this.bunch, this.leftInChunk, left);
      this.size = this.pcmSize ? count * this.pcmSize : this.sizes.of(this.index);
      this.duration = Math.max(takeFrom(this.durations, count), 0);
      this.offset = takeFrom(this.offsets, 1);
      this.leftInChunk -= count;
      this.index += count;
    } while (!this.size);
    return true;
  }

  /** The samples after the one that it is at. The cursor itself stays there. */
  *samplesAhead(): Generator<SampleLocation> {
    for (const cursor = this.copy(); cursor.advance();) {
      const { track, position, size, entryIndex, time, offset, duration } = cursor;
      yield { track, position, size, entryIndex, ...sampleTimes(track, time, offset, duration) };
    }
  }

  copy(): TableCursor {
    const runs = { durations: { ...this.durations }, offsets: { ...this.offsets } };
    return Object.assign(Object.create(TableCursor.prototype), this, runs);
  }

  private enterChunk(): void {
    const { chunkRuns, chunkOffsets, hasLongOffsets } = this;
    const at = hasLongOffsets ? 2 * this.chunk : this.chunk;
    this.chunk++;
    while (this.chunkRunAt + 3 <= chunkRuns.length && chunkRuns.uint(this.chunkRunAt) <= this.chunk) {
      this.samplesPerChunk = chunkRuns.uint(this.chunkRunAt + 1);
      this.entryIndex = chunkRuns.uint(this.chunkRunAt + 2);
      this.chunkRunAt += 3;
    }
    if (at + Number(hasLongOffsets) >= chunkOffsets.length)
      throw new VvcError('invalid-container', 'A track has more samples than its chunks hold');
    const offset = hasLongOffsets ? chunkOffsets.uint(at) * 2 ** 32 + chunkOffsets.uint(at + 1) : chunkOffsets.uint(at);
    this.position = this.base + offset;
    this.leftInChunk = this.samplesPerChunk;
  }
}
