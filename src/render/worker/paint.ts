import { Painter } from '../painter.js';
import type { PaintCommand, PainterReply } from '../worker-painter.js';

/** Refreshes are told of until this long after the last picture. */
const IDLE_MILLISECONDS = 250;

/** The worker's end of a `WorkerPainter`. The first message is its canvas, and each later one's pixels go back. */
export function paintFor(port: MessagePort): void {
  let paintedAt: number | undefined;
  const tellOfRefresh = () => {
    const isLast = performance.now() > paintedAt! + IDLE_MILLISECONDS;
    port.postMessage(isLast satisfies PainterReply);
    if (isLast) paintedAt = undefined;
    else requestAnimationFrame(tellOfRefresh);
  };

  port.onmessage = ({ data: canvas }: MessageEvent<OffscreenCanvas>) => {
    const painter = new Painter(canvas);
    port.onmessage = ({ data }: MessageEvent<PaintCommand>) => {
      painter.paint(data, data);
      port.postMessage(data.image satisfies PainterReply, [data.image.buffer]);
      if (paintedAt === undefined) requestAnimationFrame(tellOfRefresh);
      paintedAt = performance.now();
    };
  };
}
