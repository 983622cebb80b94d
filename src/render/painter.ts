import { safeCanvasSettings } from '../compat/canvas-crash.js';
import type { Drawn } from '../decoder/held-samples.js';
import type { DrawRequest } from './description.js';

type Context = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;

/** What a surface needs of a painter, whatever its kind of canvas. Only one that can have a stand-in must `copy`. */
export type Paints = Pick<Painter, 'colourSpaceFor' | 'clear'> & {
  paint(drawn: Pick<Drawn, 'image'>, request: DrawRequest): void;
  copy?(canvas: HTMLCanvasElement): void;
};

/** Puts what workers have drawn on a 2D canvas, pixel for pixel. */
export class Painter {
  readonly #canvas: HTMLCanvasElement | OffscreenCanvas;
  #context?: Context;
  #colourSpace: PredefinedColorSpace = 'srgb';

  constructor(canvas: HTMLCanvasElement | OffscreenCanvas) {
    this.#canvas = canvas;
    this.clear();
  }

  /**
   * The colour space to draw a picture in. A canvas keeps the one that it starts with, and converting others to it is
   * slow, so it is Display P3 only if the first picture and the screen both have more colours than sRGB.
   */
  colourSpaceFor(hasWideGamut: boolean): PredefinedColorSpace {
    if (!this.#context) {
      const context = this.#contextIn(hasWideGamut && matchMedia('(color-gamut: p3)').matches ? 'display-p3' : 'srgb');
      this.#colourSpace = (context as CanvasRenderingContext2D).getContextAttributes?.().colorSpace ?? 'srgb';
    }
    return this.#colourSpace;
  }

  paint({ image }: Pick<Drawn, 'image'>, { size, colourSpace }: Pick<DrawRequest, 'size' | 'colourSpace'>): void {
    const context = this.#contextIn(colourSpace);
    if (image instanceof Uint8Array) {
      const pixels = new Uint8ClampedArray(image.buffer, 0, image.length);
      this.#resize(...size);
      context.putImageData(new ImageData(pixels, ...size, { colorSpace: colourSpace }), 0, 0);
    } else {
      this.#resize(image.width, image.height);
      context.drawImage(image, 0, 0);
    }
  }

  /** Takes over the picture that another canvas shows. */
  copy(canvas: HTMLCanvasElement): void {
    if (!canvas.width || !canvas.height) return;
    this.#resize(canvas.width, canvas.height);
    this.#context?.drawImage(canvas, 0, 0);
  }

  /** Empties the canvas, which frees its pixels. */
  clear(): void {
    this.#canvas.width = this.#canvas.height = 0;
  }

  #contextIn(colorSpace: PredefinedColorSpace): Context {
    this.#context ??= this.#canvas.getContext('2d', { alpha: false, colorSpace, ...safeCanvasSettings() }) as Context;
    return this.#context;
  }

  /** Setting a canvas's size reallocates it, even if the size is the same. */
  #resize(width: number, height: number): void {
    const canvas = this.#canvas;
    if (canvas.width !== width) canvas.width = width;
    if (canvas.height !== height) canvas.height = height;
  }
}
