import { Subject } from 'rxjs';
import { Breaks } from './breaks.js';
import { isKeptNear } from './eviction.js';
import { groupSample, isRestOf, mayJoin, type Growing } from './grouping.js';
import { EPSILON, type SampleGroup, type StoredSample } from './sample-group.js';
import type { ReadSample } from './sample-reader.js';

/** Where appended samples go on the element's timeline. A SourceBuffer is one. */
export interface Placement {
  timestampOffset: number;
  appendWindowStart: number;
  appendWindowEnd: number;
}

/** The VVC samples of one SourceBuffer. It mirrors what the browser does with their placeholders. */
export class SampleStore {
  readonly changes$ = new Subject<void>();
  /** Where the element's clock was last known to be. */
  playhead = 0;
  /** In the order in which they were appended. */
  private groups: SampleGroup[] = [];
  private growing?: Growing;
  private readonly breaks = new Breaks();
  private isAtBreak = false;

  get bytes(): number {
    return this.groups.reduce((sum, group) => sum + group.bytes, 0);
  }

  get sizes(): Pick<SampleGroup, 'start' | 'end' | 'bytes'>[] {
    return this.groups.map(({ start, end, bytes }) => ({ start, end, bytes }));
  }

  /** Adds samples in decoding order. They replace what they overlap. */
  append(samples: readonly ReadSample[], placement: Placement): void {
    const { timestampOffset, appendWindowStart, appendWindowEnd } = placement;
    const grown = new Set<SampleGroup>();
    for (const read of samples) {
      const time = read.presentationTime + timestampOffset;
      const end = time + read.duration;
      const isInside = time > appendWindowStart - EPSILON / 100 && end < appendWindowEnd + EPSILON / 100;
      const { origin = placement } = this.growing?.group ?? {};
      const hasMoved = Math.abs(origin.timestampOffset - timestampOffset) > read.duration;
      if (hasMoved || origin.appendWindowStart !== appendWindowStart) this.noteBreak();
      // If an append does not start where the last one ended, the player has skipped a segment.
      if (read === samples[0] && !this.growing?.group.endsAt(read.decodeTime + timestampOffset))
        this.growing = undefined;
      const sample = groupSample(this.groups, read, placement, isInside ? 'buffered' : 'trimmed', this.growing);
      this.growing = { group: sample.group, rendition: read.rendition };
      grown.add(sample.group);
      if (sample === sample.group.head) sample.group.opensPeriod = this.isAtBreak;
      this.isAtBreak = false;
      if (!isInside) continue;
      sample.state = 'buffered';
      const isOther = (group: SampleGroup) =>
        group !== sample.group && !sample.group.follows(group) && !mayJoin(group, sample.group);
      this.markRemoved(sample.time - EPSILON, sample.time + sample.duration - EPSILON, isOther);
    }
    const last = this.growing?.group;
    const rest = last && this.groups.find((other) => isRestOf(other, last) && other.continues(last));
    if (rest) this.join(last, rest);
    for (const group of grown) group.checkTimes();
    this.commit();
  }

  /** Notes that the next append may be other content, such as an advert, after which this programme will resume. */
  noteBreak(): void {
    const group = this.growing?.group;
    this.isAtBreak = !!group;
    if (group) this.breaks.add(group);
  }

  /** Adds the samples that come before a group, in its own rendition. They only serve as references. */
  addReferences(samples: readonly ReadSample[], later: SampleGroup): void {
    let growing: Growing | undefined;
    for (const read of samples)
      growing = {
        group: groupSample(this.groups, read, later.origin, 'removed', growing).group,
        rendition: read.rendition,
      };
    if (growing && this.groups.includes(later) && isRestOf(later, growing.group)) {
      const references = [...growing.group.samples];
      this.join(growing.group, later);
      growing.group.checkTimes();
      // Reordering puts some of them among the pictures that were appended.
      const start = Math.min(...later.samples.map(({ time }) => time));
      for (const sample of references) if (sample.time > start) sample.state = 'buffered';
    }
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

  /** The group, buffered or not, that another group's leading pictures can refer to. It prefers the same rendition. */
  predecessorOf(group: SampleGroup): SampleGroup | undefined {
    const candidates = this.groups.filter((other) => group.continues(other) && other.head.time < group.head.time);
    const adjoining =
      candidates.findLast(({ origin }) => origin.rendition === group.origin.rendition) ?? candidates.at(-1);
    return adjoining && !group.opensPeriod ? adjoining : (this.breaks.before(group) ?? adjoining);
  }

  /** The buffered groups that start on screen in a span. */
  groupsIn(from: number, until: number): SampleGroup[] {
    return this.groups.filter((group) => group.start >= from && group.start < until && group.isBuffered);
  }

  /** Whether some group, in whatever rendition, ends where this one starts. */
  isPreceded(group: SampleGroup): boolean {
    return this.groups.some((other) => group.follows(other));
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

  private join(group: SampleGroup, rest: SampleGroup): void {
    group.absorb(rest);
    this.groups = this.groups.filter((other) => other !== rest);
    if (this.growing?.group === rest) this.growing.group = group;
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
    const buffered = new Set(this.groups.filter((group) => group.isBuffered));
    const isReplaced = (group: SampleGroup, index: number) =>
      this.groups.slice(index + 1).some((later) => isRepeat(later, group));
    const isReferredTo = (group: SampleGroup) =>
      [...buffered].some((next) => next.follows(group) && next.dependents.length && this.predecessorOf(next) === group);
    const isNeeded = (group: SampleGroup) => buffered.has(group) || this.breaks.has(group) || isReferredTo(group);
    this.groups = this.groups.filter(
      (group, index) => isNeeded(group) || (isKeptNear(this.playhead, group) && !isReplaced(group, index)),
    );
    if (this.growing && !this.groups.includes(this.growing.group)) this.growing = undefined;
    this.changes$.next();
  }
}

const isAligned = (a: SampleGroup, b: SampleGroup) => Math.abs(a.head.time - b.head.time) < EPSILON;
const isRepeat = (a: SampleGroup, b: SampleGroup) => a.origin.rendition === b.origin.rendition && isAligned(a, b);
