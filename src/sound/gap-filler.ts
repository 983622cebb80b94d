import type { AudioSample, AudioTrack, VideoSample } from '../containers/types.js';
import type { Warning } from '../warnings.js';
import { flacFrame, plainFlacTrack } from './flac-writer.js';
import { addToRuns, TIME_TOLERANCE, type SoundRun } from './runs.js';

export type PictureTimes = Omit<VideoSample, 'nalUnits'>;

/** The sound and the pictures that came together. */
export interface Batch {
  runs: SoundRun[];
  pictures: PictureTimes[];
  /** How many seconds the audio may be behind the last picture before it counts as missing. 0 when no more can come. */
  patience: number;
}

// All in seconds.
/** Browsers tolerate this much missing audio at the start and the end. */
const HARMLESS_GAP = 0.1;
/** Sound that is muxed with the pictures of one segment may belong this far into the next or the last. */
export const SEGMENT_SKEW = 1;
/** Sound that jumps further than this from the pictures has a wrong time. */
const REACH = 30;
/** Less than this at the start or the end of a track is not worth a warning. */
const NOTABLE_GAP = 0.5;
const MAX_SILENCE = 3600;
const SILENT_FRAME_SAMPLES = 1024;

const missing = (what: string): Warning => ({ code: 'missing-sound', message: `${what}. Silence stands in.` });

/** The format of the silence that replaces a track. It is the same as that of most decoded audio. */
export const silenceFor = ({ channels, sampleRate }: AudioTrack): AudioTrack =>
  plainFlacTrack(channels > 2 ? 6 : channels, sampleRate, 16);

/**
 * Fills gaps in the audio with silence, because a browser only plays where it has both audio and video. If the real
 * audio arrives later, it replaces the silence, like any later append.
 */
export class GapFiller {
  /** The pictures since the last jump. */
  private shown?: { start: number; end: number; decodeEnd: number; decodeTime: number };
  /** Where the last real sample ended, and where silence after it ends. */
  private soundEnd?: number;
  private silenceEnd = -Infinity;
  private hasJumped = false;
  private held: SoundRun[] = [];
  private filled: SoundRun[] = [];

  /** With `readsFrom`, the batches are one pass through a file, which plays from that time. Else they are segments. */
  constructor(
    private readonly warn: (warning: Warning, time: number) => void,
    private readonly readsFrom?: number,
  ) {}

  /** Gives the runs with silence in their gaps. `format` stands for the sound if there is none. */
  fill({ runs, pictures, patience }: Batch, format: AudioTrack): SoundRun[] {
    for (const picture of pictures) this.addPicture(picture, picture === pictures[0]);
    this.held.push(...runs);
    const [first] = this.held;
    // Only the pictures can tell a hole from a seek.
    const awaitsPictures = !pictures.length && patience && first && !this.followsOn(first.samples[0]);
    const { shown } = this;
    if (!shown || awaitsPictures) return [];

    for (const { track, samples } of this.held.splice(0)) for (const sample of samples) this.addSound(track, sample);
    const soundEnd = Math.max(this.soundEnd ?? -Infinity, shown.start);
    if (shown.end - soundEnd > Math.max(patience, HARMLESS_GAP) || (patience < Infinity && this.isSilent(soundEnd))) {
      this.addSilence(this.filled.at(-1)?.track ?? format, soundEnd, shown.end);
      if (shown.end - soundEnd > NOTABLE_GAP)
        this.warn(missing('The sound track has no sound for some pictures'), soundEnd);
    }
    return this.filled.splice(0);
  }

  private isSilent(soundEnd: number): boolean {
    return this.silenceEnd > soundEnd;
  }

  private followsOn({ presentationTime }: AudioSample): boolean {
    return Math.abs(presentationTime - (this.soundEnd ?? NaN)) < TIME_TOLERANCE;
  }

  private addPicture({ presentationTime, decodeTime, duration }: PictureTimes, opensBatch: boolean): void {
    const last = this.shown;
    // Between segments, a jump is a seek. Silence would replace the sound of a short one that is buffered already.
    const isInOrder =
      last && decodeTime >= last.decodeTime && decodeTime < last.decodeEnd + duration / 2 + TIME_TOLERANCE;
    const carriesOn = last && (isInOrder || !opensBatch || this.readsFrom !== undefined);
    if (last && !carriesOn) {
      this.soundEnd = undefined;
      this.silenceEnd = -Infinity;
      this.hasJumped = true;
    }
    const start = Math.min(presentationTime, carriesOn ? last.start : Infinity);
    const end = Math.max(presentationTime + duration, carriesOn ? last.end : -Infinity);
    this.shown = { start, end, decodeTime, decodeEnd: decodeTime + duration };
  }

  private addSound(track: AudioTrack, sample: AudioSample): void {
    const { start, end } = this.shown!;
    const time = sample.presentationTime;
    if (this.followsOn(sample)) {
      sample = { ...sample, presentationTime: this.soundEnd! };
    } else if (time > end + REACH || time < start - REACH) {
      return this.warn(missing('Some sound is timed far from its pictures'), end);
    } else if (this.soundEnd !== undefined) {
      this.addSilence(track, this.soundEnd, time);
      if (time - this.soundEnd > HARMLESS_GAP) this.warn(missing('The sound track has a hole'), this.soundEnd);
    } else if (time - start > (this.hasJumped ? SEGMENT_SKEW : HARMLESS_GAP)) {
      this.addSilence(track, start, time);
      const isNotable = time - Math.max(start, this.readsFrom ?? start) > NOTABLE_GAP;
      if (isNotable) this.warn(missing('The sound starts after the picture'), start);
    }
    addToRuns(this.filled, track, sample);
    this.soundEnd = sample.presentationTime + sample.duration;
    this.silenceEnd = -Infinity;
  }

  private addSilence(format: AudioTrack, from: number, to: number): void {
    const track = silenceFor(format);
    const { sampleRate } = track;
    const planes = Array<undefined>(track.channels).fill(undefined);
    const whole = flacFrame(planes, SILENT_FRAME_SAMPLES, 16);
    from = Math.max(from, this.silenceEnd, to - MAX_SILENCE);
    const count = Math.floor((to - from) * sampleRate);
    for (let done = 0; done < count; done += SILENT_FRAME_SAMPLES) {
      const length = Math.min(count - done, SILENT_FRAME_SAMPLES);
      const data = length < SILENT_FRAME_SAMPLES ? flacFrame(planes, length, 16) : whole;
      addToRuns(this.filled, track, {
        data,
        presentationTime: from + done / sampleRate,
        duration: length / sampleRate,
      });
      this.silenceEnd = from + (done + length) / sampleRate;
    }
  }
}
