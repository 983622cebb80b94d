// The shapes that the sub-blocks of a transform block can have, each with what the parser looks up by scan index.
// A vector here has one byte for each position of a sub-block, in scan order.

import { Table, table } from '../memory/table';
import { cellOffset } from './level-plane';
import { diagonalScan, log2SubblockSide, scanIndexOf, scanX, scanY } from './scan-order';

/** The five positions whose levels choose a coefficient's contexts, as steps right and down. */
const TEMPLATE = changetype<Table<u8>>(memory.data<u8>([1, 0, 2, 0, 0, 1, 0, 2, 1, 1]));
export const TEMPLATE_SIZE = 5;
/** An index that selects 0 in a swizzle. */
const NOWHERE = 0x80;

/** A sub-block that templates reach into. The bits say whether it is to the right, and whether below. */
export const enum Neighbour {
  Right = 1,
  Below = 2,
  Diagonal = 3,
}

// Where the tables lie, after the fields.
const DIAGONALS = 16;
const CELL_OFFSETS = DIAGONALS + 16;
const WATCHERS = CELL_OFFSETS + 32;
const SOURCES = WATCHERS + 16 * 16;
const SHAPE_BYTES = SOURCES + 3 * TEMPLATE_SIZE * 16;

@unmanaged
export class SubblockShape {
  log2Width: i32;
  log2Height: i32;
  /** numSbCoeff. */
  size: i32;

  /** x + y of each position. */
  @inline
  get diagonals(): v128 {
    return v128.load(changetype<usize>(this), DIAGONALS);
  }

  /** Where a position lies in the level plane, from the sub-block's corner. */
  @inline
  cellOffset(n: i32): usize {
    return load<u16>(changetype<usize>(this) + <usize>(n << 1), CELL_OFFSETS);
  }

  /** All ones at the positions whose template holds position `n`. */
  @inline
  watchers(n: i32): v128 {
    return v128.load(changetype<usize>(this) + <usize>(n << 4), WATCHERS);
  }

  /** For each position, the scan index in a neighbour at which one step of its template lands, if it lands there. */
  @inline
  sources(neighbour: Neighbour, step: i32): v128 {
    return v128.load(changetype<usize>(this) + <usize>(((neighbour - 1) * TEMPLATE_SIZE + step) << 4), SOURCES);
  }
}

/** 1x16, 2x8, 4x4, 8x2 and 16x1 by Log2 of their width, and then 2x2. */
const SHAPES = memory.data(6 * SHAPE_BYTES, 16);

/** @inline */
function shapeWithSides(log2Width: i32, log2Height: i32): SubblockShape {
  return changetype<SubblockShape>(SHAPES + <usize>((log2Width + log2Height == 2 ? 5 : log2Width) * SHAPE_BYTES));
}

/** The shape of the sub-blocks of a transform block. @inline */
export function subblockShape(log2Width: i32, log2Height: i32): SubblockShape {
  if (min(log2Width, log2Height) >= 2) return shapeWithSides(2, 2);
  return shapeWithSides(log2SubblockSide(log2Width, log2Height), log2SubblockSide(log2Height, log2Width));
}

/** Every thread does this, while others may be reading, so each byte is written only with its final value. */
function describeShape(log2Width: i32, log2Height: i32): void {
  const shape = shapeWithSides(log2Width, log2Height);
  const bytes = table<u8>(changetype<usize>(shape));
  shape.log2Width = log2Width;
  shape.log2Height = log2Height;
  shape.size = 1 << (log2Width + log2Height);
  for (let n = 0; n < shape.size; n++) {
    const position: i32 = diagonalScan(log2Width, log2Height)[n];
    bytes[DIAGONALS + n] = <u8>(scanX(position) + scanY(position));
    store<u16>(bytes.at(CELL_OFFSETS + 2 * n), cellOffset(scanX(position), scanY(position)));
    for (let step = 0; step < TEMPLATE_SIZE; step++) {
      const x = scanX(position) + TEMPLATE[2 * step];
      const y = scanY(position) + TEMPLATE[2 * step + 1];
      const landing = <i32>(x >> log2Width > 0) * Neighbour.Right + <i32>(y >> log2Height > 0) * Neighbour.Below;
      const index = scanIndexOf(log2Width, log2Height, x & ((1 << log2Width) - 1), y & ((1 << log2Height) - 1));
      if (!landing) bytes[WATCHERS + 16 * index + n] = 0xff;
      for (let neighbour = Neighbour.Right; neighbour <= Neighbour.Diagonal; neighbour++) {
        bytes[SOURCES + 16 * ((neighbour - 1) * TEMPLATE_SIZE + step) + n] = <u8>(
          (neighbour == landing ? index : NOWHERE)
        );
      }
    }
  }
}

for (let log2Width = 0; log2Width <= 4; log2Width++) describeShape(log2Width, 4 - log2Width);
describeShape(1, 1);
