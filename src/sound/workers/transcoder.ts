import { BUILD } from '../../../build/identity.js';
import { isSameTrack } from '../../containers/audio/track.js';
import type { AudioSample, AudioTrack } from '../../containers/types.js';
import { flacFrame, MAX_BLOCK_SIZE, plainFlacTrack, type FlacBits } from '../flac-writer.js';
import { addToRuns, TIME_TOLERANCE, type SoundRun, type WorkerReply } from '../runs.js';
import { arrangeSpeakers } from './speakers.js';

/** Decoded samples, from -1 to 1, a plane for each channel. */
export interface Decoded {
  planes: Float32Array[];
  sampleRate: number;
  /** See `AudioTrack.speakers`. */
  speakers?: string;
}

export interface SampleDecoder {
  /** What each of some samples holds. Nothing for one that is damaged. */
  decode(samples: Uint8Array[]): Decoded[][] | Promise<Decoded[][]>;
  close?(): void;
}

export type OpenDecoder = (track: AudioTrack) => Promise<SampleDecoder>;

/** After a jump of more than this many seconds, the decoder's state belongs to other audio, so it is reset. */
const MAX_STEP = 1.5;

/** Decodes runs, and writes what they hold as FLAC with the same times. */
export class Transcoder {
  private track?: AudioTrack;
  private decoder?: SampleDecoder;
  private lastStamp = NaN;
  /** Where the input so far ends, as far as its durations say. */
  private inputEnd = NaN;
  /** Where the output so far ends. */
  private time = NaN;

  constructor(private readonly open: OpenDecoder) {}

  async convert({ track, samples }: SoundRun): Promise<SoundRun[]> {
    const runs: SoundRun[] = [];
    if (!isSameTrack(track, this.track)) this.inputEnd = NaN;
    this.track = track;
    const stretches: { isAfterJump: boolean; samples: AudioSample[] }[] = [];
    for (const sample of samples) {
      const isAfterJump = !(Math.abs(sample.presentationTime - this.inputEnd) < MAX_STEP);
      if (isAfterJump || !stretches.length) stretches.push({ isAfterJump, samples: [] });
      stretches.at(-1)!.samples.push(sample);
      this.inputEnd = sample.presentationTime + sample.duration;
    }

    const bits = track.pcm && track.pcm.bits > 16 ? 24 : 16;
    for (const stretch of stretches) {
      if (stretch.isAfterJump) {
        this.decoder?.close?.();
        this.decoder = await this.open(track);
        this.lastStamp = NaN;
      }
      const outputs = await this.decoder!.decode(stretch.samples.map(({ data }) => data));
      stretch.samples.forEach(({ presentationTime }, i) => {
        // Laced Vorbis packets all have the time of the first.
        const followsOn =
          presentationTime === this.lastStamp || Math.abs(presentationTime - this.time) < TIME_TOLERANCE;
        if (!followsOn) this.time = presentationTime;
        this.lastStamp = presentationTime;
        for (const decoded of outputs[i]) this.write(decoded, bits, runs);
      });
    }
    return runs;
  }

  private write({ planes, sampleRate, speakers }: Decoded, bits: FlacBits, runs: SoundRun[]): void {
    const total = planes[0]?.length;
    if (!total) return;
    const arranged = arrangeSpeakers(planes, speakers);
    const track = plainFlacTrack(arranged.length, sampleRate, bits);
    const blockSize = Math.ceil(total / Math.ceil(total / MAX_BLOCK_SIZE));
    for (let at = 0; at < total; at += blockSize) {
      const length = Math.min(blockSize, total - at);
      const data = flacFrame(
        arranged.map((plane) => plane?.subarray(at)),
        length,
        bits,
      );
      addToRuns(runs, track, { data, presentationTime: this.time, duration: length / sampleRate });
      this.time += length / sampleRate;
    }
  }
}

/** Makes this worker answer each run with its FLAC. */
export function serve(open: OpenDecoder): void {
  const transcoder = new Transcoder(open);
  const reply = (message: WorkerReply) => postMessage(message);
  onmessage = ({ data }: MessageEvent<SoundRun>) =>
    transcoder.convert(data).then(
      (runs) => reply({ runs }),
      (error) => reply({ fault: String(error?.message ?? error) }),
    );
  // The first message says that the script has loaded.
  postMessage(BUILD);
}
