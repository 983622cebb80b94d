// The updating process for the history-based motion vector predictor candidate list.

import { scratch } from '../../memory/heap';
import { Table, table } from '../../memory/table';
import { Motion } from '../motion';

const CAPACITY = 5;

/** The motion of the latest units, oldest first, with no two alike. It never outlives a CTU row. */
@unmanaged
export class History {
  count: i32;

  @inline
  get entries(): Table<Motion> {
    return table<Motion>(changetype<usize>(this) + offsetof<History>());
  }

  add(motion: Motion): void {
    const entries = this.entries;
    const count = this.count;
    let slot = 0;
    while (slot < count && !entries[slot].equals(motion)) slot++;
    if (slot == CAPACITY) slot = 0;
    for (; slot < count - 1; slot++) entries[slot] = entries[slot + 1];
    entries[slot] = motion;
    this.count = slot + 1;
  }
}

const HISTORY_BYTES = offsetof<History>() + CAPACITY * sizeof<Motion>();

/** HmvpCandList. */
export const motionHistory = changetype<History>(scratch(HISTORY_BYTES));
/** HmvpIbcCandList. */
export const blockVectorHistory = changetype<History>(scratch(HISTORY_BYTES));
