import { ParameterSetCarrier } from '../../src/containers/parameter-set-carrier.js';
import { mimeTypeOf } from '../../src/containers/remuxer.js';
import type { Demuxed, Tracks, VideoSample } from '../../src/containers/types.js';
import { opensGroup } from '../../src/containers/video-track.js';
import { installedOptions } from '../../src/shell/install.js';
import { outletOf } from '../../src/shell/output.js';
import { SoundPath } from '../../src/sound/sound-path.js';
import { soundTypeOf } from '../../src/sound/support.js';
import { FileBuffer } from './file-buffer.js';
import { FileWriter } from './file-writer.js';

/** Reading waits for the browser when this many items have piled up. */
const MAX_WAITING_ITEMS = 2000;

/** What a `LiveWriter` tells of its progress. */
export interface LiveProgress {
  /** The element has been given its source, as it is again if sound joins the stream. */
  onOpen(tracks: Tracks): void;
  /** What follows is a new part of the stream. */
  onPart(): void;
  onAppend(): void;
}

/** Gives a live stream to an element until `signal` aborts. What arrives during one append goes into the next, all at once. */
export class LiveWriter {
  readonly items: Demuxed[] = [];
  #output?: { buffer: FileBuffer; writer: FileWriter; sound: SoundPath; hasSound: boolean; lifetime: AbortController };
  #tracks: Tracks = {};
  readonly #carrier = new ParameterSetCarrier();
  /** The appends in progress. If they fail, the rejected promise stays here. */
  #writing?: Promise<void>;
  #hasFailed = false;

  /** Audio may be up to `soundLag` seconds behind the video before it counts as missing. */
  constructor(
    private readonly video: HTMLVideoElement,
    private readonly soundLag: number,
    private readonly progress: LiveProgress,
    private readonly signal: AbortSignal,
  ) {}

  /** Sets about appending `items`. It only waits if there are too many, and rejects if an earlier append failed. */
  async write(): Promise<void> {
    if (!this.#writing) {
      this.#writing = this.#drain();
      this.#writing.then(
        () => (this.#writing = undefined),
        () => (this.#hasFailed = true),
      );
    }
    if (this.#hasFailed || this.items.length > MAX_WAITING_ITEMS) await this.#writing;
  }

  /** Says that the stream is over. */
  async end(): Promise<void> {
    await this.#writing;
    await this.#drain();
    await this.#output?.writer.append(0);
    this.#output?.buffer.end();
  }

  async #drain(): Promise<void> {
    do {
      for (const item of this.items.splice(0)) {
        if (item.kind === 'tracks') this.#tracks = item.tracks;
        if (item.kind === 'tracks' && !this.#output) await this.#open(0);
        if (item.kind === 'video' && !this.#output?.hasSound) await this.#admitSound(item.sample);
        if (item.kind === 'audio' && !this.#output?.hasSound) continue;
        if (item.kind === 'edit') await this.#startPart(item.start);
        else this.#output?.writer.push(item);
      }
      await this.#output?.writer.append(this.soundLag);
      this.progress.onAppend();
    } while (this.items.length);
  }

  /** A MediaSource cannot gain a track. If audio starts later, a new one takes over at the next random-access point. */
  async #admitSound(sample: VideoSample): Promise<void> {
    const nalUnits = this.#carrier.complete(sample.nalUnits);
    if (!this.#tracks.audio || !opensGroup(sample)) return;
    sample.nalUnits = nalUnits;
    const { paused } = this.video;
    this.#output?.lifetime.abort();
    await this.#open(sample.presentationTime);
    this.#output!.writer.push({ kind: 'tracks', tracks: this.#tracks });
    this.progress.onPart();
    if (!paused) this.video.play().catch(() => {});
  }

  async #open(start: number): Promise<void> {
    const [video, tracks, lifetime] = [this.video, this.#tracks, new AbortController()];
    const { signal } = lifetime;
    this.signal.throwIfAborted();
    this.signal.addEventListener('abort', () => lifetime.abort());
    const outlet = outletOf(video);
    const sound = new SoundPath({ warn: outlet.warn.bind(outlet), baseUrl: () => installedOptions().baseUrl, signal });
    // An element that is put back in the page cannot resume where it was.
    video.currentTime = 0;
    const buffer = await FileBuffer.open(video, Infinity, signal);
    if (start) video.currentTime = start;
    const hasSound = !!tracks.audio;
    this.#output = { buffer, sound, hasSound, lifetime, writer: new FileWriter(buffer, sound, hasSound, signal) };
    sound.push({ kind: 'tracks', tracks });
    buffer.addTrack('video', mimeTypeOf({ video: tracks.video }), signal);
    if (tracks.audio) buffer.addTrack('audio', soundTypeOf(sound.openingTrack), signal);
    this.progress.onOpen(tracks);
  }

  async #startPart(start: number): Promise<void> {
    const { writer, sound } = this.#output!;
    await writer.startEdit(start, Infinity);
    sound.restart();
    this.progress.onPart();
  }
}
