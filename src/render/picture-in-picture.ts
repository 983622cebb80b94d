import { claimPictureInPicture } from '../compat/picture-in-picture-element.js';

/** A window stays open when its source ends, and closes if the element has no new one after this long. */
const PATIENCE_MILLISECONDS = 5000;

/** What a window is to show. */
export interface WindowContent {
  canvas: HTMLCanvasElement;
  /** Draws the picture again, as a captured canvas only sends changes. */
  repaint(): void;
}

const windows = new WeakMap<HTMLVideoElement, PictureInPicture>();

/**
 * A picture-in-picture window would show the video element's placeholder. So once one opens, whoever asked for it,
 * it is handed to a hidden element that plays the canvas. To the page, the window still belongs to its own element.
 */
export class PictureInPicture {
  #content?: WindowContent;
  /** Set from the start of a handover until the window closes or is handed back. */
  #session?: { lifetime: AbortController; standIn: HTMLVideoElement; hasWindow: boolean };
  #timer?: ReturnType<typeof setTimeout>;
  /** Set while the window is handed back to its element. The page must not see it enter again. */
  #isReturning = false;

  static of(video: HTMLVideoElement): PictureInPicture {
    return windows.get(video) ?? windows.set(video, new PictureInPicture(video)).get(video)!;
  }

  private constructor(private readonly video: HTMLVideoElement) {
    video.addEventListener('enterpictureinpicture', (event) => this.#onEnter(event), true);
    video.addEventListener('leavepictureinpicture', (event) => this.#onLeave(event), true);
    video.addEventListener('loadedmetadata', () => this.#content || this.#handBack());
  }

  get isOpen(): boolean {
    return !!this.#session;
  }

  /** Says what a window is to show. Without content it is the element's own picture, once that has one. */
  show(content?: WindowContent): void {
    if (content === this.#content) return;
    this.#content = content;
    clearTimeout(this.#timer);
    if (content) this.#takeOver();
    // The element may be about to lose its source.
    else if (this.#session) this.#timer = setTimeout(() => this.#handBackWhenAble());
  }

  #takeOver(): void {
    const root = this.video.getRootNode() as Partial<DocumentOrShadowRoot>;
    if (!this.#content || !(this.#session || root.pictureInPictureElement === this.video)) return;
    const { standIn } = (this.#session ??= this.#open());
    const old = standIn.srcObject as MediaStream | null;
    standIn.srcObject = this.#content.canvas.captureStream();
    old?.getTracks().forEach((track) => track.stop());
    // `autoplay` would wait for the element to be in view, which it never is.
    standIn.play().catch(() => {});
    this.#content.repaint();
  }

  #open() {
    const { video } = this;
    const standIn = Object.assign(video.ownerDocument.createElement('video'), { muted: true });
    const session = { lifetime: new AbortController(), standIn, hasWindow: false };
    const { signal } = session.lifetime;
    const on = (target: EventTarget, type: string, listener: () => void) =>
      target.addEventListener(type, listener, { signal });
    signal.addEventListener('abort', () =>
      (standIn.srcObject as MediaStream).getTracks().forEach((track) => track.stop()),
    );
    on(standIn, 'loadedmetadata', () => {
      if (session.hasWindow) return;
      // This needs no user gesture, as the document already has a window.
      session.hasWindow = true;
      standIn.requestPictureInPicture().then(
        () => signal.aborted || claimPictureInPicture(video, signal),
        () => signal.aborted || this.#end(),
      );
    });
    on(standIn, 'leavepictureinpicture', () => (this.#end(), this.#announceLeave()));
    // The window's own button acts on the stand-in.
    on(standIn, 'pause', () => video.pause());
    on(standIn, 'play', () => standIn.played.length > 0 && video.play().catch(() => {}));
    on(video, 'play', () => standIn.play().catch(() => {}));
    return session;
  }

  #handBack(): void {
    const { video } = this;
    const hasWindow = this.#session?.hasWindow;
    this.#end();
    if (!hasWindow) return;
    this.#isReturning = true;
    video
      .requestPictureInPicture()
      .catch(() => video.ownerDocument.exitPictureInPicture().then(() => this.#announceLeave()))
      .catch(() => {})
      .finally(() => (this.#isReturning = false));
  }

  #handBackWhenAble(): void {
    const { video } = this;
    if (video.readyState) return this.#handBack();
    const closeIfEmpty = () => video.networkState === video.NETWORK_LOADING || this.#handBack();
    this.#timer = setTimeout(closeIfEmpty, PATIENCE_MILLISECONDS);
  }

  #onEnter(event: Event): void {
    if (this.#isReturning) event.stopImmediatePropagation();
    else if (!this.#session) this.#takeOver();
  }

  #onLeave(event: Event): void {
    if (this.#session?.hasWindow) event.stopImmediatePropagation();
    else this.#end();
  }

  #announceLeave(): void {
    this.video.dispatchEvent(new Event('leavepictureinpicture', { bubbles: true }));
  }

  #end(): void {
    this.#session?.lifetime.abort();
    this.#session = undefined;
  }
}
