import type { Drawn, HeldFrame } from '../decoder/held-samples.js';
import { type DrawRequest, fullSize, type ShownDescription, type Size } from './description.js';
import type { Paints } from './painter.js';

/** A frame, and the latest image that its worker has drawn of it. */
export class DrawnFrame {
  readonly fullSize: Size;
  #latest?: { drawn: Drawn; request: DrawRequest };
  /** The size of the latest image, even if it was given away. A GPU's bitmap is always at full size. */
  #drawnSize?: Size;
  #isDrawing = false;
  #isClosed = false;

  constructor(
    private readonly frame: HeldFrame,
    readonly description: ShownDescription,
  ) {
    this.fullSize = fullSize(description);
  }

  get hasImage(): boolean {
    return !!this.#latest;
  }

  /** Whether drawing it again at this size would show more. */
  wouldGainFrom([width, height]: Size): boolean {
    const size = this.#drawnSize;
    return !this.#isDrawing && !!size && (width > size[0] || height > size[1]);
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
    this.#drawnSize = drawn.image instanceof Uint8Array ? request.size : this.fullSize;
    return true;
  }

  paintWith(painter: Paints): void {
    if (this.#latest) painter.paint(this.#latest.drawn, this.#latest.request);
  }

  /** Gives the image away. Whoever takes it has to close it. */
  takeImage(): { drawn: Drawn; request: DrawRequest } | undefined {
    const latest = this.#latest;
    this.#latest = undefined;
    return latest;
  }

  close(): void {
    this.#isClosed = true;
    this.takeImage()?.drawn.close();
    this.frame.close();
  }
}
