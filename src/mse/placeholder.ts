import { concat } from '../containers/bytes.js';
import { box, fullBox } from '../containers/mp4/box-writer.js';
import { visualSampleEntry } from '../containers/mp4/sample-entry-writer.js';
import { writeInitSegment, writeMediaSegment, type Mp4Run } from '../containers/mp4/writer.js';
import type { AudioSample, AudioTrack, Mp4Track, VideoSample } from '../containers/types.js';
import { inherited } from '../compat/override.js';

/** A black key frame in a codec that browsers have. */
export interface Placeholder {
  codec: string;
  sampleEntry(): Uint8Array;
  /** In hexadecimal. */
  frame: string;
}

/** Some hardware decoders refuse smaller pictures. No real stream has this size, so it also tells us what is playing. */
const SIDE = 64;
/** No more pictures than this both precede one in decoding order and follow it on screen. */
const MAX_REORDER = 16;
/** A shorter hole is a variable frame rate or a lost sample, and the clock should run through it. */
const MAX_BRIDGED_SECONDS = 1;

const bytesOf = (hex: string) => Uint8Array.from(hex.match(/../g)!, (pair) => parseInt(pair, 16));

const AVC_CONFIGURATION = '0142c01effe10015' + '6742c01edc426c0440000003004000000f03c58be0' + '010005' + '68ce044b20';

/** In order of preference. */
export const PLACEHOLDERS: readonly Placeholder[] = [
  {
    codec: 'avc1.42c01e',
    sampleEntry: () => visualSampleEntry('avc1', SIDE, SIDE, box('avcC', bytesOf(AVC_CONFIGURATION))),
    frame: '00000016' + '6588843f262800086fc9c9c9d75d75d75d75d75d75e0',
  },
  {
    codec: 'vp09.00.10.08',
    sampleEntry: () => visualSampleEntry('vp09', SIDE, SIDE, fullBox('vpcC', 1, 0, bytesOf('000a820101010000'))),
    frame: '824983420003f003f60038241c183e000030600000673fffff5cf322776600',
  },
];

/** Whether an element's own picture is a placeholder, or not known yet, rather than a stream that the browser decodes. */
export function showsPlaceholder(video: HTMLVideoElement): boolean {
  const width = inherited(video, 'videoWidth');
  return width === 0 || (width === SIDE && inherited(video, 'videoHeight') === SIDE);
}

type Span = Pick<VideoSample, 'presentationTime' | 'duration'>;

/** Writes what the browser gets in place of a VVC stream: a placeholder for each picture, and the sound as it came. */
export class PlaceholderWriter {
  private readonly videoTrack: Mp4Track;
  private readonly frame: Uint8Array;
  private audioTrack?: AudioTrack;
  private written: Uint8Array[] = [];
  private pictures: Span[] = [];
  private sounds: AudioSample[] = [];

  constructor(placeholder: Placeholder) {
    this.videoTrack = { kind: 'video', sampleEntry: placeholder.sampleEntry(), timescale: 90_000, leadIn: 0 };
    this.frame = bytesOf(placeholder.frame);
  }

  /** Starts a new initialisation segment. */
  setTracks(audio: AudioTrack | undefined): void {
    this.writeSamples(0);
    this.audioTrack = audio;
    this.written.push(this.initSegment());
  }

  addPicture({ presentationTime, duration }: Span): void {
    if (presentationTime + duration > 0) this.pictures.push({ presentationTime, duration });
  }

  addSound(sample: AudioSample): void {
    this.sounds.push(sample);
  }

  /** Takes the bytes so far. In mid-segment the latest placeholders wait, since earlier ones may still come. */
  take(midSegment: boolean): Uint8Array {
    this.writeSamples(midSegment ? MAX_REORDER : 0);
    return concat(this.written.splice(0));
  }

  /** Forgets the samples in hand. With `resendsInit`, the next bytes open with the initialisation segment again. */
  reset(resendsInit: boolean): void {
    this.pictures = [];
    this.sounds = [];
    this.written = resendsInit ? [this.initSegment()] : [];
  }

  private initSegment(): Uint8Array {
    return writeInitSegment(this.audioTrack ? [this.videoTrack, this.audioTrack] : [this.videoTrack]);
  }

  private writeSamples(picturesToKeep: number): void {
    const sorted = this.pictures.sort((a, b) => a.presentationTime - b.presentationTime);
    const count = Math.max(sorted.length - picturesToKeep, 0);
    const samples = sorted.slice(0, count).map(({ presentationTime, duration }, i) => {
      const untilNext = (sorted[i + 1]?.presentationTime ?? Infinity) - presentationTime;
      return { data: this.frame, presentationTime, duration: untilNext < MAX_BRIDGED_SECONDS ? untilNext : duration };
    });
    this.pictures = sorted.slice(count);
    const runs: Mp4Run[] = [{ track: this.videoTrack, samples }];
    if (this.audioTrack) runs.push({ track: this.audioTrack, samples: this.sounds.splice(0) });
    this.written.push(writeMediaSegment(runs));
  }
}
