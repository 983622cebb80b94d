import type { VvcError, VvcErrorCode } from '../../errors.js';
import type { PictureReport, PictureType } from '../../sequence/types.js';
import { VvcDecoder } from '../vvc-decoder.js';
import type { WebCodecsOptions } from './types.js';
import { toVideoFrame } from './video-frame.js';

/** A seek is a reset and a new configuration, so the workers are kept up this long for the next decoder. */
const LINGER_MILLISECONDS = 1000;
const KEY_TYPES: PictureType[] = ['IDR_W_RADL', 'IDR_N_LP', 'CRA', 'GDR'];
const UNSUPPORTED: VvcErrorCode[] = ['unsupported-profile', 'unsupported-platform', 'load-failed', 'limit-exceeded'];

/** The error as WebCodecs names it. */
export function domExceptionOf(cause: unknown): DOMException {
  if (cause instanceof DOMException) return cause;
  const { message, code } = cause as VvcError;
  const name = UNSUPPORTED.includes(code) ? 'NotSupportedError' : 'EncodingError';
  return Object.assign(new DOMException(message, name), { cause });
}

/** What a relay uses of a decoder, the browser's or ours. */
export type Backend = Pick<VideoDecoder, 'configure' | 'decode' | 'flush' | 'close' | 'decodeQueueSize'> & {
  ondequeue: ((event: Event) => void) | null;
};

/** A `VvcDecoder` with the frames, errors and key frames of a `VideoDecoder`. It is flushed before each configuration. */
export class VvcBackend implements Backend {
  ondequeue: Backend['ondequeue'] = null;
  readonly #decoder: VvcDecoder;
  #config!: VideoDecoderConfig;
  /** The next chunk is a key frame that may come from anywhere in the stream. */
  #startsAfresh = true;
  readonly #reports: PictureReport[] = [];

  constructor(
    init: VideoDecoderInit,
    private readonly options: WebCodecsOptions,
  ) {
    const fail = (error: unknown) => init.error(domExceptionOf(error));
    this.#decoder = new VvcDecoder({
      output: (frame) => {
        let videoFrame;
        try {
          videoFrame = toVideoFrame(frame, this.#config);
        } catch (error) {
          return fail(error);
        } finally {
          frame.close();
        }
        init.output(videoFrame);
      },
      picture: (report) => this.#reports.push(report),
      error: fail,
    });
    this.#decoder.ondequeue = (event) => this.ondequeue?.(event);
  }

  get decodeQueueSize(): number {
    return this.#decoder.decodeQueueSize;
  }

  configure(config: VideoDecoderConfig): void {
    const { codec, codedWidth, codedHeight } = (this.#config = config);
    const description = config.description as BufferSource | undefined;
    const { threads, baseUrl } = this.options;
    this.#decoder.configure({ threads, baseUrl, codec, codedWidth, codedHeight, description, filmGrain: true });
  }

  decode(chunk: EncodedVideoChunk): void {
    const isStart = this.#startsAfresh;
    this.#startsAfresh = false;
    this.#decoder.setOptions({ craAsStart: isStart, gdrAsStart: isStart });
    this.#decoder.decode(chunk);
    const reports = this.#reports.splice(0);
    if (!isStart) return;
    // A chunk may hold parameter sets alone.
    if (!reports.length) this.#startsAfresh = true;
    else if (!reports.some(({ nalType }) => KEY_TYPES.includes(nalType))) {
      throw new DOMException(`The chunk that is marked as a key frame is a ${reports[0].nalType} picture`, 'DataError');
    }
  }

  flush(): Promise<void> {
    this.#startsAfresh = true;
    return this.#decoder.flush();
  }

  close(): void {
    if (this.#decoder.state === 'closed') return;
    this.#decoder.reset();
    setTimeout(() => this.#decoder.close(), LINGER_MILLISECONDS);
  }
}
