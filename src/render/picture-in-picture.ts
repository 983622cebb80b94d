import { claimPictureInPicture } from '../compat/picture-in-picture-element.js';

/**
 * A picture-in-picture window would show the video element's placeholder. So once one opens, whoever asked for it,
 * it is handed to a hidden element that plays the canvas. To the page, the window still belongs to its own element.
 */
export class PictureInPicture {
  readonly #video: HTMLVideoElement;
  readonly #canvas: HTMLCanvasElement;
  readonly #repaint: () => void;
  #isEnabled = true;
  /** Set from the start of a handover until the window closes or is handed back. */
  #session?: AbortController;
  #standIn?: HTMLVideoElement;

  /** Runs until `signal` aborts. `repaint` draws the picture again, as a captured canvas only sends changes. */
  constructor(video: HTMLVideoElement, canvas: HTMLCanvasElement, repaint: () => void, signal: AbortSignal) {
    this.#video = video;
    this.#canvas = canvas;
    this.#repaint = repaint;
    const options = { signal, capture: true };
    video.addEventListener('enterpictureinpicture', () => this.#takeOver(), options);
    video.addEventListener('leavepictureinpicture', (event) => this.#onLeave(event), options);
    signal.addEventListener('abort', () => this.setEnabled(false));
    this.setEnabled(true);
  }

  get isOpen(): boolean {
    return !!this.#session;
  }

  /** While disabled, the element's own picture is the right one. */
  setEnabled(isEnabled: boolean): void {
    this.#isEnabled = isEnabled;
    const root = this.#video.getRootNode() as Partial<DocumentOrShadowRoot>;
    if (isEnabled && root.pictureInPictureElement === this.#video) this.#takeOver();
    if (isEnabled || !this.#session) return;
    const wasHandedOver = this.#standIn !== undefined;
    const { ownerDocument } = this.#video;
    this.#end();
    if (!wasHandedOver) return;
    this.#video
      .requestPictureInPicture()
      .catch(() => ownerDocument.exitPictureInPicture().then(() => this.#announceLeave()))
      .catch(() => {});
  }

  #takeOver(): void {
    if (!this.#isEnabled || this.#session) return;
    const video = this.#video;
    const { signal } = (this.#session = new AbortController());
    const standIn = video.ownerDocument.createElement('video');
    const stream = this.#canvas.captureStream();
    signal.addEventListener('abort', () => stream.getTracks().forEach((track) => track.stop()));
    Object.assign(standIn, { muted: true, autoplay: true, srcObject: stream });
    this.#repaint();

    const on = (target: EventTarget, type: string, listener: () => void) =>
      target.addEventListener(type, listener, { signal });
    on(standIn, 'loadedmetadata', () => {
      // This needs no user gesture, as the document already has a window.
      this.#standIn = standIn;
      standIn.requestPictureInPicture().then(
        () => signal.aborted || claimPictureInPicture(video, signal),
        () => signal.aborted || this.#end(),
      );
    });
    on(standIn, 'leavepictureinpicture', () => {
      this.#end();
      this.#announceLeave();
    });
    // The window's own button acts on the stand-in.
    on(standIn, 'pause', () => video.pause());
    on(standIn, 'play', () => standIn.played.length > 0 && video.play().catch(() => {}));
    on(video, 'play', () => standIn.play().catch(() => {}));
  }

  #onLeave(event: Event): void {
    if (this.#standIn) event.stopImmediatePropagation();
    else this.#end();
  }

  #announceLeave(): void {
    this.#video.dispatchEvent(new Event('leavepictureinpicture', { bubbles: true }));
  }

  #end(): void {
    this.#session?.abort();
    this.#session = this.#standIn = undefined;
  }
}
