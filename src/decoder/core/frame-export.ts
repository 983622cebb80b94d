import type { Command, Extent, PicturePart } from '../protocol.js';
import { copyOf, type BufferPool } from './buffer-pool.js';
import type { StoredFrame } from './frame-store.js';

/**
 * About how many bands a picture is sent in, each of whole CTU rows. More would cost more in messages than they save.
 */
const BANDS = 8;
/** How far the finished lines end above a CTU row's bottom. */
const LINES_HELD_BACK = 4;

/** Copies a frame out for another engine, as far as it is finished. It holds the frame until the last part. */
export class FrameExport {
  #sent: Extent = { lines: 0, motionLines: 0 };

  constructor(
    readonly command: Extract<Command, { type: 'export' }>,
    private readonly frame: StoredFrame,
    private readonly buffers: BufferPool,
  ) {
    frame.hold();
  }

  get isDone(): boolean {
    return this.#sent.lines === this.frame.format.height;
  }

  /** The next part, if its lines are there. Bands are all of a size, so that any band's buffer fits the next. */
  nextPart(): PicturePart | undefined {
    const { frame } = this;
    const { commandId: copyId, inBands } = this.command;
    const { height, CtbSizeY } = frame.format;
    const bandLines = CtbSizeY * Math.max(1, Math.floor(height / BANDS / CtbSizeY));
    const from = this.#sent;
    const bottom = inBands ? Math.min(from.motionLines + bandLines, height) : height;
    const to = { lines: bottom < height ? bottom - LINES_HELD_BACK : height, motionLines: bottom };
    if (frame.extent.lines < to.lines) return;
    const content = copyOf(frame.contentBetween(from, to), this.buffers.take());
    this.#sent = to;
    if (this.isDone) frame.letGo();
    return { copyId, from, to, isBand: inBands, isLast: this.isDone, content };
  }
}
