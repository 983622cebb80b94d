import type { Paints } from './painter.js';
import type { Picture } from './picture.js';
import type { WorkerPainter } from './worker-painter.js';

/** Both canvases get this many pictures before the worker's takes over, by when the compositor has one of them. */
const OVERLAP_PICTURES = 3;
/** A worker that is this many pictures behind is starved or dead. */
const MAX_BACKLOG = 3;

export interface HandoverParts {
  openWorker(): WorkerPainter;
  /** Puts the worker's canvas on the page, or with undefined the painter's own. */
  place(canvas?: HTMLCanvasElement): void;
  /** Called when the picture on screen can be painted here again, having been with the worker when it was needed. */
  onReturned(): void;
}

/** Passes painting from the page's thread to a worker and back, with a picture on screen all the while. */
export class Handover {
  #worker?: WorkerPainter;
  #picture?: Picture;
  /** Each handover counts in an object of its own, so that late answers do not count for the next. */
  #progress = { painted: 0 };

  constructor(private readonly parts: HandoverParts) {}

  get #standIn(): HTMLCanvasElement | undefined {
    return this.#progress.painted >= OVERLAP_PICTURES ? this.#worker?.canvas : undefined;
  }

  /** Has the worker paint a picture, and paints it here too unless the worker's canvas is on the page. */
  offer(picture: Picture, painter: Paints): void {
    const worker = (this.#worker ??= this.parts.openWorker());
    if (worker.backlog >= MAX_BACKLOG) return this.paintHere(picture, painter);
    this.#picture = picture;
    if (!this.#standIn) picture.paintWith(painter);
    const progress = this.#progress;
    // Those who are told of the picture at once may ask for the canvas, and then its pixels must still be here.
    queueMicrotask(async () => {
      if (progress !== this.#progress) return;
      await picture.lendTo(worker);
      if (progress === this.#progress) {
        if (++progress.painted === OVERLAP_PICTURES) this.parts.place(worker.canvas);
      } else if (picture === this.#picture) {
        this.parts.onReturned();
      }
    });
  }

  /** Paints on the painter's own canvas, and makes that the one on the page. */
  paintHere(picture: Picture, painter: Paints): void {
    const standIn = this.#standIn;
    this.#picture = picture;
    this.#progress = { painted: 0 };
    if (!picture.paintWith(painter) && standIn) painter.copy?.(standIn);
    if (standIn) this.parts.place();
  }
}
