// The split line of the weighted sample prediction process for geometric partitioning mode.

import { scratch } from '../memory/heap';
import { Table } from '../memory/table';

/** By merge_gpm_partition_idx. */
// prettier-ignore
const ANGLE_IDX = changetype<Table<i8>>(memory.data<i8>([
  0, 0, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 8, 8, 11, 11,
  11, 11, 12, 12, 12, 12, 13, 13, 13, 13, 14, 14, 14, 14, 16, 16, 18, 18, 18, 19, 19, 19,
  20, 20, 20, 21, 21, 21, 24, 24, 27, 27, 27, 28, 28, 28, 29, 29, 29, 30, 30, 30,
]));
// prettier-ignore
const DISTANCE_IDX = changetype<Table<i8>>(memory.data<i8>([
  1, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 1, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3,
  0, 1, 2, 3, 1, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3,
]));
/** A coarse cosine, by angleIdx. */
// prettier-ignore
const DIS_LUT = changetype<Table<i8>>(memory.data<i8>([
  8, 8, 8, 8, 4, 4, 2, 1, 0, -1, -2, -4, -4, -8, -8, -8, -8, -8, -8, -8, -4, -4, -2, -1, 0, 1, 2, 4, 4, 8, 8, 8,
]));

/** The line that splits a unit, as each luma sample's distance from it: weightIdx, made positive in part A. */
@unmanaged
export class PartitionLine {
  atOrigin: i32;
  perColumn: i32;
  perRow: i32;

  @inline
  distanceAt(x: i32, y: i32): i32 {
    return this.atOrigin + x * this.perColumn + y * this.perRow;
  }
}

const line = changetype<PartitionLine>(scratch(offsetof<PartitionLine>()));

/** The line for a merge_gpm_partition_idx. It lasts until the next call. */
export function partitionLine(partitionIdx: i32, width: i32, height: i32): PartitionLine {
  const angleIdx: i32 = ANGLE_IDX[partitionIdx];
  const eighths = angleIdx < 16 ? <i32>DISTANCE_IDX[partitionIdx] : -(<i32>DISTANCE_IDX[partitionIdx]);
  const shiftHor = (angleIdx & 15) != 8 && ((angleIdx & 15) == 0 || height < width);
  const offsetX = ((shiftHor ? eighths : 0) - 4) * (width >> 3);
  const offsetY = ((shiftHor ? 0 : eighths) - 4) * (height >> 3);
  const sign = angleIdx >= 13 && angleIdx <= 27 ? -1 : 1;
  const cosine = sign * DIS_LUT[angleIdx];
  const sine = sign * DIS_LUT[(angleIdx + 8) & 31];
  line.atOrigin = (2 * offsetX + 1) * cosine + (2 * offsetY + 1) * sine;
  line.perColumn = 2 * cosine;
  line.perRow = 2 * sine;
  return line;
}
