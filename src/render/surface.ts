import { hasGpu } from '../compat/has-gpu.js';
import { keepFromBrowser } from '../compat/keep-from-browser.js';
import { keepPresenting } from '../compat/keep-presenting.js';
import { standInForFullScreen } from '../compat/phone-full-screen.js';
import { compositesWorkerCanvas } from '../compat/worker-canvas.js';
import { fullSize, hasWideGamut, isHdr, type ShownDescription } from './description.js';
import { hasHdrScreen, openHdrPainter, watchHdrScreen } from './hdr-output.js';
import { Painter, type Paints } from './painter.js';
import { PictureInPicture, type WindowContent } from './picture-in-picture.js';
import { Placement } from './placement/placement.js';
import type { FromEasel, Loan, PictureMessage, ToEasel, View } from './protocol.js';

export interface SurfaceOptions {
  /**
   * Gets the picture, in square pixels and the right way up. While playing, it may be no larger than on screen, and the
   * easel's canvas may stand in for it.
   */
  canvas: HTMLCanvasElement;
  /** Sends a message to the easel. */
  send(message: ToEasel): void;
  /** See `View`. */
  isWatched(): boolean;
  /** Whether a script must get every picture. Playback can only wait for that if the page does the painting. */
  owesEveryPicture?(): boolean;
  /** The folder of the side files. */
  baseUrl?: string | URL;
  /** Aborting it removes the surface, and leaves the page as it was. */
  signal: AbortSignal;
}

/**
 * The page's half of rendering. It shows what an `Easel` gives it in place of a video element's own picture, beneath
 * its controls and subtitles. It starts visible and empty.
 */
export class Surface {
  /** Whether a script has asked for the canvas or read the picture. */
  isRead = false;
  /** For a report: that of the first picture, with the size of the latest. */
  format?: Pick<ShownDescription, 'width' | 'height' | 'bitDepth' | 'chromaFormat'>;
  readonly #video: HTMLVideoElement;
  readonly #options: SurfaceOptions;
  readonly #placement?: Placement;
  readonly #pictureInPicture?: PictureInPicture;
  readonly #windowContent: WindowContent;
  #painter: Paints;
  #colourSpace?: PredefinedColorSpace;
  #isHdr = false;
  #triesGpu = false;
  #keepsFullSize = false;
  #standIn?: HTMLCanvasElement;
  #showsStandIn = false;
  /** Of the latest picture, if it came with an image. */
  #loan?: Loan;
  #sentView = '';

  constructor(video: HTMLVideoElement, options: SurfaceOptions) {
    const { canvas, signal } = options;
    this.#video = video;
    this.#options = options;
    this.#painter = new Painter(canvas);
    this.#placement = new Placement(video, canvas, () => this.#sendView(), signal);
    this.#pictureInPicture = PictureInPicture.of(video);
    this.#windowContent = { canvas, repaint: () => (this.#paintHere(), this.#sendView()) };
    this.#pictureInPicture.show(this.#windowContent);
    keepFromBrowser(video, signal);
    // A captured canvas only sends changes.
    standInForFullScreen(video, () => (queueMicrotask(this.#windowContent.repaint), canvas.captureStream()), signal);
    keepPresenting(video, signal);
    void hasGpu().then((found) => ((this.#triesGpu = found), this.#sendView()));
    // A 2D canvas loses its pixels too when the GPU is reset.
    canvas.addEventListener('contextrestored', () => this.#showsStandIn || this.#paintHere(), { signal });
    signal.addEventListener('abort', () => (this.#pictureInPicture!.show(), this.#keep(), this.#painter.clear()));
  }

  /** Whether the picture is in a picture-in-picture window. */
  get isInWindow(): boolean {
    return !!this.#pictureInPicture?.isOpen;
  }

  /** In steady play, painting is left to the easel. A paused picture must be on screen by the time of `seeked`. */
  get #paintsOnPage(): boolean {
    const { paused, seeking } = this.#video;
    const isForScript = this.isRead || this.#options.owesEveryPicture?.();
    return paused || seeking || isForScript || this.isInWindow || this.#isHdr || !compositesWorkerCanvas();
  }

  /** For a report. */
  get drawing() {
    const painter = this.#showsStandIn ? ('worker' as const) : ('page' as const);
    return { painter, usesGpu: this.#triesGpu, isHdr: this.#isHdr, colourSpace: this.#colourSpace };
  }

  receive(message: FromEasel<unknown>): void {
    if (message.type === 'first') void this.#open(message.description);
    else this.#show(message);
  }

  /** Catches up with the element's state. `isOurs` is false while it plays another codec, and shows its own picture. */
  follow(isOurs: boolean): void {
    if (this.#options.signal.aborted) return;
    this.#placement!.setEnabled(isOurs);
    this.#pictureInPicture!.show(isOurs ? this.#windowContent : undefined);
    this.#sendView();
  }

  /**
   * Stops using the stand-in, so that the canvas is always current. With `atFullSize`, it is full size even while
   * playing.
   */
  keepCurrent(atFullSize = false): void {
    if (this.isRead && (this.#keepsFullSize || !atFullSize)) return;
    this.isRead = true;
    this.#keepsFullSize ||= atFullSize;
    if (this.#showsStandIn) this.#paintHere();
    this.#sendView();
  }

  /** A canvas keeps the kind of context that it starts with, so the first picture decides. */
  async #open(description: ShownDescription): Promise<void> {
    const { canvas, baseUrl } = this.#options;
    const { width, height, bitDepth, chromaFormat } = description;
    this.format = { width, height, bitDepth, chromaFormat };
    // The element may take its size from the first picture, and only then can it be measured.
    this.#placement!.setPictureSize(fullSize(description));
    const hdrPainter = isHdr(description) && hasHdrScreen() && (await openHdrPainter(canvas, baseUrl));
    if (hdrPainter) [this.#painter, this.#isHdr] = [hdrPainter, true];
    if (hdrPainter) watchHdrScreen(() => this.#sendView(), this.#options.signal);
    this.#colourSpace = this.#painter.colourSpaceFor(hasWideGamut(description));
    this.#sendView();
  }

  #show({ loan, isOnStandIn, fullSize }: PictureMessage<unknown>): void {
    this.#keep(loan);
    this.format = { ...this.format!, width: fullSize[0], height: fullSize[1] };
    if (isOnStandIn && !this.isRead && !this.isInWindow) this.#place(true);
    else if (loan) this.#paintHere();
    this.#placement!.setPictureSize(fullSize);
    this.#placement!.followIfMoved();
  }

  /** Keeps a new loan, and returns the previous one to the easel. */
  #keep(loan?: Loan): void {
    const old = this.#loan;
    this.#loan = loan;
    if (!old) return;
    const { id, image } = old;
    if (!(image instanceof Uint8Array)) image.close();
    this.#options.send({ type: 'return', id, pixels: image instanceof Uint8Array ? image : undefined });
  }

  /** Paints the latest picture on the page's own canvas, and makes that the one on the page. */
  #paintHere(): void {
    if (this.#loan) this.#painter.paint(this.#loan, this.#loan.request);
    else if (this.#showsStandIn) this.#painter.copy?.(this.#standIn!);
    this.#place(false);
  }

  #place(showsStandIn: boolean): void {
    if (showsStandIn === this.#showsStandIn) return;
    this.#showsStandIn = showsStandIn;
    this.#placement!.setCanvas(showsStandIn ? this.#standIn! : this.#options.canvas);
  }

  #sendView(): void {
    const { send, isWatched, signal } = this.#options;
    // Its parts call this while they are being made.
    if (!this.#pictureInPicture || signal.aborted) return;
    const view: View = {
      viewport: this.#placement!.viewport,
      colourSpace: this.#colourSpace,
      showsHdr: this.#isHdr && hasHdrScreen(),
      triesGpu: this.#triesGpu,
      needsFullSize: this.#video.paused || this.#keepsFullSize || this.isInWindow,
      paintsOnPage: this.#paintsOnPage,
      isWatched: isWatched(),
    };
    if (!view.paintsOnPage && view.colourSpace && !this.#standIn) {
      this.#standIn = this.#video.ownerDocument.createElement('canvas');
      send({ type: 'stand-in', canvas: this.#standIn.transferControlToOffscreen() });
    }
    const json = JSON.stringify(view);
    if (json !== this.#sentView) send({ type: 'view', view });
    this.#sentView = json;
  }
}
