import { ByteQueue } from '../byte-queue.js';
import type { AudioSample, AudioTrack } from '../types.js';

/** A frame as an MP4 sample holds it, and the track that its header describes. */
export interface AudioFrame {
  track: AudioTrack;
  data: Uint8Array;
  duration: number;
}

/** How the frames of a format are framed in a stream of bytes. */
export interface Framing {
  /** The size of what starts at `at`, or 0 if no header is there. At least `HEADER_BYTES` are in hand. */
  sizeAt(bytes: Uint8Array, at: number): number;
  /** The frames in those bytes. None if they make no sense or are of no use. */
  read(bytes: Uint8Array): AudioFrame[];
}

export const HEADER_BYTES = 6;

/** The frames that lie end to end in a sample. */
export function framesIn(framing: Framing, bytes: Uint8Array): AudioFrame[] {
  const frames: AudioFrame[] = [];
  for (let at = 0, size; at + HEADER_BYTES <= bytes.length && (size = framing.sizeAt(bytes, at)); at += size) {
    if (at + size <= bytes.length) frames.push(...framing.read(bytes.subarray(at, at + size)));
  }
  return frames;
}

/** Cuts a stream into frames, in whichever of some framings it turns out to have. */
export class FrameSplitter {
  private readonly queue = new ByteQueue();
  /** Times, each for the first frame that starts at or after its position. */
  private stamps: { position: number; time: number }[] = [];
  private time = NaN;
  private track?: AudioTrack;
  /** That of the frame that ended where the queue starts. */
  private framing?: Framing;

  /** `onTrack` is called before the first frame, and when the format changes. */
  constructor(
    private readonly framings: readonly Framing[],
    private readonly onTrack: (track: AudioTrack) => void,
    private readonly emit: (sample: AudioSample) => void,
  ) {}

  get isInFrame(): boolean {
    return this.queue.length > 0;
  }

  /** Says that bytes were lost, so the frame in hand cannot be completed. */
  interrupt(): void {
    this.queue.skipTo(this.queue.end);
    this.framing = undefined;
    this.time = NaN;
  }

  /** `time` is that of the first frame that starts in `bytes`. */
  push(bytes: Uint8Array, time?: number): void {
    const { queue } = this;
    if (time !== undefined && bytes.length) this.stamps.push({ position: queue.end, time });
    queue.push(bytes);
    const start = queue.position;
    const held = queue.peek(queue.length);
    let at = 0;
    while (at + HEADER_BYTES <= held.length) {
      const size = this.framing?.sizeAt(held, at) || this.synchronise(held, at);
      if (at + size > held.length) break;
      this.reach(start + at);
      if (size) this.framing!.read(held.subarray(at, at + size)).forEach((frame) => this.pass(frame));
      at += size || 1;
    }
    queue.skipTo(start + at);
  }

  /**
   * The size of the frame at `at`: 0 if there is none, and Infinity if it is too early to say. Bytes can look like a
   * header by chance, so another must follow, or else the end of a packet.
   */
  private synchronise(bytes: Uint8Array, at: number): number {
    this.framing = undefined;
    for (const framing of this.framings) {
      const size = framing.sizeAt(bytes, at);
      if (!size) continue;
      const left = bytes.length - at - size;
      if (left && left < HEADER_BYTES) return Infinity;
      if (left && !framing.sizeAt(bytes, at + size)) continue;
      this.framing = framing;
      return size;
    }
    return 0;
  }

  private reach(position: number): void {
    while (this.stamps[0]?.position <= position) this.time = this.stamps.shift()!.time;
  }

  private pass({ track, data, duration }: AudioFrame): void {
    if (Number.isNaN(this.time)) return;
    if (track !== this.track) this.onTrack((this.track = track));
    this.emit({ data, presentationTime: this.time, duration });
    this.time += duration;
  }
}
