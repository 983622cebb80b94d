import { Drawing, SourcePlane, TABLE_STEPS } from '../../../build/core-layout.js';
import { allocated, type CoreExports, type CoreMemory } from '../../decoder/core/exports.js';
import { StructWriter } from '../../decoder/core/structs.js';
import type { VvcPlane } from '../../decoder/types.js';
import type { Conversion, LightConversion } from './colour.js';
import type { Geometry } from './geometry.js';

const PIXEL_BYTES = 4;
/** Room for the structs and their tables. */
const STRUCT_BYTES = 12 * TABLE_STEPS;
/** The last row is written in whole vectors. */
const TAIL_BYTES = 32;

const NONE = new Float32Array();
const NO_LIGHT: LightConversion = {
  ...{ lightOfSignal: NONE, systemGain: NONE, byteOfLight: NONE, luminanceWeights: [], toGamut: [] },
  ...{ hasSystemGamma: false, knee: 0, peak: 0, squeeze: 0 },
};

/** A picture in the core's memory, and all that is to be done with it. */
export interface DrawingPlan {
  /** Y, Cb and Cr, in 16-bit words. */
  planes: readonly VvcPlane[];
  bitDepth: number;
  /** Of the image. */
  width: number;
  height: number;
  geometry: Geometry;
  conversion: Conversion;
}

/** Draws on the CPU, with src/core/display. */
export class SimdDrawer {
  #block = 0;
  #capacity = 0;

  constructor(
    private readonly core: CoreExports,
    private readonly memory: CoreMemory,
  ) {}

  /** Gives RGBA pixels in the core's memory, which last until the next call. */
  draw({ planes, bitDepth, width, height, geometry, conversion }: DrawingPlan): Uint8Array {
    // A memory that is not shared empties its views when it grows.
    const [luma, cb, cr] = planes.map(({ data, stride, width, height }) => ({
      samples: data.byteOffset,
      stride: 2 * stride,
      width,
      height,
    }));
    const imageBytes = width * height * PIXEL_BYTES;
    this.#reserve(STRUCT_BYTES + imageBytes + TAIL_BYTES);
    const image = this.#block + STRUCT_BYTES;
    const writer = new StructWriter(this.memory.buffer, this.#block, STRUCT_BYTES);
    const bytesTo = ([across, down]: Geometry['origin']) => (across + down * width) * PIXEL_BYTES;
    const drawing = {
      luma: writer.write(SourcePlane, luma, geometry.luma),
      cb: writer.write(SourcePlane, cb, geometry.chroma),
      cr: writer.write(SourcePlane, cr, geometry.chroma),
      bitDepth,
      width: geometry.width,
      height: geometry.height,
      firstPixel: image + bytesTo(geometry.origin),
      columnStep: bytesTo(geometry.nextColumn),
      rowStep: bytesTo(geometry.nextRow),
      goesThroughLight: !!conversion.light,
    };
    this.core.drawPicture(writer.write(Drawing, drawing, conversion, conversion.light ?? NO_LIGHT));
    return new Uint8Array(this.memory.buffer, image, imageBytes);
  }

  #reserve(bytes: number): void {
    if (bytes <= this.#capacity) return;
    if (this.#block) this.core.free(this.#block);
    this.#block = allocated(this.core.tryAllocate(bytes));
    this.#capacity = bytes;
  }
}
