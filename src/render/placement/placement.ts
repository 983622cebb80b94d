import { CanvasBox } from './canvas-box.js';
import type { Size } from '../description.js';
import { watchPoster } from './poster.js';
import { type Viewport, viewportOf } from '../screen-size.js';
import { VideoOverrides } from './video-overrides.js';

/** The size of a video element that has no picture. */
const DEFAULT_SIZE = [300, 150] as const;
/** Renditions of one programme differ in shape by less than this. */
const SHAPE_TOLERANCE = 0.02;
/** No observer reports a box that has merely moved, or a rule that has begun to match. */
const POLL_MILLISECONDS = 500;

/** Decides when the canvas stands in for a video element's picture, and notices when it has to follow. */
export class Placement {
  /** Where the picture goes, as last measured. Undefined while the canvas is not on the page. */
  viewport?: Viewport;
  readonly #video: HTMLVideoElement;
  readonly #box: CanvasBox;
  readonly #overrides: VideoOverrides;
  readonly #showsPoster: () => boolean;
  readonly #onMeasured: () => void;
  readonly #signal: AbortSignal;
  #size: Size = DEFAULT_SIZE;
  #isEnabled = true;
  #isShown = false;
  #timer?: ReturnType<typeof setTimeout>;
  #animationFrame = 0;

  /** Runs until `signal` aborts, and then leaves the page as it was. `onMeasured` follows each update of `viewport`. */
  constructor(video: HTMLVideoElement, canvas: HTMLCanvasElement, onMeasured: () => void, signal: AbortSignal) {
    this.#video = video;
    this.#onMeasured = onMeasured;
    this.#signal = signal;
    this.#box = new CanvasBox(video, canvas);
    this.#overrides = new VideoOverrides(video);
    this.#showsPoster = watchPoster(video, this.#refresh, signal);

    // Refreshing may resize the video, which its observer must not do.
    const resizes = new ResizeObserver(() =>
      this.#isShown && video.isConnected ? this.follow() : this.#refreshSoon(),
    );
    resizes.observe(video);
    const mutations = new MutationObserver(this.#refresh);
    mutations.observe(video, { attributeFilter: ['style', 'class', 'poster', 'hidden', 'slot', 'controls'] });
    for (const type of ['fullscreenchange', 'loadedmetadata']) video.addEventListener(type, this.#refresh, { signal });
    for (const type of ['transitionrun', 'animationstart']) video.addEventListener(type, this.follow, { signal });
    addEventListener('resize', this.follow, { signal });
    addEventListener('scroll', () => this.followIfMoved(), { signal, capture: true });
    signal.addEventListener('abort', () => {
      resizes.disconnect();
      mutations.disconnect();
      this.#refresh();
    });
    this.#refresh();
  }

  /** While disabled, the element shows its own picture. */
  setEnabled(isEnabled: boolean): void {
    if (isEnabled === this.#isEnabled) return;
    this.#isEnabled = isEnabled;
    this.#refresh();
  }

  /** From now on it is this canvas that stands in. */
  setCanvas(canvas: HTMLCanvasElement): void {
    this.#box.replace(canvas);
  }

  /** Sizes the element as a picture would. It keeps its size for others of the same shape, so that it does not jump. */
  setPictureSize(size: Size): void {
    const [width, height] = this.#size;
    const isSameShape = Math.abs((size[0] * height) / (size[1] * width) - 1) < SHAPE_TOLERANCE;
    if (isSameShape && this.#size !== DEFAULT_SIZE) return;
    this.#size = size;
    this.#refresh();
  }

  /** Cheap enough for every frame. Changes of style alone are left to the observers and the poll. */
  followIfMoved(): void {
    if (this.#isShown && !this.#box.isAligned) this.follow();
  }

  /** Catches up with the element's box, and stays with it frame by frame for as long as it moves. */
  readonly follow = (): void => {
    cancelAnimationFrame(this.#animationFrame);
    this.viewport = undefined;
    if (!this.#isShown || !this.#video.isConnected) return;
    const hasChanged = this.#box.follow(this.#overrides.pageStyle);
    const isAnimated = this.#video.getAnimations().some(({ playState }) => playState === 'running');
    if (hasChanged || isAnimated) this.#animationFrame = requestAnimationFrame(this.follow);
    this.viewport = viewportOf(this.#video);
    this.#onMeasured();
  };

  readonly #refresh = (): void => {
    clearTimeout(this.#timer);
    const isActive = this.#isEnabled && this.#video.isConnected && !this.#signal.aborted;
    this.#isShown = isActive && !this.#showsPoster();
    if (isActive) {
      this.#overrides.apply(this.#size, this.#isShown ? () => (this.#box.mount(), this.#box.liftsVideo) : undefined);
      this.#timer = setTimeout(this.#poll, POLL_MILLISECONDS);
    } else {
      this.#overrides.lift();
    }
    if (!this.#isShown) this.#box.remove();
    this.follow();
  };

  /** A page may have many players, and those that are far from the window can wait. */
  readonly #poll = (): void => {
    const { top, bottom } = this.#video.getBoundingClientRect();
    const isFar = bottom < -innerHeight / 2 || top > 1.5 * innerHeight;
    if (isFar) this.#timer = setTimeout(this.#poll, POLL_MILLISECONDS);
    else this.#refresh();
  };

  #refreshSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(this.#refresh);
  }
}
