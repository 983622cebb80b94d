import { onManagedEviction } from '../../src/compat/managed-eviction.js';
import { Remuxer, type Remuxed } from '../../src/containers/remuxer.js';
import type { Demuxed } from '../../src/containers/types.js';
import { adopted, appendSamples } from '../../src/mse/append-samples.js';
import { FileText } from './file-text.js';
import { newMediaSource } from './new-media-source.js';
import { nextEvent } from './next-event.js';
import { ownStep } from './own-steps.js';

type Kind = 'video' | 'audio';

/** A MediaSource with a SourceBuffer for each track, driven by promises. Each call gives up when its signal aborts. */
export class FileBuffer {
  /** Called when the browser has dropped a span by itself. */
  onEvicted?: (span: [start: number, end: number]) => void;
  readonly text: FileText;
  readonly #video: HTMLVideoElement;
  readonly #source: MediaSource & { streaming?: boolean };
  readonly #tracks = new Map<Kind, { buffer: SourceBuffer; mimeType: string }>();
  #remuxer?: Remuxer;

  /** Attaches a new MediaSource to an element. `duration` may be NaN. */
  static async open(video: HTMLVideoElement, duration: number, signal: AbortSignal): Promise<FileBuffer> {
    signal.throwIfAborted();
    const source = newMediaSource(video);
    const url = URL.createObjectURL(source);
    ownStep(video, () => (video.src = url));
    await nextEvent(source, ['sourceopen'], signal).finally(() => URL.revokeObjectURL(url));
    if (duration > 0) source.duration = duration;
    return new FileBuffer(video, source, signal);
  }

  private constructor(video: HTMLVideoElement, source: MediaSource, signal: AbortSignal) {
    this.text = new FileText(video, signal);
    this.#video = video;
    this.#source = source;
  }

  /** Every track must be added before anything is appended. */
  addTrack(kind: Kind, mimeType: string, signal: AbortSignal): void {
    const buffer = this.#source.addSourceBuffer(mimeType);
    this.#tracks.set(kind, { buffer, mimeType });
    onManagedEviction(buffer, (span) => this.onEvicted?.(span), signal);
  }

  /** False while a ManagedMediaSource asks that nothing be loaded. */
  get isStreaming(): boolean {
    return this.#source.streaming !== false;
  }

  /** Waits until playback has moved, or the browser asks for media. */
  async change(signal: AbortSignal): Promise<void> {
    const waiting = new AbortController();
    await Promise.race([
      nextEvent(this.#video, ['timeupdate', 'seeking', 'waiting'], signal),
      nextEvent(this.#source, ['startstreaming'], waiting.signal),
    ]).finally(() => waiting.abort());
  }

  async append(kind: Kind, { mimeType, init, media }: Remuxed, signal: AbortSignal): Promise<void> {
    await this.#idle(signal);
    const track = this.#tracks.get(kind)!;
    if (mimeType !== track.mimeType) track.buffer.changeType?.(mimeType);
    track.mimeType = mimeType;
    for (const bytes of init ? [init, media] : [media]) {
      await this.#whenRoom(() => track.buffer.appendBuffer(bytes as BufferSource), signal);
    }
  }

  /** Appends what a `PictureQueue` gives. Only a browser that decodes VVC itself needs it as MP4. */
  async appendPictures(items: readonly Demuxed[], signal: AbortSignal): Promise<void> {
    const { buffer } = this.#tracks.get('video')!;
    await this.#idle(signal);
    if (adopted.has(buffer)) return this.#whenRoom(() => appendSamples(buffer, items), signal);
    if (items[0].kind === 'tracks') this.#remuxer = new Remuxer('video');
    for (const item of items) this.#remuxer!.push(item);
    await this.append('video', this.#remuxer!.take()!, signal);
  }

  /** Has later appends keep only what lies in a span. */
  async setWindow(start: number, end: number, signal: AbortSignal): Promise<void> {
    await this.#idle(signal);
    for (const { buffer } of this.#tracks.values()) {
      buffer.appendWindowEnd = Infinity;
      buffer.appendWindowStart = start;
      buffer.appendWindowEnd = end;
    }
  }

  /** Removes all that is buffered. */
  async clear(signal: AbortSignal): Promise<void> {
    await this.#idle(signal);
    if (this.#source.duration > 0) for (const { buffer } of this.#tracks.values()) buffer.remove(0, Infinity);
    await this.#idle(signal);
  }

  /** Says that the end of the file has been appended. */
  end(): void {
    if (this.#source.readyState === 'open') this.#source.endOfStream();
  }

  async #whenRoom(append: () => void, signal: AbortSignal): Promise<void> {
    for (;;) {
      try {
        append();
        break;
      } catch (error) {
        if ((error as Error).name !== 'QuotaExceededError') throw error;
      }
      // Played media is evicted to make room.
      await nextEvent(this.#video, ['timeupdate'], signal);
    }
    await this.#idle(signal);
  }

  async #idle(signal: AbortSignal): Promise<void> {
    for (const { buffer } of this.#tracks.values())
      while (buffer.updating) await nextEvent(buffer, ['updateend'], signal);
    signal.throwIfAborted();
  }
}
