import { Frame, PLANE_MARGIN, STORED_MOTION_BYTES } from '../../../build/core-layout.js';
import type { PictureHash } from '../../bitstream/syntax/sei.js';
import type { Crop } from '../../sequence/steps.js';
import type { Extent, FrameFormat, PicturePart } from '../protocol.js';
import type { VvcPlane } from '../types.js';
import { allocated, type CoreExports, type CoreMemory } from './exports.js';
import { readStruct } from './structs.js';

/** The core reads a line in whole vectors, and so past its end. */
const VECTOR_BYTES = 16;

/** A frame in the core's memory, which is freed when its last holder lets go. */
export class StoredFrame {
  readonly address: number;
  readonly #struct;
  #holders = 1;

  constructor(
    readonly core: CoreExports,
    readonly memory: CoreMemory,
    readonly format: FrameFormat,
  ) {
    this.address = allocated(core.createFrame(format.width, format.height, format.chromaFormatIdc, format.bitDepth));
    this.#struct = readStruct(memory.buffer, this.address, Frame);
  }

  hold(): this {
    this.#holders++;
    return this;
  }

  letGo(): void {
    if (!--this.#holders) this.core.freeFrame(this.address);
  }

  /** How much of it is final by now. */
  get extent(): Extent {
    const { finishedLines, motionLines } = readStruct(this.memory.buffer, this.address, Frame);
    return { lines: finishedLines, motionLines };
  }

  get isFinished(): boolean {
    return this.extent.lines === this.format.height;
  }

  /** The motion and the samples, with their margins, between two extents. They fit any frame of this format. */
  contentBetween(from: Extent, to: Extent): Uint8Array[] {
    const { storedMotion, width, height } = this.#struct;
    const between = (start: number, end: number) => new Uint8Array(this.memory.buffer, start, end - start);
    const motionAt = ({ motionLines }: Extent) =>
      storedMotion + (motionLines >> 3) * (width >> 3) * STORED_MOTION_BYTES;
    const planes = this.areas({ left: 0, top: 0, width, height }).map((plane) => {
      const samplesAt = ({ lines }: Extent) => {
        const margin = lines === 0 ? -PLANE_MARGIN : lines === height ? PLANE_MARGIN : 0;
        return plane.address + ((lines * plane.height) / height + margin) * plane.stride - 2 * PLANE_MARGIN;
      };
      return between(samplesAt(from), samplesAt(to));
    });
    return [between(motionAt(from), motionAt(to)), ...planes];
  }

  /** Takes the next part of a frame that another engine has decoded. */
  import({ from, to, content }: PicturePart): void {
    let at = 0;
    for (const target of this.contentBetween(from, to)) {
      target.set(new Uint8Array(content, at, target.length));
      at += target.length;
    }
    this.core.markFinished(this.address, to.lines, to.motionLines);
  }

  /** Where a part of the picture lies in each plane. Strides are in bytes. */
  areas({ left, top, width, height }: Crop) {
    const { luma, cb, cr, lumaStride, chromaStride, chromaFormatIdc } = this.#struct;
    return (chromaFormatIdc ? [luma, cb, cr] : [luma]).map((origin, cIdx) => {
      const stride = cIdx ? chromaStride : lumaStride;
      const shiftX = cIdx && chromaFormatIdc < 3 ? 1 : 0;
      const shiftY = cIdx && chromaFormatIdc < 2 ? 1 : 0;
      const address = origin + (top >> shiftY) * stride + 2 * (left >> shiftX);
      return { address, stride, width: width >> shiftX, height: height >> shiftY };
    });
  }

  matches({ type, digests }: PictureHash): boolean {
    const digestOf = { md5: this.core.md5OfPlane, crc: this.core.crcOfPlane, checksum: this.core.checksumOfPlane }[
      type
    ];
    return this.areas({ left: 0, top: 0, ...this.format }).every(({ address, stride, width, height }, cIdx) => {
      const expected = digests[cIdx] ?? [];
      const at = digestOf(address, stride, width, height, this.format.bitDepth) >>> 0;
      return new Uint8Array(this.memory.buffer, at, expected.length).every((byte, i) => byte === expected[i]);
    });
  }
}

/** The planes of an output picture, as views of the core's memory until `close`. */
export class PlaneLease {
  readonly #hasBytes: boolean;
  #planes?: VvcPlane[];
  #packed = 0;

  /** `fields` is one frame, or a top and a bottom field. With `keepsWords`, 8-bit samples stay in 16-bit words. */
  constructor(
    private fields: StoredFrame[],
    private readonly crop: Crop,
    keepsWords = false,
  ) {
    this.#hasBytes = !keepsWords && fields[0].format.bitDepth === 8;
    for (const field of fields) field.hold();
  }

  /** A 16-bit frame is viewed in place. 8-bit frames and pairs of fields are copied, on first use. */
  get planes(): VvcPlane[] {
    const [first, second] = this.fields;
    if (!first) return [];
    return (this.#planes ??= second || this.#hasBytes ? this.#pack() : this.#view());
  }

  close(): void {
    if (this.#packed) this.fields[0]?.core.free(this.#packed);
    for (const field of this.fields) field.letGo();
    this.fields = [];
  }

  #view(): VvcPlane[] {
    const [frame] = this.fields;
    return frame.areas(this.crop).map(({ address, stride, width, height }) => ({
      data: new Uint16Array(frame.memory.buffer, address, (stride >> 1) * height),
      stride: stride >> 1,
      width,
      height,
    }));
  }

  #pack(): VvcPlane[] {
    const { core, memory } = this.fields[0];
    const Samples = this.#hasBytes ? Uint8Array : Uint16Array;
    const areas = this.fields.map((field) => field.areas(this.crop));
    const bytesPerSample = Samples.BYTES_PER_ELEMENT;
    const samples = areas.flat().reduce((sum, { width, height }) => sum + width * height, 0);
    let target = (this.#packed = allocated(core.tryAllocate(samples * bytesPerSample + VECTOR_BYTES)));

    return areas[0].map(({ width, height }, cIdx) => {
      const lineBytes = width * bytesPerSample;
      areas.forEach(({ [cIdx]: { address, stride } }, parity) => {
        const firstLine = target + parity * lineBytes;
        core.packPlane(firstLine, lineBytes * areas.length, address, stride, width, height, bytesPerSample === 1);
      });
      const data = new Samples(memory.buffer, target, width * height * areas.length);
      target += data.byteLength;
      return { data, stride: width, width, height: height * areas.length };
    });
  }
}
