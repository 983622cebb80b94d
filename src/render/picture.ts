import type { Drawn, HeldFrame } from '../decoder/held-samples.js';
import { type DrawRequest, fullSize, type ShownDescription, type Size } from './description.js';
import type { Paints } from './painter.js';
import type { WorkerPainter } from './worker-painter.js';

/** A frame, and the latest image that its worker has drawn of it. */
export class Picture {
  readonly fullSize: Size;
  #latest?: { drawn: Drawn; request: DrawRequest };
  #isDrawing = false;
  #isClosed = false;

  constructor(
    private readonly frame: HeldFrame,
    readonly description: ShownDescription,
  ) {
    this.fullSize = fullSize(description);
  }

  get displayWidth(): number {
    return this.fullSize[0];
  }

  get displayHeight(): number {
    return this.fullSize[1];
  }

  /** How many pixels painting it would copy. A GPU's bitmap takes none. */
  get pixelsToCopy(): number {
    const image = this.#latest?.drawn.image;
    return image instanceof Uint8Array ? image.length / 4 : 0;
  }

  /** Whether drawing it again at this size would show more. A GPU's bitmap has the full size, whatever was asked. */
  wouldGainFrom([width, height]: Size): boolean {
    if (this.#isDrawing || !(this.#latest?.drawn.image instanceof Uint8Array)) return false;
    const { size } = this.#latest.request;
    return width > size[0] || height > size[1];
  }

  /** Has it drawn, and tells whether that worked. If not, the last image stays. */
  async draw(request: DrawRequest): Promise<boolean> {
    this.#isDrawing = true;
    const drawn = await this.frame.draw(request);
    this.#isDrawing = false;
    if (this.#isClosed) drawn?.close();
    if (this.#isClosed || !drawn) return false;
    this.#latest?.drawn.close();
    this.#latest = { drawn, request };
    return true;
  }

  /** Tells whether it could, which it cannot while its pixels are lent. */
  paintWith(painter: Paints): boolean {
    if (this.#latest) painter.paint(this.#latest.drawn, this.#latest.request);
    return !!this.#latest;
  }

  /** Has a worker paint it, and is without its pixels until that is done. */
  async lendTo(painter: WorkerPainter): Promise<void> {
    const lent = this.#latest;
    if (!(lent?.drawn.image instanceof Uint8Array)) return;
    this.#latest = undefined;
    lent.drawn.image = await painter.paint(lent.drawn.image, lent.request);
    if (this.#isClosed || this.#latest) lent.drawn.close();
    else this.#latest = lent;
  }

  close(): void {
    this.#isClosed = true;
    this.#latest?.drawn.close();
    this.#latest = undefined;
    this.frame.close();
  }
}
