import { Remuxer, remuxSound } from '../../src/containers/remuxer.js';
import type { Demuxed } from '../../src/containers/types.js';
import type { SoundPath } from '../../src/sound/sound-path.js';
import { soundTypeOf } from '../../src/sound/support.js';
import type { FileBuffer } from './file-buffer.js';
import { PictureQueue } from './picture-queue.js';

/** Writes the items of one pass through a file to its buffers, until `signal` aborts. */
export class FileWriter {
  #pictures = new PictureQueue();
  readonly #sounds = new Remuxer('audio');
  #tracks?: Demuxed;
  #window = { start: -Infinity, end: Infinity };

  constructor(
    private readonly buffer: FileBuffer,
    private readonly sound: SoundPath,
    private readonly hasSoundTrack: boolean,
    private readonly signal: AbortSignal,
  ) {}

  push(item: Demuxed): void {
    if (item.kind === 'tracks') this.#tracks = item;
    this.#pictures.push(item);
    this.buffer.text.push(item);
    // Pictures that only serve as references need no sound.
    const time = item.kind === 'video' ? item.sample.presentationTime : NaN;
    if (!(time < this.#window.start || time >= this.#window.end)) this.sound.push(item);
  }

  /** Appends what was pushed. Audio may be up to `patience` seconds behind the video before it counts as missing. */
  async append(patience: number): Promise<void> {
    const { buffer, sound, signal } = this;
    const pictures = this.#pictures.take();
    if (pictures.length) await buffer.appendPictures(pictures, signal);
    signal.throwIfAborted();
    if (!this.hasSoundTrack) return sound.discard();
    for (const run of await sound.take(patience)) {
      await buffer.append('audio', { ...remuxSound(run, this.#sounds), mimeType: soundTypeOf(run.track) }, signal);
    }
    signal.throwIfAborted();
  }

  /** Ends one entry of an edit list, and starts another, of which only this span is to be played. */
  async startEdit(start: number, end: number): Promise<void> {
    await this.append(0);
    await this.buffer.setWindow(start, end, this.signal);
    this.#window = { start, end };
    this.#pictures = new PictureQueue();
    if (this.#tracks) this.#pictures.push(this.#tracks);
  }
}
