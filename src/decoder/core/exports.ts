import { VvcError } from '../../errors.js';

type PlaneDigest = (origin: number, stride: number, width: number, height: number, bitDepth: number) => number;

/** The functions of src/core/index.ts. Addresses come back as signed numbers. */
export interface CoreExports {
  tryAllocate(bytes: number): number;
  free(address: number): void;
  createFrame(width: number, height: number, chromaFormatIdc: number, bitDepth: number): number;
  freeFrame(frame: number): void;
  generateFrame(frame: number): void;
  finishFrame(frame: number): void;
  packPlane(
    target: number,
    targetStride: number,
    source: number,
    sourceStride: number,
    width: number,
    height: number,
    toBytes: boolean,
  ): void;
  drawPicture(drawing: number): void;
  addGrain(target: number, source: number, cIdx: number, table: number, log2ScaleFactor: number, poc: number): void;
  md5OfPlane: PlaneDigest;
  crcOfPlane: PlaneDigest;
  checksumOfPlane: PlaneDigest;
  submit(picture: number): number;
  cancel(job: number): void;
  advance(milliseconds: number): number;
  help(): void;
  close(): void;
}

/** Pages of 64 kB. */
const INITIAL_PAGES = 16;
const MAXIMUM_PAGES = 65535;
const SMALLEST_MAXIMUM_PAGES = 2048;

/**
 * A memory for one pool of threads. Shared memories exist on every page; only handing one to a worker takes
 * cross-origin isolation. They reserve address space for their maximum, so small devices get a smaller one.
 */
export function createMemory(): WebAssembly.Memory {
  for (let maximum = MAXIMUM_PAGES; ; maximum >>= 1) {
    try {
      return new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum, shared: true });
    } catch (cause) {
      if (maximum >> 1 >= SMALLEST_MAXIMUM_PAGES - 1) continue;
      throw new VvcError('unsupported-platform', 'There is no room for the WebAssembly memory', { cause });
    }
  }
}

/** This thread's instance of the core. */
export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): CoreExports {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as CoreExports;
}

/** Checks what an allocating function returned. */
export function allocated(address: number): number {
  if (!address) throw new VvcError('limit-exceeded', 'The decoder is out of memory; are its frames being closed?');
  return address >>> 0;
}
