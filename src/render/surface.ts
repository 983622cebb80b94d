import { hasGpu } from '../compat/has-gpu.js';
import { keepPresenting } from '../compat/keep-presenting.js';
import { compositesWorkerCanvas } from '../compat/worker-canvas.js';
import type { HeldFrame, PlaybackConfig } from '../decoder/held-samples.js';
import type { VvcFrame } from '../decoder/types.js';
import type { ContainerPresentation } from '../sequence/container-presentation.js';
import { describe, hasWideGamut } from './description.js';
import { Handover } from './handover.js';
import { openHdrPainter, wantsHdr } from './hdr-output.js';
import { Painter, type Paints } from './painter.js';
import { Picture } from './picture.js';
import { PictureInPicture } from './picture-in-picture.js';
import { Placement } from './placement.js';
import { Refreshes } from './refreshes.js';
import { sizeOnScreen } from './screen-size.js';
import { WorkerPainter } from './worker-painter.js';

/** Goes into the configuration of a decoder whose frames are for a surface. */
export const SURFACE_DECODER_CONFIG: PlaybackConfig = { holdsSamples: true };

/** A smaller picture is cheap enough to paint on the page's thread, and not worth another worker. */
const MIN_PIXELS_TO_HAND_OVER = 500_000;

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
  /**
   * Holds the picture, in square pixels and the right way up. While playing, it may be no larger than on screen, and a
   * worker's canvas may stand in for it.
   */
  readonly canvas: HTMLCanvasElement;
  /**
   * Takes over a frame and has it drawn. `container` is what the container says of the picture, which wins over the
   * stream wherever it is specified. Gives undefined if the samples were lost with a worker, or the surface is gone.
   */
  prepare(frame: VvcFrame, container?: Partial<ContainerPresentation>): Promise<PreparedPicture | undefined>;
  /** Puts a picture on the canvas at once, and closes it when the next replaces it. */
  show(picture: PreparedPicture): void;
  /** Calls one listener at each refresh of the screen, until the function that it returns is called. */
  watchRefreshes(listener: () => void): () => void;
  /** From now on, nothing stands in for `canvas`, for a page whose script reads it. */
  keepCurrent(): void;
  /** The same, and it has the picture's full size even while playing. */
  keepFullSize(): void;
  /** With false, the element shows its own picture, as it must while it plays another codec. */
  setVisible(visible: boolean): void;
  /** Closes the last frame, and leaves the page as it was. */
  destroy(): void;
}

/** Creates the surface of a video element. It starts visible and empty. `baseUrl` is the folder of the side files. */
export function createSurface(video: HTMLVideoElement, baseUrl?: string | URL): Surface {
  const canvas = video.ownerDocument.createElement('canvas');
  canvas.setAttribute('aria-hidden', 'true');
  const lifetime = new AbortController();
  const { signal } = lifetime;
  let painter: Paints = new Painter(canvas);
  let isHdr = false;
  let opening: Promise<void> | undefined;
  let shown: Picture | undefined;
  let keepsCurrent = !compositesWorkerCanvas();
  let keepsFullSize = false;
  let triesGpu = false;
  void hasGpu().then((found) => (triesGpu = found));

  const repaint = () => shown && handover.paintHere(shown, painter);
  const settle = () => (repaint(), sharpen());
  const refreshes = new Refreshes();
  const handover = new Handover({
    openWorker: () => new WorkerPainter(video.ownerDocument, baseUrl, refreshes, signal),
    place: (standIn = canvas) => placement.setCanvas(standIn),
    onReturned: settle,
  });
  const placement = new Placement(video, canvas, sharpen, signal);
  const pictureInPicture = new PictureInPicture(video, canvas, repaint, signal);
  keepPresenting(video, signal);
  video.addEventListener('pause', settle, { signal });
  // A 2D canvas loses its pixels too when the GPU is reset.
  canvas.addEventListener('contextrestored', repaint, { signal });

  /** In steady play, large pictures are left to a worker. A paused one must be on screen by the time of `seeked`. */
  function paint(picture: Picture): void {
    const isSteady = !video.paused && !video.seeking && !pictureInPicture.isOpen;
    const handsOver = !keepsCurrent && !isHdr && isSteady && picture.pixelsToCopy >= MIN_PIXELS_TO_HAND_OVER;
    if (handsOver) handover.offer(picture, painter);
    else repaint();
  }

  function keepCurrent(): void {
    if (!keepsCurrent) repaint();
    keepsCurrent = true;
  }

  function sizeFor({ fullSize }: Picture) {
    const needsAll = video.paused || keepsFullSize || pictureInPicture.isOpen;
    return needsAll ? fullSize : sizeOnScreen(fullSize, placement.viewport);
  }

  /** A canvas keeps the kind of context that it starts with, so the first picture decides. */
  async function open({ description }: Picture): Promise<void> {
    const hdrPainter = wantsHdr(description) && (await openHdrPainter(canvas, baseUrl));
    if (hdrPainter) [painter, isHdr] = [hdrPainter, true];
  }

  function draw(picture: Picture): Promise<boolean> {
    const { description } = picture;
    const colourSpace = painter.colourSpaceFor(hasWideGamut(description));
    const isExtended = isHdr && wantsHdr(description);
    return picture.draw({ description, size: sizeFor(picture), colourSpace, triesGpu, isExtended });
  }

  /** Draws the picture on screen again if it has become too small, as after a pause or in full screen. */
  function sharpen(): void {
    if (!shown?.wouldGainFrom(sizeFor(shown))) return;
    void draw(shown).then((isDrawn) => {
      if (isDrawn) settle();
    });
  }

  return {
    canvas,
    async prepare(frame, container) {
      const picture = new Picture(frame as HeldFrame, describe(frame, container));
      // The element may take its size from the first picture, and only then can it be measured.
      if (!shown && !signal.aborted) placement.setPictureSize(picture.fullSize);
      if (!signal.aborted) await (opening ??= open(picture));
      if (!signal.aborted && (await draw(picture)) && !signal.aborted) return picture;
      picture.close();
    },
    show(picture) {
      if (signal.aborted) return picture.close();
      if (shown !== picture) shown?.close();
      shown = picture as Picture;
      paint(shown);
      placement.setPictureSize(shown.fullSize);
      placement.followIfMoved();
      if (video.paused) sharpen();
    },
    watchRefreshes: (listener) => refreshes.watch(listener),
    keepCurrent,
    keepFullSize() {
      keepCurrent();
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
