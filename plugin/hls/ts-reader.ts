import { detectFormat } from '../../src/containers/detect-format.js';
import { TsDemuxer } from '../../src/containers/mpeg-ts/demuxer.js';
import { timeSegment, type TimedSegment } from '../../src/containers/timeline/time-segment.js';
import { CLOCK_JUMP } from '../../src/containers/timeline/warnings.js';
import type { Demuxed } from '../../src/containers/types.js';
import { VvcError } from '../../src/errors.js';
import { canPlayAudio } from '../../src/sound/support.js';

/** Where a playlist has a segment, in the words of hls.js: discontinuity count, seconds, sequence number and variant. */
interface Place {
  cc: number;
  start: number;
  sn?: number | string;
  level?: number;
}

/** How the stream's clock stands to the playlist between two discontinuities, in seconds. */
interface Clock {
  /** Settles how often the 33-bit clock has wrapped. It follows the playlist's drift. */
  clockAtZero: number;
  /** Where the latest segment starts in the playlist. */
  start: number;
  /** From the first decode time to the first picture. */
  reorderDelay: number;
  /** What the latest segment's times were moved by, after a jump that the playlist does not mark. */
  shift: number;
}

/** A segment in another codec is left as soon as its program table is read. */
const STEP_BYTES = 188 * 32;
const KEPT_CLOCKS = 64;
/** A playlist may be wrong about a segment's start by this many seconds, or by this part of its distance from the last. */
const DRIFT = { seconds: 1.5, ratio: 0.25 };

const videoOf = (items: Demuxed[]) => items.flatMap((item) => (item.kind === 'video' ? item.sample : []));

/** Demuxes the MPEG-TS segments of one presentation, in any order, onto continuous timelines. */
export class TsReader {
  private readonly clocks = new Map<number, Clock>();
  /** The last part that was read. */
  private last?: { frag: Place; demuxer: TsDemuxer };

  /** What a segment or part holds. Undefined unless it is MPEG-TS with VVC. */
  read(bytes: Uint8Array, frag: Place, part?: { start: number; index: number } | null): Demuxed[] | undefined {
    if (detectFormat(bytes) !== 'mpeg-ts') return undefined;
    const items: Demuxed[] = [];
    const sink = (item: Demuxed) => items.push(item);
    const { start } = part ?? frag;
    const known = this.clocks.get(frag.cc);
    // Only the first part of a segment need have the program tables.
    const carriesOn = part?.index && this.last?.frag.sn === frag.sn && this.last?.frag.level === frag.level;
    const demuxer = carriesOn
      ? this.last!.demuxer.fork(0, sink)
      : new TsDemuxer(sink, { canPlayAudio, nearTime: known && known.clockAtZero + start - known.shift });
    const isOther = () => items.some((item) => item.kind === 'tracks' && item.tracks.otherVideoCodec);
    try {
      for (let at = 0; at < bytes.length; at += STEP_BYTES) {
        demuxer.push(bytes.subarray(at, at + STEP_BYTES));
        if (at < 4 * STEP_BYTES && isOther()) return undefined;
      }
      demuxer.end();
    } catch (error) {
      // hls.js has its own ways with a segment that makes no sense.
      if (error instanceof VvcError && error.code === 'invalid-container') return undefined;
      throw error;
    }

    if (!videoOf(items).length) return undefined;
    if (part) this.last = { frag, demuxer };
    return this.align(timeSegment(items), frag.cc, start, !part);
  }

  /** Puts a segment where the playlist has it, if the stream's clock has jumped without a discontinuity tag. */
  private align({ items, keepsDecodeTimes }: TimedSegment, cc: number, start: number, isWhole: boolean): Demuxed[] {
    const samples = videoOf(items);
    const firstShown = samples.reduce((earliest, sample) => Math.min(earliest, sample.presentationTime), Infinity);
    const reorderDelay = keepsDecodeTimes ? firstShown - samples[0].decodeTime : 0;
    const clock = this.clocks.get(cc) ?? { clockAtZero: firstShown - start, start, reorderDelay, shift: 0 };
    this.clocks.set(cc, clock);
    this.clocks.delete(cc - KEPT_CLOCKS);

    const expected = clock.clockAtZero + start;
    const tolerance = Math.max(DRIFT.seconds, DRIFT.ratio * Math.abs(start - clock.start));
    const fits = (shift: number) => Math.abs(firstShown + shift - expected) < tolerance;
    if (isWhole) {
      clock.shift = [clock.shift, 0].find(fits) ?? expected - firstShown;
      Object.assign(clock, { start, clockAtZero: firstShown + clock.shift - start });
    }
    for (const item of items) if ('sample' in item) item.sample.presentationTime += clock.shift;
    // hls.js lines MP4 up with the playlist by decode time, where it would line MPEG-TS up by presentation time.
    for (const sample of samples) sample.decodeTime += clock.shift + (keepsDecodeTimes ? clock.reorderDelay : 0);
    return clock.shift ? [...items, { kind: 'warning', warning: CLOCK_JUMP }] : items;
  }

  /** Forgets the presentation. */
  reset(): void {
    this.clocks.clear();
    this.last = undefined;
  }
}
