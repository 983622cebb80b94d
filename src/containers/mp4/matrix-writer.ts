import type { Orientation } from '../../sequence/types.js';
import { u32 } from './box-writer.js';

const ONE = 0x10000;

/** The transformation matrix of a tkhd or mvhd box. */
export function matrixBytes({ rotation, flip }: Orientation = { rotation: 0, flip: false }): number[] {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => ONE * Math.round(of((rotation * Math.PI) / 180)));
  const sideways = flip ? -1 : 1;
  return u32(sideways * cos, sin, 0, sideways * -sin, cos, 0, 0, 0, 0x40000000);
}
