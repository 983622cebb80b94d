import { fromEvent, Subject, type Observable } from 'rxjs';
import type { PlaybackConfig } from '../decoder/held-samples.js';
import type { VvcDecoder } from '../decoder/index.js';
import type { VvcChunk, VvcDecoderInit, VvcDecoderStats, VvcFrame } from '../decoder/types.js';
import type { VvcError } from '../errors.js';
import type { SequenceSettings } from '../sequence/sequence.js';
import type { PictureReport } from '../sequence/types.js';

/** What the pipeline uses of a decoder. */
export type Decoder = Pick<
  VvcDecoder,
  'configure' | 'decode' | 'flush' | 'setOptions' | 'reset' | 'close' | 'state' | 'decodeQueueSize' | 'stats'
> &
  EventTarget;

/** Wraps a decoder, with observables instead of callbacks. It is kept across seeks, so that its workers are too. */
export class DecoderPort {
  /** In decoding order. */
  readonly frames$ = new Subject<VvcFrame>();
  /** Emits for each chunk that is done with, after its frame. */
  readonly dequeue$: Observable<unknown>;
  readonly damage$ = new Subject<{ error: VvcError; time: number }>();
  readonly error$ = new Subject<VvcError>();
  private readonly decoder: Decoder;
  private reports: PictureReport[] = [];

  constructor(
    createDecoder: (init: VvcDecoderInit) => Decoder,
    private readonly options: PlaybackConfig,
  ) {
    this.decoder = createDecoder({
      output: (frame) => {
        if (this.frames$.observed) this.frames$.next(frame);
        else frame.close();
      },
      picture: (report) => this.reports.push(report),
      damage: (error, timestamp) => this.damage$.next({ error, time: timestamp / 1e6 }),
      error: (error) => this.error$.next(error),
    });
    this.dequeue$ = fromEvent(this.decoder, 'dequeue');
  }

  get stats(): VvcDecoderStats {
    return this.decoder.stats;
  }

  get queueSize(): number {
    return this.decoder.decodeQueueSize;
  }

  /** Drops all work, and takes the next chunk as the first of a stream. The first call starts the workers. */
  restart(): void {
    const { decoder, options } = this;
    if (decoder.state === 'closed') return;
    if (decoder.state === 'configured') decoder.reset();
    const config: PlaybackConfig = { ...options, holdsSamples: true, outputOrder: 'decoding' };
    decoder.configure(config);
  }

  /**
   * Queues a chunk, and returns what will happen to each of its pictures. The page's `filmGrain: false` always wins.
   */
  decode(chunk: VvcChunk, options: SequenceSettings): PictureReport[] {
    if (this.decoder.state !== 'configured') return [];
    this.reports = [];
    this.decoder.setOptions({ ...options, filmGrain: options.filmGrain && this.options.filmGrain !== false });
    this.decoder.decode(chunk);
    return this.reports;
  }

  flush(): Promise<void> {
    return this.decoder.flush();
  }

  close(): void {
    if (this.decoder.state !== 'closed') this.decoder.close();
  }
}
