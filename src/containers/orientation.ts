import type { Orientation } from '../sequence/types.js';

const ROTATIONS = [0, 90, 180, 270] as const;

/** The orientation nearest to a clockwise angle in degrees. Undefined if it leaves the picture as it is. */
export function orientationOf(clockwise: number, flip: boolean): Orientation | undefined {
  const rotation = ROTATIONS[Math.round(clockwise / 90) & 3];
  return rotation || flip ? { rotation, flip } : undefined;
}
