import { isSameTrack } from '../containers/audio/track.js';
import { concat } from '../containers/bytes.js';
import { box, fullBox } from '../containers/mp4/box-writer.js';
import { visualSampleEntry } from '../containers/mp4/sample-entry-writer.js';
import { writeInitSegment, writeMediaSegment, type Mp4Run, type Mp4Sample } from '../containers/mp4/writer.js';
import type { AudioTrack, Mp4Track, VideoSample } from '../containers/types.js';
import type { SoundRun } from '../sound/runs.js';
import { SIDE, type PlaceholderCodec } from './placeholder.js';

/** No more pictures than this both precede one in decoding order and follow it on screen. */
const MAX_REORDER = 16;
/** A shorter hole is a variable frame rate or a lost sample, and the clock should run through it. */
const MAX_BRIDGED_SECONDS = 1;

const bytesOf = (hex: string) => Uint8Array.from(hex.match(/../g)!, (pair) => parseInt(pair, 16));

const AVC_CONFIGURATION = '0142c01effe10015' + '6742c01edc426c0440000003004000000f03c58be0' + '010005' + '68ce044b20';

/** Each frame is in hexadecimal. */
const PLACEHOLDERS: Record<PlaceholderCodec, { sampleEntry(): Uint8Array; frame: string }> = {
  'avc1.42c01e': {
    sampleEntry: () => visualSampleEntry('avc1', SIDE, SIDE, box('avcC', bytesOf(AVC_CONFIGURATION))),
    frame: '00000016' + '6588843f262800086fc9c9c9d75d75d75d75d75d75e0',
  },
  'vp09.00.10.08': {
    sampleEntry: () => visualSampleEntry('vp09', SIDE, SIDE, fullBox('vpcC', 1, 0, bytesOf('000a820101010000'))),
    frame: '824983420003f003f60038241c183e000030600000673fffff5cf322776600',
  },
};

type Showing = Pick<VideoSample, 'presentationTime' | 'duration'>;

/** Bytes for the browser's SourceBuffer, which must be open for this sound codec, or for none. */
export interface Appendable {
  bytes: Uint8Array;
  audioCodec?: string;
}

/** Writes what the browser gets in place of a VVC stream: a placeholder for each picture, and the sound. */
export class PlaceholderWriter {
  private readonly videoTrack: Mp4Track;
  private readonly frame: Uint8Array;
  /** The audio track of the latest initialisation segment that was written. */
  private audioTrack?: AudioTrack;
  private pictures: Showing[] = [];
  /** The next bytes must open with an initialisation segment. */
  needsInit = false;

  constructor(codec: PlaceholderCodec) {
    const placeholder = PLACEHOLDERS[codec];
    this.videoTrack = { kind: 'video', sampleEntry: placeholder.sampleEntry(), timescale: 90_000, leadIn: 0 };
    this.frame = bytesOf(placeholder.frame);
  }

  addPicture({ presentationTime, duration }: Showing): void {
    if (presentationTime + duration > 0) this.pictures.push({ presentationTime, duration });
  }

  /** Forgets the pictures that have not been written yet. */
  reset(): void {
    this.pictures = [];
  }

  /**
   * Writes the pictures so far together with the first run of audio, and each further run separately. If there are no
   * runs, `openingTrack` goes into the initialisation segment. In mid-segment the latest pictures are held back,
   * because earlier ones may still come.
   */
  take(midSegment: boolean, runs: SoundRun[], openingTrack?: AudioTrack): Appendable[] {
    const track = this.needsInit ? openingTrack : this.audioTrack;
    const [first = track && { track, samples: [] }, ...others] = runs;
    const pictures = this.takePlaceholders(midSegment ? MAX_REORDER : 0);
    return [this.write(pictures, first), ...others.map((run) => this.write([], run))];
  }

  private write(samples: Mp4Sample[], sound?: SoundRun): Appendable {
    const runs: Mp4Run[] = [{ track: this.videoTrack, samples }, ...(sound ? [sound] : [])];
    const hasInit = this.needsInit || !isSameTrack(sound?.track, this.audioTrack);
    this.needsInit = false;
    this.audioTrack = sound?.track;
    const init = hasInit ? [writeInitSegment(runs.map(({ track }) => track))] : [];
    return { bytes: concat([...init, writeMediaSegment(runs)]), audioCodec: sound?.track.codec };
  }

  private takePlaceholders(picturesToKeep: number): Mp4Sample[] {
    const sorted = this.pictures.sort((a, b) => a.presentationTime - b.presentationTime);
    const count = Math.max(sorted.length - picturesToKeep, 0);
    this.pictures = sorted.slice(count);
    return sorted.slice(0, count).map(({ presentationTime, duration }, i) => {
      const untilNext = (sorted[i + 1]?.presentationTime ?? Infinity) - presentationTime;
      return { data: this.frame, presentationTime, duration: untilNext < MAX_BRIDGED_SECONDS ? untilNext : duration };
    });
  }
}
