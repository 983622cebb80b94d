import { VvcError } from '../../errors.js';
import { AccessUnitClassifier } from '../../sequence/access-unit-kind.js';
import { AnnexBDemuxer } from '../annex-b/demuxer.js';
import { DEMUXERS, timelineOptionsFor } from '../demux-stream.js';
import { ParameterSetCarrier } from '../parameter-set-carrier.js';
import { Timeline } from '../timeline/timeline.js';
import type { ContainerFormat, Demuxer, DemuxOptions, DemuxSink, SeekableDemuxer, VideoSample } from '../types.js';
import { requireVideo } from '../video-track.js';

/** The gap between two parts, in seconds. It tells the player that the second does not continue the first. */
const GAP = 0.3;
/** Some minutes of picture and sound. */
const MAX_ITEMS_BEFORE_JOIN = 10_000;

export interface LiveOptions extends DemuxOptions {
  /** Whether the input may turn out to be a file, whose server did not say how long it is. */
  mayBeFile?: boolean;
}

/**
 * Demuxes an endless stream that may have gaps anywhere. The output is in parts. Each part starts with an `edit` item
 * and a random-access point, and is timed just after the previous one. The first starts at 0.
 */
export class LiveDemuxer {
  /** While this is set, nothing comes out. A new part follows. */
  isIgnored = false;
  /** Whether the input ended and then began again with the same picture, as a file does. The repeat is not output. */
  isRepeat = false;
  private demuxer: Demuxer | SeekableDemuxer;
  private readonly carrier = new ParameterSetCarrier();
  private readonly classifier = new AccessUnitClassifier();
  private itemsBeforeJoin = 0;
  /** Absent between parts. */
  private timeline?: Timeline;
  /** Where the part starts, and what moves its times there. */
  private start = 0;
  private offset?: number;
  /** The last picture that came out, and how many have arrived since. */
  private last?: VideoSample;
  private heldPictures = 0;
  /** Identifies the first picture of this connection, and that of the previous one if it ended normally. */
  private opening?: string;
  private endedOpening?: string;

  constructor(
    private readonly format: ContainerFormat,
    private readonly sink: DemuxSink,
    private readonly options: LiveOptions = {},
  ) {
    this.demuxer = format === 'annex-b' ? new AnnexBDemuxer(this.receive) : new DEMUXERS[format](this.receive, options);
    // The stream may start inside a box, and only a forked demuxer searches for the start of one.
    if (format === 'mp4') this.interrupt();
  }

  /** Whether a part has begun to come out, and is not over. */
  get isInPart(): boolean {
    return this.offset !== undefined;
  }

  /** The time of the newest picture that has arrived, were they all shown in the order in which they come. */
  get newest(): number {
    const { last, format } = this;
    // In a byte stream, a picture is only known to be complete when the next one starts.
    const unfinished = Number(format === 'mpeg-ts' || format === 'annex-b');
    return last ? last.decodeTime + (this.heldPictures + unfinished) * last.duration : NaN;
  }

  push(chunk: Uint8Array): void {
    this.demuxer.push(chunk);
  }

  /** Says that a connection has ended as its sender meant it to. Another may follow. */
  end(): void {
    this.demuxer.end();
    this.endedOpening = this.opening ?? this.endedOpening;
    this.interrupt();
  }

  /** Says that the next bytes may be from anywhere. The headers that have been read still hold. */
  interrupt(): void {
    const { demuxer, receive } = this;
    this.endPart();
    this.opening = undefined;
    this.demuxer = 'fork' in demuxer ? demuxer.fork(0, receive) : new AnnexBDemuxer(receive);
  }

  private endPart(): void {
    this.timeline?.flush();
    this.timeline = this.offset = undefined;
    this.heldPictures = 0;
  }

  private readonly receive: DemuxSink = (item) => {
    if (this.isIgnored) this.endPart();
    if (item.kind === 'tracks' && !this.last) requireVideo(item.tracks);
    if (item.kind === 'video') {
      if (!this.timeline) item = { ...item, sample: this.tryToJoin(item.sample) };
      if (this.timeline) this.heldPictures++;
    }
    if (this.timeline) this.timeline.push(item);
    else if (item.kind === 'tracks') this.sink(item);
    else if (!this.last && ++this.itemsBeforeJoin > MAX_ITEMS_BEFORE_JOIN)
      throw new VvcError('invalid-bitstream', 'The stream has no IRAP or GDR picture with parameter sets to start at');
  };

  private tryToJoin(sample: VideoSample): VideoSample {
    this.opening ??= `${[sample.presentationTime, sample.nalUnits.at(-1)]}`;
    this.isRepeat = !!this.options.mayBeFile && this.opening === this.endedOpening;
    const nalUnits = this.carrier.complete(sample.nalUnits);
    const kind = this.classifier.classify(nalUnits);
    if (kind?.isRandomAccess && kind.sps && !this.isIgnored && !this.isRepeat) {
      const options = { ...timelineOptionsFor(this.format, this.options), joinsGaps: true, isLive: true };
      this.timeline = new Timeline(this.pass, options);
    }
    return { ...sample, nalUnits };
  }

  private readonly pass: DemuxSink = (item) => {
    if (!('sample' in item)) return this.sink(item);
    if (item.kind === 'video' && this.offset === undefined) {
      const { last } = this;
      this.start = last ? last.decodeTime + 3 * last.duration + GAP : 0;
      // The timeline starts its decode times at the first picture on screen.
      this.offset = this.start - item.sample.decodeTime;
      this.sink({ kind: 'edit', start: this.start, end: Infinity });
    }
    item.sample.presentationTime += this.offset!;
    if (item.kind === 'video') {
      item.sample.decodeTime += this.offset!;
      this.last = item.sample;
      this.heldPictures--;
    }
    if (item.kind === 'video' || item.sample.presentationTime >= this.start) this.sink(item);
  };
}
