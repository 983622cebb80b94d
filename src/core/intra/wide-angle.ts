// The wide angle intra prediction mode mapping process.

import { IntraMode } from '../records/coding-unit';

/** An oblong block trades modes near its short side for wider ones. @inline */
export function wideAngleMode(mode: i32, width: i32, height: i32): i32 {
  const whRatio = abs(ctz(width) - ctz(height));
  const replaced = whRatio > 1 ? 6 + 2 * whRatio : 6;
  if (width > height && mode > IntraMode.Dc && mode < 2 + replaced) return mode + 65;
  if (height > width && mode > IntraMode.VerticalDiagonal - replaced) return mode - 67;
  return mode;
}
