import { openWorker } from '../decoder/workers/open-worker.js';
import { workerUrl } from '../side-files.js';
import type { DrawRequest } from './description.js';
import type { Refreshes } from './refreshes.js';

type Pixels = Uint8Array<ArrayBuffer>;

export interface PaintCommand extends Pick<DrawRequest, 'size' | 'colourSpace'> {
  image: Pixels;
}

/** Pixels that are painted, or word of a refresh of the screen: true if it is the last until more are painted. */
export type PainterReply = Pixels | boolean;

/** Paints on a canvas that a worker controls. It is a worker of its own, since one that decodes would be late. */
export class WorkerPainter {
  readonly canvas: HTMLCanvasElement;
  readonly #waiting: ((pixels: Pixels) => void)[] = [];
  #port?: MessagePort;

  /** The worker lives until `signal` aborts. If it cannot start, this is never ready. */
  constructor(
    page: Document,
    baseUrl: string | URL | undefined,
    private readonly refreshes: Refreshes,
    signal: AbortSignal,
  ) {
    this.canvas = page.createElement('canvas');
    openWorker(workerUrl(baseUrl), signal).then(
      (worker) => this.#connect(worker, signal),
      () => {},
    );
  }

  /** How many pictures the worker has yet to paint; Infinity until it is ready. */
  get backlog(): number {
    return this.#port ? this.#waiting.length : Infinity;
  }

  /** Takes the pixels away, and gives them back once they are painted. */
  paint(image: Pixels, { size, colourSpace }: DrawRequest): Promise<Pixels> {
    this.#port!.postMessage({ image, size, colourSpace } satisfies PaintCommand, [image.buffer]);
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  #connect(worker: Worker, signal: AbortSignal): void {
    const { port1, port2 } = new MessageChannel();
    const offscreen = this.canvas.transferControlToOffscreen();
    worker.postMessage([], [port2]);
    port1.postMessage(offscreen, [offscreen]);
    port1.onmessage = ({ data }: MessageEvent<PainterReply>) =>
      typeof data === 'boolean' ? this.refreshes.hear(data) : this.#waiting.shift()!(data);
    signal.addEventListener('abort', () => port1.close());
    this.#port = port1;
  }
}
