import type { VvcDecoderConfig, VvcFrame } from '../decoder/types.js';
import { displaySize } from '../decoder/video-frame-init.js';
import type { Presentation } from '../sequence/types.js';
import { describe } from './colour.js';
import { keepPresenting } from './keep-presenting.js';
import { Painter } from './painter.js';
import { PictureInPicture } from './picture-in-picture.js';
import { Placement } from './placement.js';

/** Goes into the configuration of a decoder whose frames are for a surface. */
export const SURFACE_DECODER_CONFIG: VvcDecoderConfig = { preferVideoFrame: true };

/** A frame that is ready to go on screen. */
export interface PreparedPicture {
  /** Its size in square pixels, the right way up: what `videoWidth` and `videoHeight` report. */
  readonly displayWidth: number;
  readonly displayHeight: number;
  /** Frees a picture that will not be shown after all. */
  close(): void;
}

/** Shows decoded frames in place of a video element's own picture, beneath its controls and subtitles. */
export interface Surface {
  /** Holds the picture, at its size in square pixels. */
  readonly canvas: HTMLCanvasElement;
  /**
   * Shows a frame, and closes it when the next replaces it. `container` is what the container says of the picture,
   * which wins over the stream wherever it is specified.
   */
  draw(frame: VvcFrame, container?: Partial<Presentation>): void;
  /**
   * Takes over a frame and converts it. `container` is what the container says of the picture, which wins over the
   * stream wherever it is specified. Gives undefined if the samples were lost with a worker, or the surface is gone.
   */
  prepare(frame: VvcFrame, container?: Partial<Presentation>): Promise<PreparedPicture | undefined>;
  /** Puts a picture on the canvas at once, and closes it when the next replaces it. */
  show(picture: PreparedPicture): void;
  /** With false, the element shows its own picture, as it must while it plays another codec. */
  setVisible(visible: boolean): void;
  /** Closes the last frame, and leaves the page as it was. */
  destroy(): void;
}

/** Creates the surface of a video element. It starts visible and empty. */
export function createSurface(video: HTMLVideoElement): Surface {
  const canvas = video.ownerDocument.createElement('canvas');
  canvas.setAttribute('aria-hidden', 'true');
  const lifetime = new AbortController();
  const { signal } = lifetime;
  const painter = new Painter(canvas);
  const placement = new Placement(video, canvas, signal);
  let shown: VvcFrame | undefined;
  let repaint = () => {};
  const pictureInPicture = new PictureInPicture(video, canvas, () => repaint(), signal);
  keepPresenting(video, signal);

  // A 2D canvas loses its pixels too when the GPU is reset.
  canvas.addEventListener('contextrestored', () => repaint(), { signal });

  const frames = new WeakMap<PreparedPicture, Parameters<Surface['draw']>>();
  return {
    canvas,
    async prepare(frame, container) {
      const [displayWidth, displayHeight] = displaySize(describe(frame, container));
      const picture = { displayWidth, displayHeight, close: () => frame.close() };
      frames.set(picture, [frame, container]);
      return picture;
    },
    show(picture) {
      this.draw(...frames.get(picture)!);
    },
    draw(frame, container) {
      if (signal.aborted) return frame.close();
      if (shown !== frame) shown?.close();
      shown = frame;
      const description = describe(frame, container);
      repaint = () => painter.paint(frame, description);
      repaint();
      placement.setPictureSize(displaySize(description));
      placement.follow();
    },
    setVisible(visible) {
      if (signal.aborted) return;
      placement.setEnabled(visible);
      pictureInPicture.setEnabled(visible);
    },
    destroy() {
      lifetime.abort();
      painter.clear();
      shown?.close();
      shown = undefined;
    },
  };
}
