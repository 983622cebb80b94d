import type { VideoTrack } from '../containers/types.js';
import { isCompletionOf, sizeOf } from '../containers/video-track.js';
import type { AccessUnitKind } from '../sequence/access-unit-kind.js';
import { spsDifferences } from '../sequence/rendition-switch.js';
import { realign } from './realign.js';

/** Times closer than this are the same. Matroska rounds to milliseconds. */
export const EPSILON = 0.001;

/** An access unit in the store, timed in seconds on the element's timeline. */
export interface StoredSample {
  nalUnits: readonly Uint8Array[];
  time: number;
  /** The time that it was appended with. See `realign`. */
  readonly givenTime: number;
  readonly decodeTime: number;
  readonly duration: number;
  /** Undefined when its headers cannot be read. */
  kind: AccessUnitKind | undefined;
  group: SampleGroup;
  /**
   * `buffered` while the SourceBuffer holds it. A `removed` one may still serve as a reference, or finish a group that
   * is on screen. A `trimmed` one lay outside the append window, and is never shown.
   */
  state: 'buffered' | 'removed' | 'trimmed';
}

/** What the samples of one rendition, appended on one timeline, have in common. */
export interface Origin {
  /** Equal for samples that were encoded together. */
  readonly rendition: string;
  readonly track: VideoTrack;
  readonly timestampOffset: number;
  readonly appendWindowStart: number;
}

/** Samples in decoding order, from one random-access point to the next, or the part of that which was appended. */
export class SampleGroup {
  readonly samples: StoredSample[] = [];
  /** The span on screen. */
  start = Infinity;
  end = -Infinity;
  bytes = 0;
  /** Whether it was put together from parts that did not come one after the other. */
  isJoined = false;
  /** Whether the player has marked a new period here. The clocks on either side may agree by chance. */
  opensPeriod = false;
  private decodeEnd: number;
  private isTrimmed = false;

  constructor(
    readonly origin: Origin,
    readonly decodeStart: number,
  ) {
    this.decodeEnd = decodeStart;
  }

  /** The sample that opens the group. */
  get head(): StoredSample {
    return this.samples[0];
  }

  /** Whether it starts inside a group of pictures, whose first samples are elsewhere. */
  get isHeadless(): boolean {
    return !this.head.kind?.isRandomAccess;
  }

  get isBuffered(): boolean {
    return this.samples.some(({ state }) => state === 'buffered');
  }

  /**
   * The time from which pictures decode correctly if decoding starts at this group, or Infinity if it cannot start
   * here.
   */
  get cleanFrom(): number {
    const { kind, time, duration } = this.head;
    if (!kind?.isRandomAccess) return Infinity;
    if (kind.nalType === 'GDR') {
      const recovered = this.samples.find(
        (sample) => sample.kind && sample.kind.poc >= kind.poc + kind.recoveryPocCount,
      );
      return recovered?.time ?? time + kind.recoveryPocCount * duration;
    }
    const isClean = (sample: StoredSample) => sample.kind?.nalType !== 'RASL';
    return this.samples.reduce(
      (earliest, sample) => (isClean(sample) ? Math.min(earliest, sample.time) : earliest),
      time,
    );
  }

  /** The samples that need the group before: RASL pictures, or those of a GDR's recovery. */
  get dependents(): StoredSample[] {
    const { cleanFrom } = this;
    return this.samples.filter(({ time, state }) => time < cleanFrom - EPSILON && state !== 'trimmed');
  }

  add(fields: Omit<StoredSample, 'group' | 'givenTime'>): StoredSample {
    const sample = { ...fields, givenTime: fields.time, group: this };
    this.decodeEnd = sample.decodeTime + sample.duration;
    this.include(sample);
    return sample;
  }

  /** Takes over the samples of a group that starts where this one was cut off. */
  absorb(rest: SampleGroup): void {
    for (const sample of rest.samples) this.include(Object.assign(sample, { group: this }));
    this.decodeEnd = rest.decodeEnd;
    this.isJoined = true;
  }

  /** Corrects the timestamps of a joined group after it has grown. */
  checkTimes(): void {
    if (!this.isJoined || this.isHeadless) return;
    const samples = this.samples.splice(0);
    realign(samples);
    [this.start, this.end, this.bytes] = [Infinity, -Infinity, 0];
    for (const sample of samples) this.include(sample);
  }

  /** Whether a decode time lies among those of its samples. */
  spans(decodeTime: number): boolean {
    return decodeTime > this.decodeStart - EPSILON && decodeTime < this.decodeEnd - EPSILON;
  }

  /** If the group already has this picture, whole or in part, completes that sample and returns it. */
  renew({ nalUnits, decodeTime }: Pick<StoredSample, 'nalUnits' | 'decodeTime'>): StoredSample | undefined {
    const sample = this.samples.find((each) => Math.abs(each.decodeTime - decodeTime) < EPSILON);
    if (!sample || !(isCompletionOf({ nalUnits }, sample) || isCompletionOf(sample, { nalUnits }))) return undefined;
    const growth = sizeOf({ nalUnits }) - sizeOf(sample);
    if (growth > 0) [sample.nalUnits, this.bytes] = [nalUnits, this.bytes + growth];
    return sample;
  }

  private include(sample: StoredSample): void {
    this.samples.push(sample);
    this.bytes += sizeOf(sample);
    this.isTrimmed ||= sample.state === 'trimmed';
    if (sample.state !== 'trimmed') {
      this.start = Math.min(this.start, sample.time);
      this.end = Math.max(this.end, sample.time + sample.duration);
    }
  }

  endsAt(decodeTime: number): boolean {
    return Math.abs(decodeTime - this.decodeEnd) < this.samples.at(-1)!.duration / 2;
  }

  /** Whether the sample with this decode time comes next, allowing for one lost sample. */
  leadsTo(decodeTime: number): boolean {
    const { duration } = this.samples.at(-1)!;
    return decodeTime > this.decodeEnd - duration / 2 && decodeTime < this.decodeEnd + 1.5 * duration;
  }

  /** Whether this group continues the programme where another ends, in any rendition. */
  follows(previous: SampleGroup): boolean {
    const isNear = (a: number, b: number) => Math.abs(a - b) < this.head.duration / 2;
    return (
      previous !== this &&
      !this.isSplicedTo(previous) &&
      isNear(previous.origin.timestampOffset, this.origin.timestampOffset) &&
      (isNear(previous.decodeEnd, this.decodeStart) || isNear(previous.end, this.start))
    );
  }

  /**
   * Whether this group resumes a programme after a break such as an advert. It then comes next on the media's own
   * clock, but later on the element's.
   */
  resumes(previous: SampleGroup): boolean {
    const shift = this.origin.timestampOffset - previous.origin.timestampOffset;
    const { duration } = this.head;
    return (
      previous.origin.rendition === this.origin.rendition &&
      shift > duration &&
      Math.abs(previous.decodeEnd + shift - this.decodeStart) < duration / 2
    );
  }

  /** Whether decoding can run on from another group into this one, with NoOutputBeforeRecoveryFlag at 0. */
  continues(previous: SampleGroup): boolean {
    if (!this.follows(previous)) return false;
    if (previous.origin.rendition === this.origin.rendition) return true;
    const [before, after] = [previous.head.kind?.sps, this.head.kind?.sps];
    return this.head.kind?.nalType === 'CRA' && !!before && !!after && spsDifferences(before, after).length === 0;
  }

  /**
   * Whether the two were trimmed to different append windows, as by an edit list. If so, adjacent times are a
   * coincidence.
   */
  private isSplicedTo(other: SampleGroup): boolean {
    return other.origin.appendWindowStart !== this.origin.appendWindowStart && (this.isTrimmed || other.isTrimmed);
  }
}
