import { PictureState, UnitLogEntry } from '../../../build/core-layout.js';
import { allocated, type CoreExports, instantiate } from '../../decoder/core/exports.js';
import { PlaneLease, StoredFrame } from '../../decoder/core/frame-store.js';
import { createMemory } from '../../decoder/core/memory.js';
import { pictureJobBytes, writePicture } from '../../decoder/core/picture-job.js';
import { readStruct, StructWriter } from '../../decoder/core/structs.js';
import { faultError } from '../../decoder/damage.js';
import type { VvcPlane } from '../../decoder/types.js';
import type { VvcError } from '../../errors.js';
import type { CodedPicture } from '../../sequence/steps.js';
import type { PictureNode } from './picture-graph.js';
import { readBlocks } from './read-blocks.js';
import type { PictureBlocks } from './types.js';

/** As many as a stream may keep for reference, so that stepping forward decodes one picture. */
const CACHED_FRAMES = 17;
/** A coding unit has at least 4x4 luma samples, and each area has at most a luma and a chroma unit. */
const SAMPLES_PER_UNIT = 8;

interface Decoded {
  frame: StoredFrame;
  /** The first fault in the picture or in those that it depends on. */
  damage?: VvcError;
}

/** A picture's blocks, and its uncropped planes, which last until the next picture is read. */
export interface PictureReading extends PictureBlocks {
  planes: readonly VvcPlane[];
  /** A fault in a picture that it depends on, through which its samples and motion may be wrong. */
  damage?: VvcError;
}

/** Decodes chosen pictures on the calling thread, with just the references that they need, and reads their blocks. */
export class BlockReader {
  readonly #memory = createMemory();
  readonly #core: CoreExports;
  /** The least recently used comes first. */
  readonly #frames = new Map<PictureNode, Decoded>();
  #serial = 0;

  constructor(core: WebAssembly.Module) {
    this.#core = instantiate(core, this.#memory);
  }

  /** Throws if the picture's own slice data is damaged. */
  read(target: PictureNode): PictureReading {
    const missing = this.#missingFor(target);
    const lastUse = new Map<PictureNode, number>();
    for (const { id, references } of missing) for (const reference of references) lastUse.set(reference, id);

    let blocks: PictureBlocks | undefined;
    for (const node of missing) {
      this.#makeRoomFor(node, (cached) => (lastUse.get(cached) ?? -1) < node.id);
      this.#decode(node, node === target ? (read) => (blocks = read) : undefined);
    }
    const { frame, damage } = this.#frames.get(target)!;
    if (!blocks) throw damage;
    const lease = new PlaneLease([frame], { left: 0, top: 0, ...target.format }, true);
    const { planes } = lease;
    lease.close();
    return { ...blocks, planes, damage };
  }

  /** The target, whose records are not kept, and the references that are not in the cache, in decoding order. */
  #missingFor(target: PictureNode): PictureNode[] {
    const missing = new Set([target]);
    for (const { references } of missing) {
      for (const reference of references) if (!this.#frames.has(reference)) missing.add(reference);
    }
    return [...missing].sort((a, b) => a.id - b.id);
  }

  #makeRoomFor(next: PictureNode, isSpare: (node: PictureNode) => boolean): void {
    for (const [node, { frame }] of this.#frames) {
      if (node !== next && (this.#frames.size < CACHED_FRAMES || !isSpare(node))) continue;
      frame.letGo();
      this.#frames.delete(node);
    }
  }

  #use(node: PictureNode): Decoded {
    const decoded = this.#frames.get(node)!;
    this.#frames.delete(node);
    this.#frames.set(node, decoded);
    return decoded;
  }

  #decode(node: PictureNode, onBlocks?: (blocks: PictureBlocks) => void): void {
    const frame = new StoredFrame(this.#core, this.#memory, node.format);
    const inherited = node.references.map((reference) => this.#use(reference).damage).find(Boolean);
    if (!node.coded) this.#core.generateFrame(frame.address);
    const fault = node.coded && this.#run(node.coded, node, frame, onBlocks);
    this.#frames.set(node, { frame, damage: fault ? faultError(node.coded!, fault) : inherited });
  }

  /** Returns the core's `Fault`. */
  #run(coded: CodedPicture, node: PictureNode, frame: StoredFrame, onBlocks?: (blocks: PictureBlocks) => void): number {
    const core = this.#core;
    const jobBytes = (pictureJobBytes(coded) + 15) & ~15;
    const logBytes = onBlocks ? (UnitLogEntry.bytes * node.format.width * node.format.height) / SAMPLES_PER_UNIT : 0;
    const block = allocated(core.tryAllocate(jobBytes + logBytes));
    const frames = {
      frame: frame.address,
      referenceIds: node.references.map(({ id }) => id),
      referenceFrames: node.references.map((reference) => this.#frames.get(reference)!.frame.address),
    };
    const writer = new StructWriter(this.#memory.buffer, block, jobBytes);
    const job = core.submit(writePicture(writer, coded, frames, ++this.#serial)) >>> 0;
    const start = block + jobBytes;
    core.logUnitsAt(onBlocks ? start : 0);
    const fault = core.complete(job);
    const end = core.logUnitsAt(0) >>> 0;
    const { buffer } = this.#memory;
    if (!fault) onBlocks?.(readBlocks(buffer, coded, readStruct(buffer, job, PictureState).ctus, { start, end }));
    core.advance(0);
    core.free(block);
    return fault;
  }
}
