// vvc-hdr.js, which a page only loads to show PQ or HLG on an HDR screen.

import type { Drawn } from '../../decoder/held-samples.js';
import type { DrawRequest } from '../description.js';
import { type Gpu, sharedGpu } from './gpu.js';

const COLOUR_SPACE = 'display-p3';

/** Puts what workers have drawn on a WebGPU canvas that can be brighter than SDR white. */
export class HdrPainter {
  readonly #canvas: HTMLCanvasElement;
  readonly #context: GPUCanvasContext;
  #gpu!: Gpu;
  #texture?: GPUTexture;

  /** Gives undefined, and leaves the canvas as it is, where the browser has no such canvas. */
  static async open(canvas: HTMLCanvasElement): Promise<HdrPainter | undefined> {
    const gpu = await sharedGpu();
    return gpu && new HdrPainter(canvas, gpu);
  }

  private constructor(canvas: HTMLCanvasElement, gpu: Gpu) {
    this.#canvas = canvas;
    this.#context = canvas.getContext('webgpu')!;
    this.#use(gpu);
  }

  colourSpaceFor(): PredefinedColorSpace {
    return COLOUR_SPACE;
  }

  /** Pixels from the CPU are SDR, whatever was asked for. */
  paint({ image }: Pick<Drawn, 'image'>, { size, isExtended }: DrawRequest): void {
    if (image instanceof Uint8Array) {
      const pixels = new Uint8ClampedArray(image.buffer, 0, image.length);
      this.#draw(new ImageData(pixels, ...size, { colorSpace: COLOUR_SPACE }), false);
    } else {
      this.#draw(image, !!isExtended);
    }
  }

  /** Empties the canvas, which frees its pixels. */
  clear(): void {
    this.#context.unconfigure();
    this.#canvas.width = this.#canvas.height = 0;
    this.#texture?.destroy();
    this.#texture = undefined;
  }

  #use(gpu: Gpu): void {
    this.#gpu = gpu;
    this.#texture = undefined;
    // A canvas with no pixels cannot be configured.
    this.#canvas.width ||= 1;
    this.#canvas.height ||= 1;
    this.#context.configure(gpu.configuration);
    void HdrPainter.#restoreAfterLoss(new WeakRef(this), gpu.device);
  }

  /**
   * The device outlives painters, so this holds only a weak reference. It fires a 2D canvas's event to ask for a
   * repaint.
   */
  static async #restoreAfterLoss(reference: WeakRef<HdrPainter>, device: GPUDevice): Promise<void> {
    await device.lost;
    const gpu = reference.deref() && (await sharedGpu().catch(() => undefined));
    const painter = reference.deref();
    if (!gpu || !painter) return;
    painter.#use(gpu);
    painter.#canvas.dispatchEvent(new Event('contextrestored'));
  }

  #draw(source: ImageBitmap | ImageData, isExtended: boolean): void {
    const canvas = this.#canvas;
    const { device, pipelines } = this.#gpu;
    const { width } = source;
    const height = isExtended ? source.height / 2 : source.height;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });

    const texture = this.#textureFor(source, device);
    try {
      device.queue.copyExternalImageToTexture({ source }, { texture, colorSpace: COLOUR_SPACE }, [
        width,
        source.height,
      ]);
    } catch {
      // Chromium throws once the GPU has been reset, and says only later that the device is lost.
      return;
    }
    const pipeline = isExtended ? pipelines.extended : pipelines.plain;
    const entries = [{ binding: 0, resource: texture.createView() }];
    const view = this.#context.getCurrentTexture().createView();
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.draw(3);
    pass.end();
    device.queue.submit([encoder.finish()]);
  }

  #textureFor({ width, height }: ImageBitmap | ImageData, device: GPUDevice): GPUTexture {
    if (this.#texture?.width === width && this.#texture.height === height) return this.#texture;
    this.#texture?.destroy();
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST | GPUTextureUsage.RENDER_ATTACHMENT;
    return (this.#texture = device.createTexture({ size: [width, height], format: 'rgba8unorm', usage }));
  }
}
