import { layerLike } from '../../compat/video-layer.js';
import { Aligner, areAligned } from './align.js';
import { berthsOf, HOLDER_TAG, type Berth } from './berths.js';
import { hasZIndex, isLayered, isOutOfFlow } from './boxes.js';
import { isMoored, moor, unmoor } from './mooring.js';

/** With these, the browser lays out and paints the canvas's picture just as it would the video's. */
const MIRRORED = `width height box-sizing padding border-width border-style border-radius
  overflow overflow-clip-margin object-fit image-rendering
  transform transform-origin translate rotate scale backface-visibility
  opacity filter clip-path mask mix-blend-mode visibility`.split(/\s+/);

/** These would keep a fixed box inside an ancestor, or change how it looks. */
const WITHOUT_EFFECTS = 'transform translate rotate scale filter backdrop-filter perspective contain clip-path mask'
  .split(' ')
  .map((name) => [name, 'none'])
  .concat([
    ['will-change', 'auto'],
    ['opacity', '1'],
    ['transition', 'none'],
  ]);

/** `all` shuts out the page's own rules. */
const shutIn = (declarations: string[]) =>
  ['all:initial', 'direction:ltr', 'pointer-events:none', ...declarations].map((text) => `${text}!important`).join(';');

const zoomOf = (element: Element) => element.currentCSSZoom || 1;

const isSame = (a: Berth[], b: Berth[]) =>
  a.length === b.length &&
  a.every(
    ({ beside, style, clipper }, i) =>
      beside === b[i].beside && `${style}` === `${b[i].style}` && clipper === b[i].clipper,
  );

/** Takes an element's effects off, until the function that it returns is called. */
function suspendEffects(element: Element): () => void {
  const { style } = element as HTMLElement;
  const own = WITHOUT_EFFECTS.map(([name]) => [name, style.getPropertyValue(name), style.getPropertyPriority(name)]);
  for (const [name, value] of WITHOUT_EFFECTS) style.setProperty(name, value, 'important');
  return () => {
    for (const [name, value, priority] of own) style.setProperty(name, value, priority);
    if (!style.length) element.removeAttribute('style');
  };
}

/** Keeps a canvas directly beneath a video element, in the same box. */
export class CanvasBox {
  readonly #video: HTMLVideoElement;
  readonly #holder: HTMLElement;
  readonly #aligner = new Aligner();
  readonly #clipAligner = new Aligner();
  #canvas: HTMLCanvasElement;
  #berths: Berth[] = [];
  #berth?: Berth;
  #restoreEffects?: () => void;
  #style = '';

  constructor(video: HTMLVideoElement, canvas: HTMLCanvasElement) {
    this.#video = video;
    this.#canvas = canvas;
    this.#holder = video.ownerDocument.createElement(HOLDER_TAG);
    this.#holder.ariaHidden = 'true';
    this.#holder.append(canvas);
  }

  /** Whether the video has to be positioned, to be painted above the canvas. */
  get liftsVideo(): boolean {
    return !!this.#berth?.liftsVideo;
  }

  get isAligned(): boolean {
    return areAligned(this.#canvas, this.#video);
  }

  /** Finds the canvas a place in the page, unless it has the right one. The video must have the page's own position. */
  mount(): void {
    this.#restoreEffects?.();
    const berths = berthsOf(this.#video);
    if (!this.#berth || !isSame(berths, this.#berths) || !isMoored(this.#holder, this.#berth)) {
      // At no size, it cannot make a scroll bar appear while the page is being compared.
      this.#canvas.style.cssText = shutIn(['display:none']);
      this.#style = '';
      this.#berths = berths;
      this.#berth = moor(this.#holder, berths, (berth) => this.#dress(berth));
    } else {
      this.#berth = berths[this.#berths.indexOf(this.#berth)];
      this.#berths = berths;
    }
    this.#restoreEffects = this.#berth.topLayer && suspendEffects(this.#berth.topLayer);
  }

  /** Matches the video's box, with the given declarations added. Tells whether anything had to change. */
  follow(declarations: string[]): boolean {
    const [video, canvas] = [this.#video, this.#canvas];
    const computed = getComputedStyle(video);
    const style = [...declarations, ...MIRRORED.map((name) => `${name}:${computed.getPropertyValue(name)}`)];
    style.push(
      ...layerLike(video),
      'border-color:transparent',
      `display:${video.getClientRects().length ? 'block' : 'none'}`,
    );
    style.push(`zoom:${zoomOf(video) / zoomOf(this.#holder.parentElement ?? video.parentElement ?? video)}`);
    if (video.matches(':fullscreen')) style.push('background-color:#000');
    else if (isOutOfFlow(computed)) style.push(`position:${computed.position}`, 'left:0', 'top:0');
    else if (isLayered(video) && !this.liftsVideo) style.push('position:relative');
    if (hasZIndex(video, computed)) style.push(`z-index:${computed.zIndex}`);

    const isRestyled = `${style}` !== this.#style;
    this.#style = `${style}`;
    if (isRestyled) canvas.style.cssText = shutIn([...style, this.#aligner.style]);
    const hasClipMoved = this.#followClipper();
    return this.#aligner.align(canvas, video) || hasClipMoved || isRestyled;
  }

  /** Puts another canvas in the place of the present one. */
  replace(canvas: HTMLCanvasElement): void {
    canvas.style.cssText = this.#canvas.style.cssText;
    this.#canvas.replaceWith(canvas);
    this.#canvas = canvas;
  }

  /** Takes the canvas out of the page. */
  remove(): void {
    unmoor(this.#holder);
    this.#restoreEffects?.();
    this.#berth = this.#restoreEffects = undefined;
  }

  #dress({ style }: Berth): void {
    // Containment keeps the canvas from being broken across columns.
    this.#holder.style.cssText = shutIn(['display:block', 'width:0', 'height:0', 'contain:size', ...style]);
  }

  /** A holder that has escaped a scroller takes its shape, and clips the canvas for it. */
  #followClipper(): boolean {
    const clipper = this.#berth?.clipper;
    if (!clipper) return false;
    const { style } = this.#holder;
    const { borderRadius } = getComputedStyle(clipper);
    const { clientLeft, clientTop, clientWidth, clientHeight, offsetWidth, offsetHeight } = clipper as HTMLElement;
    const shape = {
      'box-sizing': 'border-box',
      width: `${offsetWidth}px`,
      height: `${offsetHeight}px`,
      border: 'solid transparent',
      'border-width':
        [clientTop, offsetWidth - clientWidth - clientLeft, offsetHeight - clientHeight - clientTop, clientLeft].join(
          'px ',
        ) + 'px',
      'border-radius': borderRadius,
      overflow: 'clip',
      left: '0',
      top: '0',
    };
    for (const [name, value] of Object.entries(shape)) style.setProperty(name, value, 'important');
    return this.#clipAligner.align(this.#holder, clipper);
  }
}
