import { Subject } from 'rxjs';
import { EPSILON, SampleGroup, type StoredSample } from './sample-group.js';
import type { ReadSample } from './sample-reader.js';

/** Where appended samples go on the element's timeline. A SourceBuffer is one. */
export interface Placement {
  timestampOffset: number;
  appendWindowStart: number;
  appendWindowEnd: number;
}

/** Removed groups this close to the playhead are kept, since a player that flushes is about to switch there. */
const KEPT_SECONDS = 12;

/** The VVC samples of one SourceBuffer. It mirrors what the browser does with their placeholders. */
export class SampleStore {
  readonly changes$ = new Subject<void>();
  /** In the order of their appending. */
  private groups: SampleGroup[] = [];
  private growing?: SampleGroup;

  constructor(private readonly playhead: () => number) {}

  get bytes(): number {
    return this.groups.reduce((sum, group) => sum + group.bytes, 0);
  }

  /** Adds samples in decoding order. They replace what they overlap. */
  append(samples: readonly ReadSample[], placement: Placement): void {
    const { timestampOffset, appendWindowStart, appendWindowEnd } = placement;
    for (const read of samples) {
      const time = read.presentationTime + timestampOffset;
      const end = time + read.duration;
      const isInside = time > appendWindowStart - EPSILON / 100 && end < appendWindowEnd + EPSILON / 100;
      const sample = this.add(read, placement, isInside ? 'buffered' : 'trimmed', this.growing);
      this.growing = sample.group;
      if (!isInside) continue;
      const isOther = (group: SampleGroup) => group !== sample.group && !sample.group.follows(group);
      this.markRemoved(time - EPSILON, end - EPSILON, isOther);
    }
    this.commit();
  }

  /** Adds samples that only serve as references for a group. */
  addReferences(samples: readonly ReadSample[], { origin }: SampleGroup): void {
    let group: SampleGroup | undefined;
    for (const read of samples) group = this.add(read, origin, 'removed', group).group;
    this.commit();
  }

  /** Removes the samples that start in a span. */
  remove(start: number, end: number): void {
    this.markRemoved(start - EPSILON / 100, end - EPSILON / 100, () => true);
    this.commit();
  }

  /** The last buffered sample that starts at or before a time. */
  sampleBefore(time: number): StoredSample | undefined {
    let best: StoredSample | undefined;
    for (const group of this.groups) {
      if (group.start > time + EPSILON || (best && group.end <= best.time)) continue;
      for (const sample of group.samples) {
        if (sample.state === 'buffered' && sample.time <= time + EPSILON && (!best || sample.time > best.time)) {
          best = sample;
        }
      }
    }
    return best;
  }

  /** The buffered sample that is due at a time. */
  sampleAt(time: number): StoredSample | undefined {
    const sample = this.sampleBefore(time);
    return sample && time < sample.time + sample.duration ? sample : undefined;
  }

  /** The first buffered sample that lies mostly after a time, outside one group. */
  sampleAfter(time: number, except?: SampleGroup): StoredSample | undefined {
    let best: StoredSample | undefined;
    for (const group of this.groups) {
      if (group === except || group.end <= time || (best && group.start >= best.time)) continue;
      for (const sample of group.samples) {
        const isAfter = sample.time + sample.duration / 2 > time;
        if (sample.state === 'buffered' && isAfter && (!best || sample.time < best.time)) best = sample;
      }
    }
    return best;
  }

  /** The group, buffered or not, whose pictures the dependents of another can refer to. Their own rendition is best. */
  predecessorOf(group: SampleGroup): SampleGroup | undefined {
    const candidates = this.groups.filter((other) => group.continues(other) && other.head.time < group.head.time);
    return candidates.findLast(({ origin }) => origin.rendition === group.origin.rendition) ?? candidates.at(-1);
  }

  /** The group, buffered or not, that comes after another in the same rendition. */
  successorOf(group: SampleGroup): SampleGroup | undefined {
    return this.groups.findLast((other) => other.origin.rendition === group.origin.rendition && other.follows(group));
  }

  /** The first time after `from` at which something appended later cuts into a group, as a spliced advert does. */
  cutOf(group: SampleGroup, from: number): number {
    const cutsIn = (other: SampleGroup) =>
      other.start > Math.max(group.start, from) + EPSILON &&
      other.start < group.end - EPSILON &&
      !other.follows(group) &&
      !isAligned(other, group);
    const cuts = this.groups.slice(this.groups.indexOf(group) + 1).filter((other) => cutsIn(other) && other.isBuffered);
    return Math.min(...cuts.map(({ start }) => start));
  }

  private add(
    read: ReadSample,
    { timestampOffset, appendWindowStart }: Omit<Placement, 'appendWindowEnd'>,
    state: StoredSample['state'],
    group?: SampleGroup,
  ) {
    const { nalUnits, duration, kind, rendition, track } = read;
    const decodeTime = read.decodeTime + timestampOffset;
    if (kind?.isRandomAccess || group?.origin.rendition !== rendition || !group.leadsTo(decodeTime)) {
      group = new SampleGroup({ rendition, track, timestampOffset, appendWindowStart }, decodeTime);
      this.groups.push(group);
    }
    return group.add({ nalUnits, time: read.presentationTime + timestampOffset, duration, kind, state }, decodeTime);
  }

  private markRemoved(start: number, end: number, applies: (group: SampleGroup) => boolean): void {
    for (const group of this.groups) {
      if (group.end <= start || group.start >= end || !applies(group)) continue;
      for (const sample of group.samples) {
        if (sample.state === 'buffered' && sample.time >= start && sample.time < end) sample.state = 'removed';
      }
    }
  }

  /** Frees the groups that nothing can need any more, and tells of the change. */
  private commit(): void {
    const now = this.playhead();
    const buffered = new Set(this.groups.filter((group) => group.isBuffered));
    const isNear = ({ start, end }: SampleGroup) => start < now + KEPT_SECONDS && end > now - KEPT_SECONDS;
    const isReplaced = (group: SampleGroup, index: number) =>
      this.groups.slice(index + 1).some((later) => isRepeat(later, group));
    const isReferredTo = (group: SampleGroup) =>
      [...buffered].some((next) => next.follows(group) && next.dependents.length && this.predecessorOf(next) === group);
    this.groups = this.groups.filter(
      (group, index) => buffered.has(group) || (isNear(group) && !isReplaced(group, index)) || isReferredTo(group),
    );
    if (this.growing && !this.groups.includes(this.growing)) this.growing = undefined;
    this.changes$.next();
  }
}

const isAligned = (a: SampleGroup, b: SampleGroup) => Math.abs(a.head.time - b.head.time) < EPSILON;
const isRepeat = (a: SampleGroup, b: SampleGroup) => a.origin.rendition === b.origin.rendition && isAligned(a, b);
