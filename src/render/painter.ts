import type { Drawn } from '../decoder/held-samples.js';
import type { DrawRequest } from './description.js';

/** Puts what workers have drawn on a 2D canvas, pixel for pixel. */
export class Painter {
  readonly #canvas: HTMLCanvasElement;
  #context?: CanvasRenderingContext2D;
  #colourSpace: PredefinedColorSpace = 'srgb';

  constructor(canvas: HTMLCanvasElement) {
    this.#canvas = canvas;
    this.clear();
  }

  /**
   * The colour space to draw a picture in. A canvas keeps the one that it starts with, and converting others to it is
   * slow, so it is Display P3 only if the first picture and the screen both have more colours than sRGB.
   */
  colourSpaceFor(hasWideGamut: boolean): PredefinedColorSpace {
    if (!this.#context) {
      const colorSpace = hasWideGamut && matchMedia('(color-gamut: p3)').matches ? 'display-p3' : 'srgb';
      this.#context = this.#canvas.getContext('2d', { alpha: false, colorSpace })!;
      this.#colourSpace = this.#context.getContextAttributes?.().colorSpace ?? 'srgb';
    }
    return this.#colourSpace;
  }

  paint({ image }: Drawn, { size, colourSpace }: DrawRequest): void {
    if (image instanceof Uint8Array) {
      const pixels = new Uint8ClampedArray(image.buffer, 0, image.length);
      this.#resize(...size).putImageData(new ImageData(pixels, ...size, { colorSpace: colourSpace }), 0, 0);
    } else {
      this.#resize(image.width, image.height).drawImage(image, 0, 0);
    }
  }

  /** Empties the canvas, which frees its pixels. */
  clear(): void {
    this.#canvas.width = this.#canvas.height = 0;
  }

  /** Setting a canvas's size reallocates it, even if the size is the same. */
  #resize(width: number, height: number): CanvasRenderingContext2D {
    const canvas = this.#canvas;
    if (canvas.width !== width) canvas.width = width;
    if (canvas.height !== height) canvas.height = height;
    return this.#context!;
  }
}
