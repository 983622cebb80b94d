import { demuxWith, timed } from '../demux-stream.js';
import { ClockMap } from '../timeline/clock-map.js';
import { clockOf, SAME_TIME } from '../timeline/entry.js';
import type { TimelineOptions } from '../timeline/timeline.js';
import type { ByteSource, Demuxed, DemuxSink, Demuxer, SeekableDemuxer, VideoSample } from '../types.js';
import { MAX_REORDER } from '../video-track.js';
import type { IndexPoint, ReadIndex } from './byte-index.js';
import { excessOf, suspectIntervals, usualSecondsPerByte, type Interval, type Probe } from './jump-search.js';
import { readEnds, type Ends, type Seeker } from './seeker.js';

/** A search ends this near its target, in bytes or in seconds: reading on is then quicker than another probe. */
const NEAR_BYTES = 256 * 1024;
const NEAR_SECONDS = 8;
/** A file up to this size is read through to find its end, and with that every jump of its clock. */
const SHORT_FILE_BYTES = 2 * 1024 * 1024;
/** The search of a longer transport stream for jumps: the probes made at once, and in all. */
const SURVEY = { probes: 6, maxProbes: 64 };
/** It takes this many seconds of pictures on each side of a jump to measure it. */
const JUMP_MARGIN = 2.5;

/** An index is trusted if its first entry that we use is right to within this many seconds. */
const INDEX_ERROR = 2;

/** Seeks in fragmented MP4, MPEG-TS, Matroska and FLV: by the file's index, or else by searching the bytes. */
export class SearchingSeeker implements Seeker {
  /** The demuxer that read the start of the file, and so knows its headers. */
  private first?: SeekableDemuxer;
  /** In order of position. */
  private readonly probes: Probe[] = [];
  private readonly clockMap = new ClockMap();
  /** False for a file whose times do not advance. Only counting from its start gives them. */
  private hasClock = true;
  private index?: Promise<IndexPoint[]>;
  private isIndexRight?: boolean;

  constructor(
    private readonly source: ByteSource,
    private readonly createDemuxer: (sink: DemuxSink) => SeekableDemuxer,
    private readonly options: TimelineOptions,
    private readonly readIndex: ReadIndex = async () => [],
  ) {}

  async *readFrom(time: number, parameterSets?: readonly Uint8Array[]): AsyncGenerator<Demuxed[]> {
    const position = time > -Infinity && this.hasClock ? ((await this.lookUp(time)) ?? (await this.search(time))) : 0;
    yield* this.readAt(position, parameterSets);
  }

  async findEnds(parameterSets: readonly Uint8Array[]): Promise<Ends> {
    const size = await this.source.size();
    if (size === undefined) return { video: NaN, audio: NaN };
    if (size <= SHORT_FILE_BYTES) return readEnds(this.readAt(0));
    await this.survey(size, parameterSets);
    // Fragments that do not say when they start get their times from an index, or else from one read through them all.
    if (!this.hasClock && (await this.loadIndex()).length) await this.survey(size, parameterSets);
    if (!this.hasClock) {
      const ends = await readEnds(this.readAt(0));
      await this.survey(size, parameterSets);
      return ends;
    }
    return readEnds(this.readAt(this.probes.findLast(({ time }) => time < Infinity)?.position ?? 0, parameterSets));
  }

  private demuxerAt(position: number, sink: DemuxSink): Demuxer {
    if (position) return this.first!.fork(position, sink);
    const demuxer = this.createDemuxer(sink);
    this.first ??= demuxer;
    return demuxer;
  }

  private readAt(position: number, parameterSets?: readonly Uint8Array[]): AsyncGenerator<Demuxed[]> {
    const options = { ...this.options, clockMap: this.clockMap, parameterSets: position ? parameterSets : [] };
    const createDemuxer = timed((sink) => this.demuxerAt(position, sink), options);
    return demuxWith(createDemuxer, this.source.read(position));
  }

  /** Its time is Infinity where no picture follows, and moves with the jumps that are found later. */
  private async probe(position: number): Promise<Probe> {
    const { clockMap, probes } = this;
    let found: VideoSample | undefined;
    for await (const batch of demuxWith((sink) => this.demuxerAt(position, sink), this.source.read(position))) {
      const samples = batch.flatMap((item) => (item.kind === 'video' ? item.sample : []));
      if ((found = samples.find((sample) => Number.isFinite(clockOf(sample))))) break;
    }
    const [clock, clockPosition] = [found ? clockOf(found) : Infinity, found?.position];
    const probe = {
      position,
      get time() {
        return clock + clockMap.offsetAt(clockPosition);
      },
    };
    probes.splice(probes.findLastIndex((other) => other.position < position) + 1, 0, probe);
    return probe;
  }

  /** Probes the file from end to end, and narrows down the places where its clock seems to jump. */
  private async survey(size: number, parameterSets: readonly Uint8Array[]): Promise<void> {
    const { joinsGaps } = this.options;
    this.probes.length = 0;
    const count = joinsGaps ? SURVEY.probes : 1;
    const positions = Array.from({ length: count }, (_, i) => Math.floor((i * size) / count));
    await Promise.all([this.probeTail(size), ...positions.map((position) => this.probe(position))]);
    const timedProbes = () => this.probes.filter(({ time }) => time < Infinity);
    const [first, ...others] = timedProbes();
    this.hasClock =
      others.some(({ time }) => Math.abs(time - first.time) > 10 * SAME_TIME) || !!this.probes[0]?.position;
    if (!this.hasClock) return;

    const usual = joinsGaps ? usualSecondsPerByte(timedProbes()) : NaN;
    const margin = Math.ceil(JUMP_MARGIN / usual) || NEAR_BYTES;
    const isNarrow = ({ low, high }: Interval) => high.position - low.position <= Math.max(NEAR_BYTES, margin);
    const wholeExcess = new Map<Probe, number>();
    const halve = async (interval: Interval) => {
      const { low, high } = interval;
      const middle = await this.probe(Math.floor((low.position + high.position) / 2));
      for (const half of [low, middle]) wholeExcess.set(half, excessOf(interval, usual));
    };
    const checked = new Set<Probe>();
    for (let budget = SURVEY.maxProbes; budget > 0;) {
      const suspects = suspectIntervals(timedProbes(), usual, (low) => wholeExcess.get(low) ?? 0)
        .filter(({ low }) => !checked.has(low))
        .slice(0, SURVEY.probes);
      if (!suspects.length) return;
      budget -= suspects.length;
      await Promise.all(suspects.filter((interval) => !isNarrow(interval)).map(halve));
      for (const { low, high } of suspects.filter(isNarrow)) {
        checked.add(low);
        await this.readThrough(Math.max(low.position - margin, 0), high.position, parameterSets);
      }
    }
  }

  /** Finds a place near the end that enough pictures follow to tell which is shown last. */
  private async probeTail(size: number): Promise<void> {
    for (let tail = NEAR_BYTES; tail < size; tail *= 4) {
      let count = 0;
      for await (const batch of demuxWith((sink) => this.demuxerAt(size - tail, sink), this.source.read(size - tail))) {
        count += batch.filter(({ kind }) => kind === 'video').length;
        if (count >= 4 * MAX_REORDER) break;
      }
      if (count >= 4 * MAX_REORDER) return void (await this.probe(size - tail));
    }
  }

  /** Has the timeline see the pictures between two positions, so that it notes any jump among them. */
  private async readThrough(from: number, to: number, parameterSets: readonly Uint8Array[]): Promise<void> {
    for await (const batch of this.readAt(from, parameterSets)) {
      if (batch.some((item) => item.kind === 'video' && item.sample.position! > to)) return;
    }
  }

  private loadIndex(): Promise<IndexPoint[]> {
    return (this.index ??= this.readIndex());
  }

  /** Recordings have no index, and a file that has been cut or joined may have one that is wrong. */
  private async lookUp(time: number): Promise<number | undefined> {
    if (((await this.source.size()) ?? Infinity) <= NEAR_BYTES || this.clockMap.offsetAt()) return undefined;
    const point = (await this.loadIndex()).findLast((each) => each.time <= time && each.position > 0);
    if (!point || time - point.time > 4 * NEAR_SECONDS) return undefined;
    this.isIndexRight ??= Math.abs((await this.probe(point.position)).time - point.time) < INDEX_ERROR;
    return this.isIndexRight ? point.position : undefined;
  }

  private async search(time: number): Promise<number> {
    const size = await this.source.size();
    if (size === undefined || size <= NEAR_BYTES) return 0;
    if (this.probes[0]?.position !== 0) await this.probe(0);
    let high = this.probes.find((probe) => probe.time > time) ?? { position: size, time: Infinity };
    let low = this.probes.findLast((probe) => probe.position < high.position) ?? this.probes[0];
    while (high.position - low.position > NEAR_BYTES && time - low.time > NEAR_SECONDS) {
      const guess = high.time < Infinity ? (time - NEAR_SECONDS / 2 - low.time) / (high.time - low.time) : 0.5;
      // Keeping clear of both ends bounds the number of probes when the bit rate is uneven.
      const fraction = Math.min(Math.max(guess, 0.05), 0.95);
      const probe = await this.probe(Math.round(low.position + fraction * (high.position - low.position)));
      if (probe.time <= time) low = probe;
      else high = probe;
    }
    return low.position;
  }
}
