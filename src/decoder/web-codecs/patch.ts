// The part of the stand-in for VideoDecoder that must answer at once. A script tag loads it up front, so it is small.

import type { Relay } from './relay.js';
import type { WebCodecsOptions } from './types.js';

type LoadRelay = (options: WebCodecsOptions) => Promise<{ Relay: typeof Relay }>;

const isVvc = (config?: VideoDecoderConfig) => /^vv[ci]1/.test(config?.codec as string);

/** The options of each call that has not been undone, oldest first. */
const claims: WebCodecsOptions[] = [];
let Native: typeof VideoDecoder;
let Patched: typeof VideoDecoder;

/** The browser's own decoder, until it is configured for VVC. From then until `reset`, its calls go to a relay. */
const extend = (Base: typeof VideoDecoder, loadRelay: LoadRelay) =>
  class VideoDecoder extends Base {
    readonly #init: VideoDecoderInit;
    readonly #options: WebCodecsOptions = Object.assign({}, ...claims);
    #session?: { life: AbortController; relay: Promise<Relay | void>; queueSize: number };
    #needsKey = true;

    constructor(init: VideoDecoderInit) {
      super(init);
      this.#init = { output: init.output, error: init.error };
    }

    static override async isConfigSupported(config: VideoDecoderConfig) {
      const own = await Base.isConfigSupported(config);
      if (own.supported || !isVvc(config)) return own;
      return { ...own, supported: (await loadRelay(Object.assign({}, ...claims))).Relay.supports(own.config!) };
    }

    override get state() {
      return this.#session ? 'configured' : super.state;
    }

    override get decodeQueueSize() {
      return super.decodeQueueSize + (this.#session?.queueSize ?? 0);
    }

    override configure(config: VideoDecoderConfig) {
      if (!this.#session && (!isVvc(config) || super.state === 'closed')) return super.configure(config);
      // Let the browser throw for an invalid configuration. For a valid one, `isConfigSupported` gives us a copy.
      const checker = new Base({ output() {}, error() {} });
      checker.configure(config);
      checker.close();
      const support = Base.isConfigSupported(config);
      this.#needsKey = true;
      void (this.#session ??= this.#open()).relay.then((relay) => relay?.configure(support));
    }

    override decode(chunk: EncodedVideoChunk) {
      const session = this.#session;
      if (!session || !(chunk instanceof EncodedVideoChunk)) return super.decode(chunk);
      if (this.#needsKey && chunk.type !== 'key') throw new DOMException('A key frame is required', 'DataError');
      this.#needsKey = false;
      session.queueSize++;
      void session.relay.then((relay) => relay?.decode(chunk));
    }

    override flush() {
      const session = this.#session;
      this.#needsKey = true;
      return session?.relay.then((relay) => relay?.flush() ?? session.life.signal.throwIfAborted()) ?? super.flush();
    }

    override reset() {
      super.reset();
      this.#end();
    }

    override close() {
      super.close();
      this.#end();
    }

    #open() {
      const life = new AbortController();
      const fail = (error: DOMException) => {
        if (life.signal.aborted) return;
        this.#end(error);
        if (super.state !== 'closed') super.close();
        this.#init.error(error);
      };
      const dequeue = (count: number) => {
        session.queueSize -= count;
        this.dispatchEvent(new Event('dequeue'));
      };
      // Pending frames of the previous codec must be output first.
      const earlier = super
        .flush()
        .catch((error) => super.state === 'closed' && !life.signal.aborted && this.#end(error));
      const relay = loadRelay(this.#options).then(
        ({ Relay }) => new Relay(Base, this.#options, { ...this.#init, error: fail, dequeue }, life.signal, earlier),
        (error) => fail(new DOMException(error.message, 'NotSupportedError')),
      );
      const session = { life, relay, queueSize: 0 };
      return session;
    }

    /** Without a reason, flushes are rejected with an AbortError. */
    #end(reason?: DOMException) {
      if (this.#session?.queueSize) setTimeout(() => this.dispatchEvent(new Event('dequeue')));
      this.#session?.life.abort(reason);
      this.#session = undefined;
    }
  };

/** Puts the stand-in in the place of `VideoDecoder`, until the last call has been undone. */
export function patchVideoDecoder(loadRelay: LoadRelay, options: WebCodecsOptions = {}): () => void {
  const claim = { ...options };
  if (claims.push(claim) === 1 && (Native = globalThis.VideoDecoder)) {
    globalThis.VideoDecoder = Patched = extend(Native, loadRelay);
  }
  return () => {
    if (!claims.includes(claim)) return;
    claims.splice(claims.indexOf(claim), 1);
    if (!claims.length && Native && globalThis.VideoDecoder === Patched) globalThis.VideoDecoder = Native;
  };
}
