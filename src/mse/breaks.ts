import { LIMITS } from '../limits.js';
import type { SampleGroup } from './sample-group.js';

const KEPT = { groups: 8, bytes: LIMITS.sourceBufferBytes / 8 };

/**
 * The latest groups that an advert may have interrupted. They are kept as references for when the programme resumes.
 */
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

  /**
   * The kept group that `group` resumes. If several fit, the earliest is the programme's and the later ones are
   * adverts'.
   */
  before(group: SampleGroup): SampleGroup | undefined {
    return this.groups.find((other) => group.resumes(other) && other.end < group.start - group.head.duration);
  }
}
