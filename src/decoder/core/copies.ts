import type { Command, PicturePart, Reply } from '../protocol.js';
import { BufferPool } from './buffer-pool.js';
import { FrameExport } from './frame-export.js';
import type { StoredFrame } from './frame-store.js';

const MAX_SPARES = { bands: 32, pictures: 2 };

/** The pictures that are being copied between this engine and others. */
export class Copies {
  /** Copies go both ways, so an engine reuses the buffers that it receives for those that it sends. */
  readonly #bands = new BufferPool(MAX_SPARES.bands);
  readonly #pictures = new BufferPool(MAX_SPARES.pictures);
  readonly #exports = new Set<FrameExport>();
  readonly #expected = new Map<number, StoredFrame>();
  /** Parts that arrived before their `expect` command. */
  #early: PicturePart[] = [];

  constructor(private readonly reply: (reply: Reply) => void) {}

  export(command: Extract<Command, { type: 'export' }>, frame: StoredFrame): void {
    this.#exports.add(new FrameExport(command, frame, command.inBands ? this.#bands : this.#pictures));
    this.sendFinishedParts();
  }

  expect(copyId: number, frame: StoredFrame): void {
    this.#expected.set(copyId, frame);
    for (const part of this.#early.splice(0)) this.import(part);
  }

  import(part: PicturePart): void {
    const { copyId, isBand, isLast, content } = part;
    const frame = this.#expected.get(copyId);
    if (!frame) return void this.#early.push(part);
    frame.import(part);
    (isBand ? this.#bands : this.#pictures).recycle(content);
    if (!isLast) return;
    this.#expected.delete(copyId);
    this.reply({ type: 'imported', copyId });
  }

  /** Sends parts as soon as they are finished, rather than after the time slice, as another engine may be waiting. */
  sendFinishedParts(): void {
    for (const copy of this.#exports) {
      for (let part; !copy.isDone && (part = copy.nextPart());)
        this.reply({ type: 'exported', lane: copy.command.lane, part });
      if (copy.isDone) this.#exports.delete(copy);
    }
  }
}
