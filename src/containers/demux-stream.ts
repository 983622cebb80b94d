import { AnnexBDemuxer } from './annex-b/demuxer.js';
import { ByteQueue } from './byte-queue.js';
import { DETECTION_BYTES, detectFormat, MAX_DETECTION_BYTES, unknownFormat } from './detect-format.js';
import { FlvDemuxer } from './flv/demuxer.js';
import { MatroskaDemuxer } from './matroska/demuxer.js';
import { Mp4Demuxer } from './mp4/demuxer.js';
import { TsDemuxer } from './mpeg-ts/demuxer.js';
import { Timeline, type TimelineOptions } from './timeline/timeline.js';
import type { ContainerFormat, Demuxed, Demuxer, DemuxOptions, DemuxSink } from './types.js';

export const DEMUXERS = {
  mp4: Mp4Demuxer,
  'mpeg-ts': TsDemuxer,
  matroska: MatroskaDemuxer,
  flv: FlvDemuxer,
} satisfies Record<Exclude<ContainerFormat, 'annex-b'>, new (sink: DemuxSink, options?: DemuxOptions) => Demuxer>;

type DemuxerFactory = (sink: DemuxSink) => Demuxer;

/** Passes a demuxer's output through the timeline, which is flushed before any error is thrown. */
export const timed =
  (createDemuxer: DemuxerFactory, options?: TimelineOptions): DemuxerFactory =>
  (sink) => {
    const timeline = new Timeline(sink, options);
    const demuxer = createDemuxer(timeline.push);
    return {
      push(chunk) {
        try {
          demuxer.push(chunk);
        } catch (error) {
          timeline.flush();
          throw error;
        }
      },
      end() {
        try {
          demuxer.end();
        } finally {
          timeline.flush();
        }
      },
    };
  };

/** What the timeline should know of a whole file. */
export const timelineOptionsFor = (format: ContainerFormat, { frameRate }: DemuxOptions = {}): TimelineOptions => ({
  frameRate,
  joinsGaps: format === 'mpeg-ts',
  startTime: format === 'annex-b' ? 0 : undefined,
});

/** Demuxes whichever container the first bytes show, onto the timeline. */
export class DetectingDemuxer implements Demuxer {
  private readonly head = new ByteQueue();
  private nextTry = DETECTION_BYTES;
  private demuxer?: Demuxer;

  constructor(
    private readonly sink: DemuxSink,
    private readonly options?: DemuxOptions,
  ) {}

  push(chunk: Uint8Array): void {
    if (this.demuxer) return this.demuxer.push(chunk);
    this.head.push(chunk);
    if (this.head.length >= this.nextTry) this.detect(this.head.length >= MAX_DETECTION_BYTES);
  }

  end(): void {
    if (!this.demuxer) this.detect(true);
    this.demuxer!.end();
  }

  private detect(isLastTry: boolean): void {
    const bytes = this.head.peek(MAX_DETECTION_BYTES);
    const format = detectFormat(bytes);
    this.nextTry = Math.min(2 * bytes.length, MAX_DETECTION_BYTES);
    if (format) {
      const createDemuxer: DemuxerFactory = (sink) =>
        format === 'annex-b' ? new AnnexBDemuxer(sink) : new DEMUXERS[format](sink, this.options);
      this.demuxer = timed(createDemuxer, timelineOptionsFor(format, this.options))(this.sink);
      this.demuxer.push(this.head.take(this.head.length));
    } else if (isLastTry) {
      throw unknownFormat(bytes);
    }
  }
}

/** Feeds chunks to a demuxer, and yields what each one completes. What came before a fault is yielded first. */
export async function* demuxWith(
  createDemuxer: DemuxerFactory,
  chunks: AsyncIterable<Uint8Array>,
): AsyncGenerator<Demuxed[]> {
  const items: Demuxed[] = [];
  const demuxer = createDemuxer((item) => items.push(item));
  try {
    for await (const chunk of chunks) {
      demuxer.push(chunk);
      if (items.length) yield items.splice(0);
    }
    demuxer.end();
  } catch (error) {
    if (items.length) yield items;
    throw error;
  }
  if (items.length) yield items;
}

/** Demuxes input that can only be read in order, such as a pipe. Times start where the container's clock does. */
export const demuxStream = (chunks: AsyncIterable<Uint8Array>, options?: DemuxOptions): AsyncGenerator<Demuxed[]> =>
  demuxWith((sink) => new DetectingDemuxer(sink, options), chunks);
