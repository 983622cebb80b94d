import type { Drawn, HeldFrame } from '../decoder/held-samples.js';
import type { FrameDescription } from '../decoder/video-frame-init.js';
import { type DrawRequest, fullSize, type Size } from './description.js';
import type { Painter } from './painter.js';

/** A frame, and the latest image that its worker has drawn of it. */
export class Picture {
  readonly fullSize: Size;
  #latest?: { drawn: Drawn; request: DrawRequest };
  #isDrawing = false;
  #isClosed = false;

  constructor(
    private readonly frame: HeldFrame,
    readonly description: FrameDescription,
  ) {
    this.fullSize = fullSize(description);
  }

  get displayWidth(): number {
    return this.fullSize[0];
  }

  get displayHeight(): number {
    return this.fullSize[1];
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

  paintWith(painter: Painter): void {
    if (this.#latest) painter.paint(this.#latest.drawn, this.#latest.request);
  }

  close(): void {
    this.#isClosed = true;
    this.#latest?.drawn.close();
    this.#latest = undefined;
    this.frame.close();
  }
}
