// The inter kernels, compiled once, and ways to move blocks in and out of their memory.

import { loadKernels, seededIntegers } from '../support/kernels.js';
import { blockOf, listOf, type Block } from '../support/plain-math.js';
import type { Samples } from './plain/interpolation.js';

const KERNELS = [
  'affine-interpolation',
  'clamped-copy',
  'interpolation',
  'motion-search',
  'optical-flow',
  'prof',
  'weighting',
];

export const { core, array, memory } = await loadKernels(
  ...KERNELS.map((name) => `src/core/inter/kernels/${name}.ts`),
  'src/core/inter/kernels/prediction-samples.ts',
  'src/core/inter/filter-tables.ts',
  'test/core/inter/scene.ts',
);

export const random = seededIntegers(266);
export const BIT_DEPTHS = [8, 9, 10, 11, 12];
const words = new Int16Array(memory.buffer);

/** The taps of filter `index` of one of the core's tables. */
export const filterOf = (table: WebAssembly.Global, taps: number, index: number) =>
  listOf(taps, (i) => words[table.value / 2 + index * taps + i]);

const BORDER = 8;

/** A square of 16-bit values with a border, which are kept less `offset`. */
export class Area {
  readonly address: number;

  constructor(
    readonly stride: number,
    private readonly offset = 0,
  ) {
    this.address = array(Uint8Array, stride * (stride / 2 + 2 * BORDER + 1)).byteOffset + BORDER * stride + 2 * BORDER;
  }

  readonly at: Samples = (x, y) => words[(this.address + y * this.stride) / 2 + x] + this.offset;

  /** Sets a block and `border` values around it. */
  fill(width: number, height: number, border: number, value: Samples) {
    for (let y = -border; y < height + border; y++) {
      for (let x = -border; x < width + border; x++) {
        words[(this.address + y * this.stride) / 2 + x] = value(x, y) - this.offset;
      }
    }
  }

  block(width: number, height: number): Block {
    return blockOf(width, height, this.at);
  }
}

export const predictionBuffer = () => new Area(core.PREDICTION_STRIDE.value, core.PREDICTION_OFFSET.value);

/** Half are extremes, which overflow a lane if anything does. */
export const noise = (bitDepth: number) => () =>
  random(0, 1) ? random(0, 1) * (2 ** bitDepth - 1) : random(0, 2 ** bitDepth - 1);

/** Waves with a little noise, as smooth as the pictures in which motion can be found. */
export function waves(bitDepth: number): Samples {
  const [fX, fY] = [random(5, 60) / 100, random(5, 60) / 100];
  const amplitude = (random(1, 100) / 100) * (2 ** (bitDepth - 1) - 2);
  return (x, y) => Math.round(2 ** (bitDepth - 1) + amplitude * Math.sin(fX * x) * Math.cos(fY * y)) + random(-1, 1);
}
