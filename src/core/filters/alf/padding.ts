// ALF's sample padding process.

import { sideBit } from '../sides';
import { copyBorderedLine, WINDOW_STRIDE } from '../window-layout';

/** Lines above and below an area that classification and the filters read. */
const PADDED_LINES = 3;

/** @inline */
function fillBorder(border: usize, sample: usize): void {
  v128.store64_lane(border, v128.load16_splat(sample), 0);
}

/** Copies an area and its border from one window to another, repeating the last samples beyond each closed side. */
export function copyPadded(target: usize, source: usize, width: i32, height: i32, closedSides: i32): void {
  const firstLine = closedSides & sideBit(0, -1) ? 0 : -PADDED_LINES;
  const lastLine = height - 1 + (closedSides & sideBit(0, 1) ? 0 : PADDED_LINES);
  for (let y = -PADDED_LINES; y < height + PADDED_LINES; y++) {
    const sourceY = min(max(y, firstLine), lastLine);
    const from = source + sourceY * WINDOW_STRIDE;
    const line = target + y * WINDOW_STRIDE;
    copyBorderedLine(line, from, width);
    // A corner is closed on its own where a raster-scan slice starts or ends.
    const dy = sourceY < 0 ? -1 : sourceY < height ? 0 : 1;
    if (closedSides & (sideBit(-1, 0) | sideBit(-1, dy))) fillBorder(line - 8, from);
    if (closedSides & (sideBit(1, 0) | sideBit(1, dy))) fillBorder(line + (width << 1), from + (width << 1) - 2);
  }
}
