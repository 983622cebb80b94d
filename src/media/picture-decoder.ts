import type { VideoTrack } from '../containers/types.js';
import type { VvcDecoderConfig } from '../decoder/types.js';
import { VvcDecoder } from '../decoder/vvc-decoder.js';
import type { VvcError } from '../errors.js';
import { SharedFrame } from './shared-frame.js';
import type { Picture } from './pictures.js';

/** The decoder only sees from later chunks which hidden ones it can skip, so it gets this many at a time. */
export const MAX_HIDDEN_CHUNKS = 160;
/** More chunks than this are never on their way to being frames. */
const MAX_PENDING = 2 * MAX_HIDDEN_CHUNKS;

/** A decoder that takes the pictures of a file, and can be waited for. It is closed when its signal aborts. */
export class PictureDecoder {
  readonly #decoder: VvcDecoder;
  /** The track of each recent picture, by timestamp. */
  readonly #tracks = new Map<number, VideoTrack>();
  #failure?: VvcError;
  #wake = () => {};

  constructor(
    private readonly config: VvcDecoderConfig,
    private readonly signal: AbortSignal,
    listener: { frame(frame: SharedFrame): void; damage(error: VvcError): void },
  ) {
    this.#decoder = new VvcDecoder({
      output: (frame) => listener.frame(new SharedFrame(frame, this.#tracks.get(frame.timestamp), config.baseUrl)),
      damage: listener.damage,
      error: (error) => {
        this.#failure = error;
        this.#wake();
      },
    });
    this.#decoder.ondequeue = () => this.#wake();
    signal.addEventListener('abort', () => {
      this.#decoder.close();
      this.#wake();
    });
  }

  get queueSize(): number {
    return this.#decoder.decodeQueueSize;
  }

  get hasFailed(): boolean {
    return !!this.#failure;
  }

  /** Drops all work, and takes the next picture as the first of a stream. */
  restart(): void {
    this.#check();
    this.#decoder.reset();
    this.#decoder.configure(this.config);
  }

  decode({ nalUnits, time, duration, track, isSpliced }: Picture, isWanted: boolean): void {
    this.#check();
    const timestamp = Math.round(time * 1e6);
    if (isWanted) this.#tracks.set(timestamp, track);
    if (this.#tracks.size > MAX_PENDING) this.#tracks.delete(this.#tracks.keys().next().value!);
    const { craAsStart, gdrAsStart } = this.config;
    this.#decoder.setOptions({ craAsStart: craAsStart || isSpliced, gdrAsStart: gdrAsStart || isSpliced });
    this.#decoder.decode({ data: nalUnits, timestamp, duration: Math.round(duration * 1e6), hidden: !isWanted });
  }

  /** Waits for a condition that the end of a chunk's decoding will bring about. */
  async until(isMet: () => boolean): Promise<void> {
    for (this.#check(); !isMet(); this.#check()) await new Promise<void>((resolve) => (this.#wake = resolve));
  }

  async flush(): Promise<void> {
    // Whatever cuts it short is thrown by the check.
    await this.#decoder.flush().catch(() => {});
    this.#check();
  }

  #check(): void {
    this.signal.throwIfAborted();
    if (this.#failure) throw this.#failure;
  }
}
