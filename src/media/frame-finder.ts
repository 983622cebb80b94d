import type { MediaFile } from '../containers/types.js';
import type { VvcDecoderConfig } from '../decoder/types.js';
import { VvcError } from '../errors.js';
import { MAX_HIDDEN_CHUNKS, PictureDecoder } from './picture-decoder.js';
import { PictureQueue } from './picture-queue.js';
import { type Picture, ROUNDING, SAME_TIME } from './pictures.js';
import { readFrames } from './read-frames.js';
import type { SharedFrame } from './shared-frame.js';
import type { MediaFrame } from './types.js';

/** How many frames are cached before the last one requested: as many as fit in `samples`, from `least` to `most`. */
const BEHIND = { samples: 34e6, least: 4, most: 32 };

const isAt = (time: number) => (other: { time: number }) => Math.abs(other.time - time) < SAME_TIME;

function framesBehind({ track: { width, height } }: Picture): number {
  return Math.min(Math.max(Math.floor(BEHIND.samples / (width * height)), BEHIND.least), BEHIND.most);
}

/** Decoding that has gone on unbroken from one start. */
interface Run {
  /** It yields the pictures from this time on. */
  from: number;
  /** The time of the last picture that it has decoded. */
  reached: number;
}

/** Finds single frames, one call at a time. It keeps its references and the frames nearby, so a step costs little. */
export class FrameFinder {
  readonly #queue: PictureQueue;
  #decoder?: PictureDecoder;
  #frames: SharedFrame[] = [];
  #run?: Run;
  #damage?: VvcError;
  #lastTime = -Infinity;

  constructor(
    private readonly file: MediaFile,
    private readonly config: VvcDecoderConfig,
    private readonly signal: AbortSignal,
  ) {
    this.#queue = new PictureQueue(file, signal);
    signal.addEventListener('abort', () => this.#keepOnly([]));
  }

  async find(time: number, isExact: boolean): Promise<MediaFrame> {
    const target = await this.#queue.locate(isExact ? time : await this.#queue.nearestStart(time));
    // Fields are only sure to meet their partners in output order.
    if (target.isField) return this.#findInOrder(target.time, target);
    if (!this.#frames.some(isAt(target.time))) await this.#decodeTo(target);
    this.signal.throwIfAborted();
    this.#lastTime = target.time;
    const frames = this.#frames.sort((a, b) => a.time - b.time);
    const index = frames.findIndex(isAt(target.time));
    const behind = frames.filter((frame) => frame.time < target.time - SAME_TIME).length;
    const frame = frames[index]?.lend();
    this.#keepOnly(frames.slice(Math.max(behind - framesBehind(target), 0)));
    if (frame) return frame;
    if (this.#damage) throw this.#damage;
    // The stream never outputs this picture.
    return this.#findInOrder(Math.max(Math.min(this.#queue.pictures[0].time, target.time), 0), target);
  }

  async #decodeTo(target: Picture): Promise<void> {
    const pictures = this.#queue.pictures.slice(0, this.#queue.pictures.indexOf(target) + 1);
    const run = this.#run;
    const goesOn = run && run.from <= target.time + SAME_TIME;
    const done = goesOn
      ? pictures.slice(0, -1).findLastIndex((each) => each.isShown && isAt(run.reached)(each)) + 1
      : 0;
    this.#run = undefined;
    const decoder = done ? this.#decoder! : this.#restart();

    // A step back has to decode the group again, so keep the frames that further steps back will need.
    const reach = framesBehind(target) * target.duration;
    const isStepBack = target.time < this.#lastTime && this.#lastTime - target.time <= reach;
    const wantedFrom = target.time - (isStepBack ? reach : 0) - SAME_TIME;
    for (const picture of pictures.slice(done)) {
      if (decoder.queueSize >= MAX_HIDDEN_CHUNKS) await decoder.until(() => decoder.queueSize <= MAX_HIDDEN_CHUNKS / 2);
      // Later pictures that are decoded first are kept too, as the run cannot go back for them.
      decoder.decode(picture, picture.isShown && picture.time >= wantedFrom);
    }
    await decoder.flush();
    this.#run = { from: done ? run!.from : Math.min(pictures[0].yieldsFrom, target.time), reached: target.time };
  }

  #restart(): PictureDecoder {
    this.#keepOnly([]);
    this.#damage = undefined;
    if (!this.#decoder || this.#decoder.hasFailed) {
      this.#decoder = new PictureDecoder({ ...this.config, outputOrder: 'decoding' }, this.signal, {
        frame: (frame) => this.#frames.push(frame),
        damage: (error) => (this.#damage = error),
      });
    }
    this.#decoder.restart();
    return this.#decoder;
  }

  /**
   * The last frame from `from` on that is due by the target's time, or else the first frame. That is what the screen
   * shows.
   */
  async #findInOrder(from: number, target: Picture): Promise<MediaFrame> {
    let found: MediaFrame | undefined;
    let damage: VvcError | undefined;
    try {
      const range = { from, damage: (error: VvcError) => (damage ??= error) };
      for await (const frame of readFrames(this.file, range, this.config, [this.signal])) {
        const isLater = frame.timestamp / 1e6 > target.time + ROUNDING;
        if (isLater && found) frame.close();
        else found = (found?.close(), frame);
        if (isLater) break;
      }
    } catch (error) {
      found?.close();
      throw error;
    }
    if (found) return found;
    throw (
      damage ?? new VvcError('invalid-bitstream', 'The file has no VVC random-access point with its parameter sets')
    );
  }

  #keepOnly(frames: SharedFrame[]): void {
    for (const frame of this.#frames) if (!frames.includes(frame)) frame.close();
    this.#frames = frames;
  }
}
