// A core whose memory is sized for the streams seen so far. When a stream needs more, the core moves to a larger
// memory. All its state is in the memory, so a new instance can continue from a copy, with every address unchanged.

import type { FrameFormat } from '../protocol.js';
import { type Core, type CoreExports, instantiate } from './exports.js';
import { MAXIMUM_BYTES, type Reservation, reserveShared, reserveUnshared } from './memory.js';

/** Enough for the references, the pictures being decoded and those that a player keeps ready. */
const EXPECTED_FRAMES = 48;
const EXPECTED_OTHER_BYTES = 128 * 2 ** 20;
/** What may be allocated before the next `makeRoom`: block records, copies for output, and an image to draw in. */
const SPARE_FRAMES = 12;
const SPARE_OTHER_BYTES = 48 * 2 ** 20;

/** With margins and stored motion, by sps_chroma_format_idc. */
const BYTES_PER_LUMA_SAMPLE = [2.4, 3.6, 4.6, 6.8];

/** The wasm file, both compiled and as bytes. */
export interface CoreFile {
  module: WebAssembly.Module;
  binary: Uint8Array;
}

/** The import of `env.memory`, up to the flags of its limits. */
const MEMORY_IMPORT = [3, 0x65, 0x6e, 0x76, 6, 0x6d, 0x65, 0x6d, 0x6f, 0x72, 0x79, 2];
const SHARED_FLAG = 2;

/**
 * A module declares whether its memory is shared, and accepts no other kind. Clearing that one bit is the only change.
 */
function compileUnshared(binary: Uint8Array): WebAssembly.Module {
  const at = binary.findIndex((_, start) => MEMORY_IMPORT.every((byte, index) => binary[start + index] === byte));
  const copy = Uint8Array.from(binary);
  copy[at + MEMORY_IMPORT.length] &= ~SHARED_FLAG;
  return new WebAssembly.Module(copy);
}

export class MovableCore implements Core {
  /** The same objects before and after a move. */
  readonly exports = {} as CoreExports;
  readonly memory: Core['memory'] = this;
  helpers = 0;
  #reservation?: Reservation;

  /** `invite` sends `wantedHelpers` threads to a shared memory. They leave it at the next move. */
  constructor(
    private readonly file: CoreFile,
    private readonly wantedHelpers: number,
    private readonly invite: (memory: WebAssembly.Memory) => void,
  ) {}

  get buffer(): ArrayBuffer {
    return this.#reservation!.memory.buffer;
  }

  /** Call this before each new frame. The first call starts the core. */
  makeRoom({ width, height, chromaFormatIdc, MaxLumaPs }: FrameFormat): void {
    const bytesPerSample = BYTES_PER_LUMA_SAMPLE[chromaFormatIdc];
    const used = this.#reservation ? this.buffer.byteLength : 0;
    const spare = SPARE_OTHER_BYTES + SPARE_FRAMES * width * height * bytesPerSample;
    const least = Math.min(used + spare, MAXIMUM_BYTES);
    if (least <= (this.#reservation?.maximumBytes ?? 0)) return;
    const expected = EXPECTED_OTHER_BYTES + EXPECTED_FRAMES * Math.max(MaxLumaPs, width * height) * bytesPerSample;
    const wanted = Math.min(Math.max(expected, 2 * least), MAXIMUM_BYTES);
    // With no more than `least`, the next frame would mean another move.
    const worthwhile = Math.min(1.5 * least, MAXIMUM_BYTES);
    this.#moveTo(reserveShared(wanted, worthwhile) ?? reserveUnshared());
  }

  #moveTo(reservation: Reservation): void {
    const { memory, isShared } = reservation;
    if (this.#reservation) {
      this.exports.dismissHelpers(this.helpers);
      // Growing by 0 pages makes this thread see the pages that the helpers have added.
      const pages = this.#reservation.memory.grow(0);
      memory.grow(pages - memory.grow(0));
      new Uint8Array(memory.buffer).set(new Uint8Array(this.buffer));
    }
    this.#reservation = reservation;
    Object.assign(this.exports, instantiate(isShared ? this.file.module : compileUnshared(this.file.binary), memory));
    this.helpers = isShared ? this.wantedHelpers : 0;
    if (this.helpers) this.invite(memory);
  }
}
