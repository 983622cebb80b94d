import { AnnexBDemuxer } from '../annex-b/demuxer.js';
import { demuxWith, timed } from '../demux-stream.js';
import { ParameterSetCarrier } from '../parameter-set-carrier.js';
import type { ByteSource, Demuxed, DemuxOptions } from '../types.js';
import { opensGroup } from '../video-track.js';
import { readEnds, type Ends, type Seeker } from './seeker.js';

/** Pictures are counted through this much of a file at least, and further for as long as that is quick. */
const COUNTED = { bytes: 8 * 1024 * 1024, milliseconds: 2000 };

/** A random-access point, with all that it takes to resume there. */
interface ResumePoint {
  position: number;
  decodeTime: number;
  parameterSets: Uint8Array[];
}

/** Seeks in a raw stream. Its times come from counting pictures, so it goes on from the nearest point seen before. */
export class CountingSeeker implements Seeker {
  private readonly points: ResumePoint[] = [];

  constructor(
    private readonly source: ByteSource,
    private readonly options?: DemuxOptions,
  ) {}

  readFrom(time: number): AsyncGenerator<Demuxed[]> {
    const from = this.points.findLast((point) => point.decodeTime <= time);
    return this.demux(this.source.read(from?.position ?? 0), from);
  }

  /** The end of a file that is too long to count is estimated. */
  async findEnds(): Promise<Ends> {
    const { source } = this;
    const deadline = performance.now() + COUNTED.milliseconds;
    let length = 0;
    let isWhole = false;
    async function* head() {
      for await (const chunk of source.read(0)) {
        yield chunk;
        if ((length += chunk.length) >= COUNTED.bytes && performance.now() > deadline) return;
      }
      isWhole = true;
    }
    const ends = await readEnds(this.demux(head()));
    return isWhole ? ends : { ...ends, video: (ends.video * ((await source.size()) ?? NaN)) / length };
  }

  private demux(chunks: AsyncIterable<Uint8Array>, from?: ResumePoint): AsyncGenerator<Demuxed[]> {
    const parameterSets = from?.parameterSets;
    const carrier = new ParameterSetCarrier(parameterSets);
    const complete = (item: Demuxed): Demuxed => {
      if (item.kind !== 'video') return item;
      const { nalUnits, position = 0, decodeTime } = item.sample;
      const sample = { ...item.sample, nalUnits: carrier.complete(nalUnits) };
      if (opensGroup(sample) && position > (this.points.at(-1)?.position ?? -1)) {
        this.points.push({ position, decodeTime, parameterSets: carrier.nalUnits });
      }
      return { kind: 'video', sample };
    };
    const options = { frameRate: this.options?.frameRate, startTime: from?.decodeTime ?? 0, parameterSets };
    const createDemuxer = timed((sink) => new AnnexBDemuxer(sink, from?.position), options);
    return demuxWith((sink) => createDemuxer((item) => sink(complete(item))), chunks);
  }
}
