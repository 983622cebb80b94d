import { fourCc, fullBox, u16, u32 } from '../../containers/mp4/box-writer.js';
import type { Sample } from '../types.js';
import { Runs } from './table.js';

/** In a fragment, indexes above this one are of its own descriptions. */
const FRAGMENT_LOCAL = 0x10000;
/** num_leading_samples_known is 0. */
const OPEN_POINT = 0;
const MAX_ROLL_DISTANCE = 0x7fff;

/** One grouping_type, whose descriptions are each a number of one or two bytes. */
class Grouping {
  private readonly descriptions: number[] = [];
  private readonly indexes = new Runs();

  constructor(
    private readonly type: string,
    private readonly size: 1 | 2,
    private readonly base: number,
  ) {}

  add(description: number | undefined): void {
    if (description === undefined) return this.indexes.add(0);
    const { descriptions } = this;
    this.indexes.add(this.base + (descriptions.indexOf(description) + 1 || descriptions.push(description)));
  }

  boxes(): Uint8Array[] {
    const { descriptions, size } = this;
    if (!descriptions.length) return [];
    const entries = descriptions.flatMap((description) => u16(description).slice(-size));
    return [
      fullBox('sgpd', 1, 0, fourCc(this.type), u32(size, descriptions.length), entries),
      fullBox('sbgp', 0, 0, fourCc(this.type), this.indexes.finish()),
    ];
  }
}

/** The groups that mark where decoding can start other than at a sync sample, and how long it takes to recover. */
export class SampleGroups {
  private readonly rap: Grouping;
  private readonly roll: Grouping;

  constructor(container: 'stbl' | 'traf') {
    const base = container === 'traf' ? FRAGMENT_LOCAL : 0;
    this.rap = new Grouping('rap ', 1, base);
    this.roll = new Grouping('roll', 2, base);
  }

  add({ sapType, rollDistance }: Sample): void {
    // A roll_distance of 0 is not allowed: a GDR picture that is its own recovery point is an open point.
    this.rap.add(sapType === 3 || rollDistance === 0 ? OPEN_POINT : undefined);
    this.roll.add(rollDistance ? Math.min(rollDistance, MAX_ROLL_DISTANCE) : undefined);
  }

  boxes(): Uint8Array[] {
    return [...this.rap.boxes(), ...this.roll.boxes()];
  }
}

/** is_leading, sample_depends_on, sample_is_depended_on and sample_has_redundancy, in one byte. */
export const dependencyFlags = ({ leading, sapType }: Sample): number =>
  ((leading === 'RASL' ? 1 : leading ? 3 : 2) << 6) | ((sapType && sapType < 4 ? 2 : 0) << 4);
