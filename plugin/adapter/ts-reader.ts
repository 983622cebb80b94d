import { TsSegmentDemuxer, type Edges } from '../../src/containers/mpeg-ts/segment-demuxer.js';
import { SegmentTimer, type TimedSegment } from '../../src/containers/timeline/time-segment.js';
import { CLOCK_JUMP } from '../../src/containers/timeline/warnings.js';
import type { Demuxed } from '../../src/containers/types.js';
import { videoOf } from '../../src/containers/video-track.js';
import { VvcError } from '../../src/errors.js';
import { canPlayAudio } from '../../src/sound/support.js';

/** Where a playlist has a segment, in the words of hls.js: discontinuity count, seconds, sequence number and variant. */
interface Place {
  cc: number;
  start: number;
  sn?: number | string;
  level?: number | string;
}

/** How the stream's clock relates to playlist time between two discontinuities, in seconds. */
interface Clock {
  /**
   * The stream's clock at playlist time 0, which tells how often the 33-bit clock has wrapped. It follows any drift.
   */
  clockAtZero: number;
  /** Where the latest segment starts in the playlist. */
  start: number;
  /** From the first decode time to the first picture. */
  reorderDelay: number;
  /** What the latest segment's times were moved by, after a jump that the playlist does not mark. */
  shift: number;
}

const KEPT_CLOCKS = 64;
const KEPT_RENDITIONS = 32;
/**
 * More segments than a player buffers after a place that it may seek back to. Their edges take only a few megabytes.
 */
const KEPT_PIECES = 64;
/** A playlist may be wrong about a segment's start by this many seconds, or by this part of its distance from the last. */
const DRIFT = { seconds: 1.5, ratio: 0.25 };

/** What is kept of a segment, or of a part of one, for the sake of its neighbours. */
interface Piece extends Edges {
  rendition: TsSegmentDemuxer;
  sn: number;
  /** Of a part. */
  index?: number;
  timer: SegmentTimer;
}

/** We cannot tell which part ends a segment, so the part that was read last is taken to. */
const precedes = (a: Omit<Piece, 'timer'>, b: Omit<Piece, 'timer'>) =>
  a.rendition === b.rendition && (b.index ? a.sn === b.sn && a.index === b.index - 1 : a.sn === b.sn - 1);

/** Demuxes the MPEG-TS segments of one presentation, in any order, onto continuous timelines. */
export class TsReader {
  private readonly clocks = new Map<number, Clock>();
  /** By variant and discontinuity count. */
  private readonly renditions = new Map<string, TsSegmentDemuxer>();
  private pieces: Piece[] = [];

  /** What a segment or part holds. Undefined unless it is MPEG-TS with VVC. */
  read(bytes: Uint8Array, frag: Place, part?: { start: number; index?: number } | null): Demuxed[] | undefined {
    const { start } = part ?? frag;
    const known = this.clocks.get(frag.cc);
    const place = { rendition: this.renditionOf(frag), sn: Number(frag.sn), index: part?.index };
    const before = this.pieces.findLast((piece) => precedes(piece, place));
    const after = part ? undefined : this.pieces.findLast((piece) => !piece.index && precedes(place, piece));
    const options = { canPlayAudio, nearTime: known && known.clockAtZero + start - known.shift };
    let read;
    try {
      read = place.rendition.demux(bytes, { tail: before?.tail, head: after?.head }, options);
    } catch (error) {
      // Leave a malformed segment to hls.js's own error handling.
      if (!(error instanceof VvcError) || error.code !== 'invalid-container') throw error;
    }
    if (!read) return undefined;

    const { items, ...edges } = read;
    const timer = before?.timer ?? new SegmentTimer();
    this.pieces = [...this.pieces.slice(1 - KEPT_PIECES), { ...place, ...edges, timer }];
    return videoOf(items).length ? this.align(timer.time(items), frag.cc, start, !part) : items;
  }

  private renditionOf({ level, cc }: Place): TsSegmentDemuxer {
    const { renditions } = this;
    const key = `${level} ${cc}`;
    const rendition = renditions.get(key) ?? new TsSegmentDemuxer();
    renditions.delete(key);
    if (renditions.set(key, rendition).size > KEPT_RENDITIONS) renditions.delete([...renditions.keys()][0]);
    return rendition;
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
    // hls.js aligns MP4 with the playlist by decode time, but MPEG-TS by presentation time.
    for (const sample of samples) sample.decodeTime += clock.shift + (keepsDecodeTimes ? clock.reorderDelay : 0);
    return clock.shift ? [...items, { kind: 'warning', warning: CLOCK_JUMP }] : items;
  }
}
