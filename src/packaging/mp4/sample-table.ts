import { fullBox, u32, u64 } from '../../containers/mp4/box-writer.js';
import { checkLimit, LIMITS } from '../../limits.js';
import { isSync, type Sample } from '../types.js';
import { AuxiliaryInformation } from './auxiliary-information.js';
import { dependencyFlags, SampleGroups } from './sample-groups.js';
import { Runs, Table } from './table.js';

/** Gathers the tables of one track of a plain MP4 file. */
export class SampleTable {
  /** The first decode time, and the end of the last sample. */
  start = 0;
  end = 0;
  /** What keeps every composition offset from being negative. */
  delay = 0;
  readonly auxiliary = new AuxiliaryInformation();
  private count = 0;
  private hasOffsets = false;
  private readonly durations = new Runs();
  private readonly offsets = new Runs();
  private readonly sizes = new Table();
  private readonly syncSamples = new Table();
  private readonly dependencies = new Table();
  private readonly groups = new SampleGroups('stbl');
  private readonly chunkRuns = new Table();
  private readonly chunkPositions: number[] = [];
  private samplesPerChunk = 0;

  /** Adds samples that lie together, `position` bytes into the media data. */
  addChunk(samples: readonly Sample[], position: number): void {
    if (!this.count) this.start = samples[0].decodeTime;
    const chunk = this.chunkPositions.push(position);
    if (samples.length !== this.samplesPerChunk) this.chunkRuns.add(chunk, (this.samplesPerChunk = samples.length), 1);
    for (const sample of samples) {
      checkLimit('The number of samples in a track', ++this.count, LIMITS.trackSamples);
      this.end = sample.decodeTime + sample.duration;
      this.delay = Math.max(this.delay, -sample.compositionOffset);
      this.hasOffsets ||= sample.compositionOffset !== 0;
      this.durations.add(sample.duration);
      this.offsets.add(sample.compositionOffset);
      this.sizes.add(sample.data.length);
      if (isSync(sample)) this.syncSamples.add(this.count);
      this.dependencies.addBytes([dependencyFlags(sample)]);
      this.groups.add(sample);
      this.auxiliary.add(sample);
    }
  }

  /** All but the boxes of the auxiliary information. The media data start at `base`, and end before 4 GiB unless `isLong`. */
  boxes(base: number, isLong: boolean): Uint8Array[] {
    const counted = (type: string, { bytes }: Table, size: number) =>
      fullBox(type, 0, 0, u32(bytes.length / size), bytes);
    const positions = new Table();
    for (const position of this.chunkPositions) positions.addBytes((isLong ? u64 : u32)(base + position));
    const isAllSync = this.syncSamples.bytes.length === 4 * this.count;
    return [
      fullBox('stts', 0, 0, this.durations.finish()),
      ...(this.hasOffsets ? [fullBox('ctts', 0, 0, this.offsets.finish(this.delay))] : []),
      ...(isAllSync ? [] : [counted('stss', this.syncSamples, 4), fullBox('sdtp', 0, 0, this.dependencies.bytes)]),
      counted('stsc', this.chunkRuns, 12),
      fullBox('stsz', 0, 0, u32(0, this.count), this.sizes.bytes),
      isLong ? counted('co64', positions, 8) : counted('stco', positions, 4),
      ...this.groups.boxes(),
    ];
  }
}
