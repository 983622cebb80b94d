import { concat } from './bytes.js';
import { box, fourCc, fullBox, u16, u32 } from './mp4/box-writer.js';
import { writeId3Event } from './mp4/event-message.js';
import { visualSampleEntry } from './mp4/sample-entry-writer.js';
import { writeInitSegment, writeMediaSegment, type Mp4Sample } from './mp4/writer.js';
import type {
  AudioSample,
  AudioTrack,
  Demuxed,
  Mp4Track,
  TextSample,
  Tracks,
  VideoSample,
  VideoTrack,
} from './types.js';
import { opensGroup } from './video-track.js';

type Kind = Mp4Track['kind'];

/** Fragmented MP4, ready for a SourceBuffer. */
export interface Remuxed {
  /** Set at first, and when the tracks have changed. */
  init?: Uint8Array;
  mimeType: string;
  media: Uint8Array;
}

const VIDEO_TIMESCALE = 90_000;
/** Four-byte lengths, and neither profile nor parameter sets: the samples carry them. */
const EMPTY_CONFIGURATION = [0xfe, 0];

function videoSampleEntry({ width, height, colour, crop, sampleAspectRatio }: VideoTrack): Uint8Array {
  const boxes = [fullBox('vvcC', 0, 0, EMPTY_CONFIGURATION)];
  if (colour) {
    const { primaries, transfer, matrix, fullRange } = colour;
    const range = fullRange === undefined ? [] : [fullRange ? 128 : 0];
    boxes.push(box('colr', fourCc(range.length ? 'nclx' : 'nclc'), u16(primaries, transfer, matrix), range));
  }
  if (crop) {
    const [across, down] = [2 * crop.left + crop.width - width, 2 * crop.top + crop.height - height];
    boxes.push(box('clap', u32(crop.width, 1, crop.height, 1, across, 2, down, 2)));
  }
  if (sampleAspectRatio) boxes.push(box('pasp', u32(...sampleAspectRatio)));
  return visualSampleEntry('vvi1', width, height, ...boxes);
}

const toMp4Sample = ({ nalUnits, ...times }: VideoSample): Mp4Sample => ({
  ...times,
  data: concat(nalUnits.flatMap((nalUnit) => [Uint8Array.from(u32(nalUnit.length)), nalUnit])),
  isSync: opensGroup({ nalUnits }),
});

export function mimeTypeOf({ video, audio }: Tracks): string {
  const codecs = [video?.codec.replace('vvc1', 'vvi1'), audio?.codec].filter(Boolean);
  return `${video ? 'video' : 'audio'}/mp4; codecs="${codecs.join()}"`;
}

/** Writes some samples of a sound track. A remuxer that has had the same track before gives no initialisation segment. */
export function remuxSound(run: { track: AudioTrack; samples: AudioSample[] }, remuxer = new Remuxer()): Remuxed {
  remuxer.push({ kind: 'tracks', tracks: { audio: run.track } });
  for (const sample of run.samples) remuxer.push({ kind: 'audio', sample });
  return remuxer.take()!;
}

/** Writes what any demuxer finds as fragmented MP4, with the same times. An edit list carries those before 0. */
export class Remuxer {
  private tracks: Tracks = {};
  /** The tracks as the latest initialisation segment has them. Undefined when a new one is due. */
  private written?: Mp4Track[];
  private samples: Record<Kind, Mp4Sample[]> = { video: [], audio: [] };
  /** ID3 tags, which go before the pictures as emsg boxes. */
  private readonly tags: TextSample[] = [];
  private parts: Uint8Array[] = [];
  private init?: Uint8Array;

  /** With `only`, the other kind of track is left out. */
  constructor(private readonly only?: Kind) {}

  push(item: Demuxed): void {
    if (item.kind === 'tracks') {
      const { video, audio } = item.tracks;
      const tracks = {
        video: this.only === 'audio' ? undefined : video,
        audio: this.only === 'video' ? undefined : audio,
      };
      if (JSON.stringify(tracks) === JSON.stringify(this.tracks)) return;
      this.write();
      this.tracks = tracks;
      this.written = undefined;
    } else if (item.kind === 'text') {
      const { trackId, event } = item.sample;
      if (this.tracks.video && trackId === undefined && !event) this.tags.push(item.sample);
    } else if ('sample' in item && this.tracks[item.kind]) {
      this.samples[item.kind].push(item.kind === 'video' ? toMp4Sample(item.sample) : item.sample);
    }
  }

  /** All the samples pushed since the last call, if there are any. */
  take(): Remuxed | undefined {
    this.write();
    const { init, parts, tracks } = this;
    if (!parts.length) return undefined;
    this.init = undefined;
    this.parts = [];
    return { init, mimeType: mimeTypeOf(tracks), media: concat(parts) };
  }

  private write(): void {
    const { samples } = this;
    if (!samples.video.length && !samples.audio.length) return;
    this.samples = { video: [], audio: [] };
    if (!this.written) {
      this.written = this.describe(samples);
      const init = writeInitSegment(this.written);
      // When the tracks change between two takes, the new initialisation segment goes among the media.
      if (this.parts.length) this.parts.push(init);
      else this.init = init;
    }
    for (const tag of this.tags.splice(0)) this.parts.push(writeId3Event(tag));
    this.parts.push(writeMediaSegment(this.written.map((track) => ({ track, samples: samples[track.kind] }))));
  }

  private describe(samples: Record<Kind, Mp4Sample[]>): Mp4Track[] {
    const { video, audio } = this.tracks;
    const leadIn = ([first]: Mp4Sample[]) => Math.max(0, -(first?.decodeTime ?? first?.presentationTime ?? 0));
    const tracks: Mp4Track[] = [];
    if (video) {
      const sampleEntry = videoSampleEntry(video);
      tracks.push({
        kind: 'video',
        sampleEntry,
        timescale: VIDEO_TIMESCALE,
        leadIn: leadIn(samples.video),
        orientation: video.orientation,
      });
    }
    if (audio) tracks.push({ ...audio, leadIn: samples.audio.length ? leadIn(samples.audio) : audio.leadIn });
    return tracks;
  }
}
