import { parseDecoderConfiguration } from '../bitstream/decoder-configuration.js';
import { VvcError } from '../errors.js';
import { Sequence } from '../sequence/sequence.js';
import type { Step } from '../sequence/steps.js';
import { bytesOf, checkConfig, checkOptions, dataOf, refusalOf } from './config.js';
import type { Times } from './output-frame.js';
import { splitChunk } from './split-chunk.js';
import { StepRunner } from './step-runner.js';
import type { VvcChunk, VvcDecoderConfig, VvcDecoderInit, VvcDecoderOptions, VvcDecoderStats } from './types.js';

/** Code that is written for `VideoDecoder` knows this error by its name. */
const aborted = (message: string) => Object.assign(new VvcError('invalid-call', message), { name: 'AbortError' });

/**
 * Decodes H.266/VVC, in the manner of WebCodecs' `VideoDecoder`. Headers are read on the calling thread; slices are
 * decoded by a pool that all decoders share. It fires `dequeue` whenever `decodeQueueSize` falls.
 */
export class VvcDecoder extends EventTarget {
  /** Called for each `dequeue` event. */
  ondequeue: ((this: VvcDecoder, event: Event) => void) | null = null;

  readonly #init: VvcDecoderInit;
  readonly #totals: VvcDecoderStats = { decodedPictures: 0, decodedSamples: 0, busyMilliseconds: 0, memoryBytes: 0 };
  readonly #flushRejections = new Set<(error: VvcError) => void>();
  #state: CodecState = 'unconfigured';
  #sequence?: Sequence<Times>;
  #runner?: StepRunner;
  #queueSize = 0;
  /** Bytes in the length before each NAL unit, or 0 for Annex B. */
  #lengthSize = 0;
  /** The parameter sets of the description, which go in with the next chunk. */
  #described: Uint8Array[] = [];
  /** Set while a fatal error waits for the frames before it to be output. */
  #isDoomed = false;

  constructor(init: VvcDecoderInit) {
    super();
    if (typeof init?.output !== 'function' || typeof init.error !== 'function') {
      throw new VvcError('invalid-call', 'A VvcDecoder needs an output and an error callback');
    }
    this.#init = init;
    this.addEventListener('dequeue', (event) => this.ondequeue?.(event));
  }

  /** Whether the profile of the codec string and the coded size, where they are given, can be decoded. */
  static async isConfigSupported(config: VvcDecoderConfig): Promise<{ supported: boolean; config: VvcDecoderConfig }> {
    checkConfig(config);
    return { supported: !refusalOf(config), config: { ...config } };
  }

  /** As that of `VideoDecoder`. An error closes the decoder. */
  get state(): 'unconfigured' | 'configured' | 'closed' {
    return this.#state;
  }

  /** Chunks that are not yet decoded. */
  get decodeQueueSize(): number {
    return this.#queueSize;
  }

  /** Its running totals. */
  get stats(): VvcDecoderStats {
    return { ...this.#totals, memoryBytes: this.#runner?.memoryBytes ?? 0 };
  }

  /**
   * Starts the decoder. Called again in mid-stream it changes the description and the options, and decoding runs on;
   * `threads`, `baseUrl` and `outputOrder` change only after `reset`.
   */
  configure(config: VvcDecoderConfig = {}): void {
    if (this.#state === 'closed') throw new VvcError('invalid-call', 'The decoder is closed');
    checkConfig(config);
    const description = config.description && parseDecoderConfiguration(bytesOf(config.description).slice());
    this.#lengthSize = description?.lengthSize ?? 0;
    this.#described = description?.nalUnits ?? [];

    const { skip, outputLayerSet, maxTemporalId, craAsStart, gdrAsStart, filmGrain, outputOrder } = config;
    const options = { skip, outputLayerSet, maxTemporalId, craAsStart, gdrAsStart, filmGrain };
    if (this.#state === 'configured') {
      this.#sequence!.setOptions(options);
      this.#runner!.config = { ...config };
    } else {
      this.#sequence = new Sequence({ ...options, outputOrder });
      this.#replaceRunner({ ...config });
      this.#state = 'configured';
    }
    const refusal = refusalOf(config);
    if (refusal) this.#doom(refusal);
  }

  /** Changes the options that are given, from the next chunk on. `undefined` restores a default. */
  setOptions(options: VvcDecoderOptions): void {
    this.#requireConfigured();
    checkOptions(options);
    this.#sequence!.setOptions(options);
  }

  /** Queues one access unit, in decoding order. */
  decode(chunk: VvcChunk | EncodedVideoChunk): void {
    this.#requireConfigured();
    const times = { timestamp: chunk.timestamp, duration: chunk.duration ?? null };
    const data = dataOf(chunk);
    this.#queueSize++;
    const push = () => {
      const nalUnits = [
        ...this.#described.splice(0),
        ...(data instanceof Uint8Array ? splitChunk(data, this.#lengthSize) : data),
      ];
      return this.#sequence!.push(nalUnits, times, 'hidden' in chunk && chunk.hidden);
    };
    this.#run(push, times, () => {
      this.#queueSize--;
      this.dispatchEvent(new Event('dequeue'));
    });
  }

  /** Outputs every frame that is still held back, and resolves after the last. `reset` and `close` make it an AbortError. */
  async flush(): Promise<void> {
    this.#requireConfigured();
    return new Promise((resolve, reject) => {
      this.#flushRejections.add(reject);
      this.#run(
        () => this.#sequence!.flush(),
        { timestamp: 0, duration: null },
        () => {
          this.#flushRejections.delete(reject);
          resolve();
        },
      );
    });
  }

  /** Drops all queued work, and needs `configure` again. The next picture is treated as the first of a stream. */
  reset(): void {
    if (this.#state === 'closed') throw new VvcError('invalid-call', 'The decoder is closed');
    this.#stop('unconfigured', aborted('The decoder was reset'));
  }

  /** Drops all queued work for good. The last decoder to close ends the workers. Frames stay valid until closed. */
  close(): void {
    this.#stop('closed', aborted('The decoder was closed'));
  }

  #requireConfigured(): void {
    if (this.#state !== 'configured') throw new VvcError('invalid-call', `The decoder is ${this.#state}`);
  }

  /** The old runner leaves after the new one has joined, which keeps their pool's workers up. */
  #replaceRunner(config?: VvcDecoderConfig): void {
    const old = this.#runner;
    const listener = {
      output: this.#init.output.bind(this.#init),
      damage: this.#init.damage?.bind(this.#init) ?? ((error: VvcError) => this.#fail(error)),
      fail: (error: VvcError) => this.#fail(error),
    };
    this.#runner = config && new StepRunner(config, listener, this.#totals);
    old?.leave();
  }

  #run(takeSteps: () => Step<Times>[], tag: Times, then: () => void): void {
    if (this.#isDoomed) return;
    let steps: Step<Times>[];
    try {
      steps = takeSteps();
    } catch (error) {
      if (!(error instanceof VvcError)) throw error;
      if (error.code !== 'invalid-container') return this.#doom(error);
      steps = [{ kind: 'damage', error, tag }];
    }
    this.#runner!.run(steps, then);
    for (const step of steps) if (step.kind === 'report') this.#init.picture?.(step.report, step.tag.timestamp);
  }

  #doom(error: VvcError): void {
    this.#isDoomed = true;
    this.#runner!.run([], () => this.#fail(error));
  }

  #fail(error: VvcError): void {
    if (this.#state === 'closed') return;
    this.#stop('closed', error);
    this.#init.error(error);
  }

  #stop(state: CodecState, reason: VvcError): void {
    this.#state = state;
    this.#isDoomed = false;
    this.#runner?.cancel();
    if (state === 'closed') this.#replaceRunner();
    for (const reject of this.#flushRejections) reject(reason);
    this.#flushRejections.clear();
    if (this.#queueSize) queueMicrotask(() => this.dispatchEvent(new Event('dequeue')));
    this.#queueSize = 0;
  }
}
