import { refusalOf } from '../config.js';
import type { WebCodecsOptions } from './types.js';
import { type Backend, domExceptionOf, VvcBackend } from './vvc-backend.js';

/** Callers may queue a whole file at once, and reading all its headers would block their thread. */
const MAX_QUEUED_CHUNKS = 48;

const refusalFor = ({ codec, codedWidth, codedHeight }: VideoDecoderConfig) =>
  refusalOf({ codec, codedWidth, codedHeight });

/** Whoever holds the state of a `VideoDecoder`. */
interface Owner extends VideoDecoderInit {
  /** This many more chunks have left the queue. */
  dequeue(count: number): void;
}

/** The control message queue of WebCodecs. It passes calls in order to the browser's decoder or ours, until its signal aborts. */
export class Relay {
  #backend?: Backend;
  #lastMessage: Promise<unknown>;
  /** Chunks that the backend has been given, and that the owner still counts. */
  #given = 0;
  #wake = () => {};

  static supports(config: VideoDecoderConfig): boolean {
    return !refusalFor(config);
  }

  /** Nothing starts before `earlier` has settled. */
  constructor(
    private readonly Native: typeof VideoDecoder,
    private readonly options: WebCodecsOptions,
    private readonly owner: Owner,
    private readonly signal: AbortSignal,
    earlier: Promise<unknown>,
  ) {
    this.#lastMessage = earlier;
    signal.addEventListener('abort', () => {
      this.#closeBackend();
      this.#wake();
    });
  }

  /** `support` is the browser's own answer about the configuration. */
  configure(support: Promise<VideoDecoderSupport>): void {
    this.#enqueue(async () => {
      const { supported, config } = await support;
      await this.#backend?.flush();
      if (this.signal.aborted) return;
      this.#count();
      const refusal = !supported && refusalFor(config!);
      if (refusal) throw refusal;
      if (supported || !(this.#backend instanceof VvcBackend)) this.#replaceBackend(!!supported);
      this.#backend!.configure(config!);
    });
  }

  decode(chunk: EncodedVideoChunk): void {
    this.#enqueue(async () => {
      while (this.#given >= MAX_QUEUED_CHUNKS && this.#backend) await new Promise<void>((wake) => (this.#wake = wake));
      this.#given++;
      this.#backend?.decode(chunk);
    });
  }

  flush(): Promise<void> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      const abort = () => reject(signal.reason);
      if (signal.aborted) return abort();
      signal.addEventListener('abort', abort);
      this.#enqueue(async () => {
        await this.#backend!.flush();
        this.#count();
        signal.removeEventListener('abort', abort);
        resolve();
      });
    });
  }

  #enqueue(message: () => Promise<void>): void {
    const run = () => (this.signal.aborted ? undefined : message().catch((error) => this.#fail(error)));
    this.#lastMessage = this.#lastMessage.then(run);
  }

  #replaceBackend(isNative: boolean): void {
    this.#closeBackend();
    const { output } = this.owner;
    const init = { output, error: (error: DOMException) => this.#fail(error) };
    this.#backend = isNative ? (new this.Native(init) as Backend) : new VvcBackend(init, this.options);
    this.#backend.ondequeue = () => this.#count();
  }

  #count(): void {
    const count = this.#backend ? this.#given - this.#backend.decodeQueueSize : 0;
    this.#given -= count;
    if (this.#given <= MAX_QUEUED_CHUNKS / 2) this.#wake();
    if (count) this.owner.dequeue(count);
  }

  #fail(error: unknown): void {
    if (!this.signal.aborted) this.owner.error(domExceptionOf(error));
  }

  #closeBackend(): void {
    const backend = this.#backend;
    this.#backend = undefined;
    // The browser's decoder closes itself for an error, and throws if it is closed again.
    if (!(backend instanceof this.Native && backend.state === 'closed')) backend?.close();
  }
}
