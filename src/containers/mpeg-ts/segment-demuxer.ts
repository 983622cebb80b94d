import { isSps } from '../../bitstream/nal-unit.js';
import { concat } from '../bytes.js';
import { detectFormat } from '../detect-format.js';
import { ParameterSetCarrier } from '../parameter-set-carrier.js';
import type { Demuxed, DemuxOptions, VideoTrack } from '../types.js';
import { opensGroup, sizeOf, videoOf } from '../video-track.js';
import { TsDemuxer } from './demuxer.js';

const PACKET_SIZE = 188;
/** A segment in another codec is left as soon as that shows, which it does within a few steps of this size. */
const STEP_BYTES = PACKET_SIZE * 32;
const STEPS_TO_TELL = 4;
/** What is left of a sound packet lies within this much of the start of a segment. */
const MIN_HEAD_BYTES = PACKET_SIZE * 128;

/** Data that is still incomplete this many bytes after its segment is dropped, as when an audio stream breaks off. */
const MAX_CARRIED = { picture: 1 << 23, sound: 1 << 17 };

/** The bytes at each end of a segment that may be needed to complete a picture or a sound frame of its neighbour's. */
export interface Edges {
  head?: Uint8Array;
  tail?: Uint8Array;
}

const isOtherCodec = (item: Demuxed) => item.kind === 'tracks' && !!item.tracks.otherVideoCodec;

/** Takes out of `all` the samples that `known` has too. Its last picture stays if it has grown, or no other follows. */
function beyond(all: Demuxed[], known: Demuxed[]): Demuxed[] {
  const left = { video: 0, audio: 0, text: 0 };
  for (const item of known) if ('sample' in item) left[item.kind]++;
  const [last, next] = [videoOf(known).at(-1), videoOf(all)[left.video]];
  return all.filter((item) => {
    if (!('sample' in item) || left[item.kind]-- <= 0) return true;
    return item.kind === 'video' && !left.video && (!next || sizeOf(item.sample) > sizeOf(last!));
  });
}

/**
 * Demuxes the segments of one rendition, in any order. They may be cut anywhere, and may rely on tables or
 * configurations from another segment. If a cut splits a picture and the rest is not loaded yet, the picture is output
 * twice: first in part, and then whole with the next segment.
 */
export class TsSegmentDemuxer {
  /** The latest that has found VVC. */
  private tables?: TsDemuxer;
  private track?: VideoTrack;
  private readonly carrier = new ParameterSetCarrier();

  /** Takes the `tail` of the segment before and the `head` of the one after. Gives nothing unless it finds VVC. */
  demux(own: Uint8Array, { tail, head }: Edges, options: DemuxOptions): (Edges & { items: Demuxed[] }) | undefined {
    if (!tail?.length) tail = undefined;
    const bytes = tail ? concat([tail, own]) : own;
    if (detectFormat(bytes) !== 'mpeg-ts' && !(this.tables && bytes.length < 2 * PACKET_SIZE)) return undefined;
    const read = this.read(bytes, options, tail?.length);
    const pictures = videoOf(read.items);
    if (!pictures.length || read.items.some(isOtherCodec)) return undefined;

    const items = tail ? beyond(read.items, this.read(tail, options).items) : read.items;
    this.tables = read.demuxer;
    const starts = pictures.flatMap(({ position }) => position ?? []);
    const unfinished = [
      [starts.at(-1) ?? 0, MAX_CARRIED.picture],
      [read.unfinishedSoundAt, MAX_CARRIED.sound],
    ].flatMap(([start, limit]) => ((tail?.length ?? 0) - start < limit ? start : []));
    const ownTail = bytes.slice(Math.max(Math.min(...unfinished) - PACKET_SIZE, 0));
    if (head) this.finish(items, ownTail, head, options);
    const ownHead = tail ? undefined : own.slice(0, Math.max(starts[2] ?? Infinity, MIN_HEAD_BYTES));
    return { items: items.map((item) => this.complete(item)), tail: ownTail, head: ownHead };
  }

  private read(bytes: Uint8Array, options: DemuxOptions, ownStart = 0) {
    const items: Demuxed[] = [];
    const sink = (item: Demuxed) => items.push(item);
    const demuxer = this.tables?.withSameTables(sink, options) ?? new TsDemuxer(sink, options);
    for (let at = 0; at < bytes.length; at += STEP_BYTES) {
      demuxer.push(bytes.subarray(at, at + STEP_BYTES));
      if (at < ownStart + STEPS_TO_TELL * STEP_BYTES && items.some(isOtherCodec)) break;
    }
    const { unfinishedSoundAt } = demuxer;
    demuxer.end();
    return { items, demuxer, unfinishedSoundAt };
  }

  /** Gives `items` the rest of their last picture and sound, from the segment after them. */
  private finish(items: Demuxed[], tail: Uint8Array, head: Uint8Array, options: DemuxOptions): void {
    const [cut, joined, next] = [tail, concat([tail, head]), head].map((bytes) => this.read(bytes, options).items);
    const last = items.findLast((item) => item.kind === 'video');
    const whole = videoOf(joined)[videoOf(cut).length - 1];
    if (last && whole && sizeOf(whole) > sizeOf(last.sample)) last.sample.nalUnits = whole.nalUnits;
    const sound = (list: Demuxed[]) => list.filter(({ kind }) => kind === 'audio');
    items.push(...sound(joined).slice(sound(cut).length, sound(joined).length - sound(next).length));
  }

  /** Adds what only an earlier segment has said. */
  private complete(item: Demuxed): Demuxed {
    if (item.kind === 'tracks' && item.tracks.video) {
      if (item.tracks.video.width) this.track = item.tracks.video;
      return { ...item, tracks: { ...item.tracks, video: this.track ?? item.tracks.video } };
    }
    if (item.kind !== 'video' || !opensGroup(item.sample)) return item;
    const nalUnits = this.carrier.complete(item.sample.nalUnits);
    return item.sample.nalUnits.some(isSps) ? item : { ...item, sample: { ...item.sample, nalUnits } };
  }
}
