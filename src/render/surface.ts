import { hasGpu } from '../compat/has-gpu.js';
import { keepPresenting } from '../compat/keep-presenting.js';
import type { HeldFrame, PlaybackConfig } from '../decoder/held-samples.js';
import type { VvcFrame } from '../decoder/types.js';
import type { Presentation } from '../sequence/types.js';
import { describe, hasWideGamut } from './description.js';
import { Painter } from './painter.js';
import { Picture } from './picture.js';
import { PictureInPicture } from './picture-in-picture.js';
import { Placement } from './placement.js';
import { sizeOnScreen } from './screen-size.js';

/** Goes into the configuration of a decoder whose frames are for a surface. */
export const SURFACE_DECODER_CONFIG: PlaybackConfig = { holdsSamples: true };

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
  /** Holds the picture, in square pixels and the right way up. While playing, it may be no larger than on screen. */
  readonly canvas: HTMLCanvasElement;
  /**
   * Takes over a frame and has it drawn. `container` is what the container says of the picture, which wins over the
   * stream wherever it is specified. Gives undefined if the samples were lost with a worker, or the surface is gone.
   */
  prepare(frame: VvcFrame, container?: Partial<Presentation>): Promise<PreparedPicture | undefined>;
  /** Puts a picture on the canvas at once, and closes it when the next replaces it. */
  show(picture: PreparedPicture): void;
  /** From now on, draws at full size even while playing, for a page whose script reads the picture. */
  keepFullSize(): void;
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
  let shown: Picture | undefined;
  let keepsFullSize = false;
  let triesGpu = false;
  void hasGpu().then((found) => (triesGpu = found));

  const repaint = () => shown?.paintWith(painter);
  const placement = new Placement(video, canvas, sharpen, signal);
  const pictureInPicture = new PictureInPicture(video, canvas, repaint, signal);
  keepPresenting(video, signal);
  video.addEventListener('pause', sharpen, { signal });
  // A 2D canvas loses its pixels too when the GPU is reset.
  canvas.addEventListener('contextrestored', repaint, { signal });

  function sizeFor({ fullSize }: Picture) {
    const needsAll = video.paused || keepsFullSize || pictureInPicture.isOpen;
    return needsAll ? fullSize : sizeOnScreen(fullSize, placement.viewport);
  }

  function draw(picture: Picture): Promise<boolean> {
    const { description } = picture;
    const colourSpace = painter.colourSpaceFor(hasWideGamut(description));
    return picture.draw({ description, size: sizeFor(picture), colourSpace, triesGpu });
  }

  /** Draws the picture on screen again if it has become too small, as after a pause or in full screen. */
  function sharpen(): void {
    if (!shown?.wouldGainFrom(sizeFor(shown))) return;
    void draw(shown).then((isDrawn) => {
      if (!isDrawn) return;
      repaint();
      sharpen();
    });
  }

  return {
    canvas,
    async prepare(frame, container) {
      const picture = new Picture(frame as HeldFrame, describe(frame, container));
      // The element may take its size from the first picture, and only then can it be measured.
      if (!shown && !signal.aborted) placement.setPictureSize(picture.fullSize);
      if (!signal.aborted && (await draw(picture)) && !signal.aborted) return picture;
      picture.close();
    },
    show(picture) {
      if (signal.aborted) return picture.close();
      if (shown !== picture) shown?.close();
      shown = picture as Picture;
      repaint();
      placement.setPictureSize(shown.fullSize);
      placement.followIfMoved();
      if (video.paused) sharpen();
    },
    keepFullSize() {
      keepsFullSize = true;
      sharpen();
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
