import { LIMITS } from '../limits.js';
import type { SampleGroup } from './sample-group.js';

const KEPT = { groups: 8, bytes: LIMITS.sourceBufferBytes / 8 };

/** The latest groups at which an advert may have cut in. They are kept for the return of their programme. */
export class Breaks {
  private readonly groups: SampleGroup[] = [];

  has(group: SampleGroup): boolean {
    return this.groups.includes(group);
  }

  add(group: SampleGroup): void {
    const { groups } = this;
    if (!this.has(group)) groups.push(group);
    while (groups.length > KEPT.groups || groups.reduce((sum, { bytes }) => sum + bytes, 0) > KEPT.bytes)
      groups.shift();
  }

  /** The one that a group resumes. Where several fit, the programme was broken off first, and an advert ends just before. */
  before(group: SampleGroup): SampleGroup | undefined {
    return this.groups.find((other) => group.resumes(other) && other.end < group.start - group.head.duration);
  }
}
