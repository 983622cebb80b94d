import { VvcError } from '../../errors.js';

type PlaneDigest = (origin: number, stride: number, width: number, height: number, bitDepth: number) => number;

/** The functions of src/core/index.ts. Addresses come back as signed numbers. */
export interface CoreExports {
  tryAllocate(bytes: number): number;
  free(address: number): void;
  createFrame(width: number, height: number, chromaFormatIdc: number, bitDepth: number): number;
  freeFrame(frame: number): void;
  generateFrame(frame: number): void;
  markFinished(frame: number, lines: number, motionLines: number): void;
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
  complete(job: number): number;
  logUnitsAt(address: number): number;
  help(): void;
  dismissHelpers(count: number): void;
  close(): void;
}

/** Its buffer is replaced as it grows, so a view lasts only until the core next allocates. */
export type CoreMemory = Pick<WebAssembly.Memory, 'buffer'>;

/** The core as an engine sees it. */
export interface Core {
  readonly exports: CoreExports;
  readonly memory: CoreMemory;
  /** How many other threads take tasks from it. */
  readonly helpers: number;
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
