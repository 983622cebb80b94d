// Frames leave the decoder as planes, so they are drawn by a small instance of the core on the calling thread.

import { compileCore } from '#platform';
import { allocated, instantiate } from '../decoder/core/exports.js';
import { reserveShared } from '../decoder/core/memory.js';
import type { VvcPlane } from '../decoder/types.js';
import { VvcError } from '../errors.js';
import { checkPictureLimits } from '../limits.js';
import { fullSize, type ShownDescription, type Size } from '../render/description.js';
import { planOf } from '../render/worker/drawer.js';
import { SimdDrawer } from '../render/worker/simd-drawer.js';
import type { RgbaImage } from './types.js';

/** The core reads a line in whole vectors, and so past its end. */
const VECTOR_BYTES = 16;
/** For the core's own data, its tables and its rows. */
const OTHER_BYTES = 32 * 2 ** 20;

/** A core with room for planes and an image of up to these sizes. */
class Studio {
  readonly #memory: WebAssembly.Memory;
  readonly #drawer: SimdDrawer;
  readonly #planesAt: number;

  constructor(
    module: WebAssembly.Module,
    readonly samples: number,
    readonly pixels: number,
  ) {
    // The heap rounds its blocks up, and a smaller image may have left one behind.
    const bytes = 4 * (samples + 4 * pixels) + OTHER_BYTES;
    const reservation = reserveShared(bytes, bytes);
    if (!reservation) throw new VvcError('limit-exceeded', 'There is no memory for an image of this size');
    this.#memory = reservation.memory;
    const core = instantiate(module, this.#memory);
    this.#drawer = new SimdDrawer(core, this.#memory);
    this.#planesAt = allocated(core.tryAllocate(2 * samples + VECTOR_BYTES));
  }

  draw(planes: readonly VvcPlane[], description: ShownDescription, size: Size): RgbaImage {
    let at = this.#planesAt;
    const copies = planes.map((plane) => {
      const data = new Uint16Array(this.#memory.buffer, at, plane.data.length);
      data.set(plane.data);
      at += data.byteLength;
      return { ...plane, data };
    });
    const pixels = this.#drawer.draw(planOf(copies, { description, size, colourSpace: 'srgb', triesGpu: false }, size));
    return { data: new Uint8ClampedArray(pixels), width: size[0], height: size[1] };
  }
}

const modules = new Map<string, Promise<WebAssembly.Module>>();
/** A memory never shrinks, so it is held weakly, and can be garbage-collected between bursts of work. */
let lastStudio: WeakRef<Studio> | undefined;

function moduleFor(baseUrl: string | URL | undefined): Promise<WebAssembly.Module> {
  const key = String(baseUrl);
  if (!modules.has(key)) {
    modules.set(key, compileCore(baseUrl));
    modules.get(key)!.catch(() => modules.delete(key));
  }
  return modules.get(key)!;
}

/** The size of an image of which either side, both or neither is given. */
export function imageSize(description: ShownDescription, wanted: { width?: number; height?: number } = {}): Size {
  const { width, height } = wanted;
  for (const [name, value] of Object.entries({ width, height })) {
    if (value === undefined || (Number.isInteger(value) && value > 0)) continue;
    throw new VvcError('invalid-call', `${name} must be a whole number of at least 1, not ${value}`);
  }
  const [fullWidth, fullHeight] = fullSize(description);
  const scale = width ? width / fullWidth : height ? height / fullHeight : 1;
  const scaled = (length: number) => Math.max(Math.round(length * scale), 1);
  const size = [width ?? scaled(fullWidth), height ?? scaled(fullHeight)] as const;
  checkPictureLimits(...size);
  return size;
}

/** Scales and converts planes as the player does on the CPU. */
export async function drawRgba(
  planes: readonly VvcPlane[],
  description: ShownDescription,
  size: Size,
  baseUrl: string | URL | undefined,
): Promise<RgbaImage> {
  const module = await moduleFor(baseUrl);
  const samples = planes.reduce((sum, { data }) => sum + data.length, 0);
  const pixels = size[0] * size[1];
  let studio = lastStudio?.deref();
  if (!studio || samples > studio.samples || pixels > studio.pixels) {
    studio = new Studio(module, Math.max(samples, studio?.samples ?? 0), Math.max(pixels, studio?.pixels ?? 0));
    lastStudio = new WeakRef(studio);
  }
  return studio.draw(planes, description, size);
}
