import { findStartCodeEnd, splitAnnexB } from '../../bitstream/nal-framing.js';
import { checkLimit, LIMITS } from '../../limits.js';
import { AccessUnitAssembler } from '../../sequence/access-unit-assembler.js';
import { ByteQueue } from '../byte-queue.js';

const START_CODE_SIZE = 3;

const opensWithStartCode = (bytes: Uint8Array) => [3, 4].includes(findStartCodeEnd(bytes)) && !bytes[0];

function lastStartCode(bytes: Uint8Array): number {
  for (let at = bytes.lastIndexOf(1); at >= 2; at = bytes.lastIndexOf(1, at - 1)) {
    if (!bytes[at - 1] && !bytes[at - 2]) return at - 2;
  }
  return -1;
}

/** Cuts a byte stream, which arrives in chunks, into access units. */
export class AccessUnitSplitter {
  private readonly queue: ByteQueue;
  private readonly assembler = new AccessUnitAssembler();
  private readonly positions = new WeakMap<Uint8Array, number>();
  private lastAccessUnitEnd: number;

  /** `emit` receives each access unit, and the position of its first start code. The stream starts at `position`. */
  constructor(
    private readonly emit: (nalUnits: Uint8Array[], position: number) => void,
    position = 0,
  ) {
    this.queue = new ByteQueue(position);
    this.lastAccessUnitEnd = position;
  }

  /** The position of the next byte to be pushed. */
  get position(): number {
    return this.queue.end;
  }

  push(chunk: Uint8Array): void {
    const { queue } = this;
    // All before the last start code is whole NAL units. One that spans two chunks is found along with a later one.
    const last = lastStartCode(chunk);
    const complete = queue.length + last;
    checkLimit('The size of a NAL unit', queue.length, LIMITS.nalUnitBytes);
    queue.push(chunk);
    if (last < 0) return;
    this.split(complete);
    this.finishBefore(chunk.subarray(last, last + START_CODE_SIZE + 3));
  }

  /** Takes a look at the bytes that will be pushed next, so that a live stream need not wait for all of them. */
  foresee(bytes: Uint8Array): void {
    if (!opensWithStartCode(bytes)) return;
    this.split(this.queue.length);
    this.finishBefore(bytes);
  }

  end(): void {
    this.split(this.queue.length);
    for (const nalUnits of this.assembler.flush()) this.finish(nalUnits);
  }

  private split(length: number): void {
    const { position } = this.queue;
    const bytes = this.queue.take(length);
    for (const nalUnit of splitAnnexB(bytes)) {
      const start = position + nalUnit.byteOffset - bytes.byteOffset - START_CODE_SIZE;
      this.positions.set(nalUnit, start);
      const nalUnits = this.assembler.push(nalUnit);
      if (nalUnits) {
        this.finish(nalUnits);
        this.lastAccessUnitEnd = start;
      }
      checkLimit('The size of an access unit', start - this.lastAccessUnitEnd, LIMITS.boxBytes);
    }
  }

  private finishBefore(bytes: Uint8Array): void {
    const nalUnits = this.assembler.foresee(splitAnnexB(bytes));
    if (!nalUnits) return;
    this.finish(nalUnits);
    this.lastAccessUnitEnd = this.queue.position;
  }

  private finish(nalUnits: Uint8Array[]): void {
    if (nalUnits.length) this.emit(nalUnits, this.positions.get(nalUnits[0])!);
  }
}
