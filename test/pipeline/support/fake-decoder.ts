import type { VvcChunk, VvcDecoderConfig, VvcDecoderInit, VvcDecoderOptions } from '../../../src/decoder/types.js';
import type { Decoder } from '../../../src/pipeline/decoder-port.js';
import { Sequence } from '../../../src/sequence/sequence.js';
import type { Step } from '../../../src/sequence/steps.js';

export interface Machine {
  millisecondsPerPicture: number;
  /** Set for a stream that describes film grain. */
  millisecondsOfGrain?: number;
  /** What a picture that nothing refers to saves by omitting detail. */
  millisecondsOfDetail?: number;
}

const DRAW_MILLISECONDS = 10;

interface Job {
  steps: Step<number>[];
  isNeedless: boolean;
  omitsDetail: boolean;
}

/** Follows the real sequence logic, takes virtual time over each picture, and makes frames without samples. */
export class FakeDecoder extends EventTarget implements Decoder {
  state: Decoder['state'] = 'unconfigured';
  readonly totals = { decodedPictures: 0, decodedSamples: 0, busyMilliseconds: 0, memoryBytes: 0 };
  /** Frames that have not been closed. */
  openFrames = 0;
  mostOpenFrames = 0;
  drawings = 0;
  /** The timestamps of the pictures that had less detail when they were last decoded. */
  readonly inexact = new Set<number>();
  private sequence!: Sequence<number>;
  /** Whether the next picture gets film grain, if the stream has any. */
  addsGrain = false;
  private jobs: Job[] = [];
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly init: VvcDecoderInit,
    private readonly machine: Machine,
  ) {
    super();
  }

  get stats() {
    return { ...this.totals };
  }

  get decodeQueueSize(): number {
    return this.jobs.length;
  }

  configure({ outputOrder }: VvcDecoderConfig = {}): void {
    this.state = 'configured';
    this.sequence = new Sequence({ outputOrder });
  }

  setOptions(options: VvcDecoderOptions): void {
    this.sequence.setOptions(options);
    this.addsGrain = !!options.filmGrain;
  }

  decode(chunk: VvcChunk | EncodedVideoChunk): void {
    const { data, timestamp, hidden = false } = chunk as VvcChunk;
    const steps = this.sequence.push(data as Uint8Array[], timestamp, hidden);
    for (const step of steps) if (step.kind === 'report') this.init.picture?.(step.report, timestamp);
    // As in the real one, a hidden picture costs nothing unless another refers to it. None does to sub-layer 5.
    const isLeaf = steps.some((step) => step.kind === 'report' && step.report.temporalId === 5);
    const omitsDetail = isLeaf && steps.some((step) => step.kind === 'decode' && step.picture.mayOmitDetail);
    this.inexact[omitsDetail ? 'add' : 'delete'](timestamp);
    if (this.jobs.push({ steps, isNeedless: hidden && isLeaf, omitsDetail }) === 1) this.work();
  }

  async flush(): Promise<void> {
    this.output(this.sequence.flush());
  }

  reset(): void {
    clearTimeout(this.timer);
    this.jobs = [];
    this.state = 'unconfigured';
  }

  close(): void {
    this.reset();
    this.state = 'closed';
  }

  private work(): void {
    const [{ steps, isNeedless, omitsDetail }] = this.jobs;
    const pictures = isNeedless ? 0 : steps.filter(({ kind }) => kind === 'decode').length;
    const { millisecondsPerPicture, millisecondsOfGrain = 0, millisecondsOfDetail = 0 } = this.machine;
    const extra = (this.addsGrain ? millisecondsOfGrain : 0) - (omitsDetail ? millisecondsOfDetail : 0);
    const milliseconds = pictures * (millisecondsPerPicture + extra);
    this.timer = setTimeout(() => {
      this.totals.busyMilliseconds += milliseconds;
      this.totals.decodedPictures += pictures;
      this.totals.decodedSamples += pictures * 640 * 360;
      this.output(steps);
      this.jobs.shift();
      if (this.jobs.length) this.work();
      this.dispatchEvent(new Event('dequeue'));
    }, milliseconds);
  }

  private output(steps: Step<number>[]): void {
    for (const step of steps) {
      if (step.kind !== 'output') continue;
      const { tag: timestamp, poc, layerId, crop } = step;
      this.mostOpenFrames = Math.max(this.mostOpenFrames, ++this.openFrames);
      const filmGrain = this.machine.millisecondsOfGrain && (this.addsGrain ? 'added' : 'left-out');
      const image = { timestamp, close() {} };
      const draw = () => {
        this.drawings++;
        return new Promise((resolve) => setTimeout(resolve, DRAW_MILLISECONDS, { image, close() {} }));
      };
      const looks = { colour: {}, sampleAspectRatio: [1, 1], ...crop };
      this.init.output({ filmGrain, timestamp, poc, layerId, ...looks, draw, close: () => this.openFrames-- } as any);
    }
  }
}
