import { Painter } from '../painter.js';
import type { PaintCommand } from '../worker-painter.js';

/** The worker's end of a `WorkerPainter`. The first message is its canvas, and each later one's pixels go back. */
export function paintFor(port: MessagePort): void {
  port.onmessage = ({ data: canvas }: MessageEvent<OffscreenCanvas>) => {
    const painter = new Painter(canvas);
    port.onmessage = ({ data }: MessageEvent<PaintCommand>) => {
      painter.paint(data, data);
      port.postMessage(data.image, [data.image.buffer]);
    };
  };
}
