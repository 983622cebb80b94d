/** With these, the browser lays out and paints the canvas's picture just as it would the video's. */
const MIRRORED = `width height box-sizing padding border-width border-style border-radius
  overflow overflow-clip-margin object-fit image-rendering
  transform transform-origin translate rotate scale backface-visibility
  opacity filter clip-path mask mix-blend-mode visibility z-index`.split(/\s+/);

const TOPMOST = 2 ** 31 - 1;

/** Keeps a canvas directly beneath a video element, in the same box. */
export class CanvasBox {
  readonly #video: HTMLVideoElement;
  #canvas: HTMLCanvasElement;
  #style = '';
  #left = 0;
  #top = 0;
  #clipper?: { element: HTMLElement; position: string };

  constructor(video: HTMLVideoElement, canvas: HTMLCanvasElement) {
    this.#video = video;
    this.#canvas = canvas;
  }

  /** Matches the video's box, with the given declarations added. Tells whether anything had to change. */
  follow(declarations: string): boolean {
    const video = this.#video;
    const canvas = this.#canvas;
    const computed = getComputedStyle(video);
    const isFullScreen = video.matches(':fullscreen');
    const hasMoved = isFullScreen ? this.#coverPage() : this.#precedeVideo();

    // `all` shuts out the page's own rules for canvases.
    let style = `all:initial;pointer-events:none;${declarations}`;
    style += `position:${computed.position === 'fixed' ? 'fixed' : 'absolute'};`;
    for (const name of MIRRORED) style += `${name}:${computed.getPropertyValue(name)};`;
    style += 'border-color:transparent;';
    if (computed.display === 'none') style += 'display:none;';
    if (isFullScreen) style += `z-index:${TOPMOST};background-color:#000;`;
    const isRestyled = style !== this.#style;
    if (isRestyled) {
      canvas.style.cssText = `${style}left:${this.#left}px;top:${this.#top}px`;
      this.#style = style;
    }
    const hasChanged = this.#align() || isRestyled || hasMoved;
    if (hasChanged) this.#alignFraction();
    return hasChanged;
  }

  /**
   * An absolute box is neither clipped nor scrolled by an ancestor that is not positioned.
   * So the nearest such ancestor is made relative, which leaves it where it is.
   */
  confine(): void {
    if (this.#clipper?.element.contains(this.#video) === false) this.#release();
    const { body, documentElement } = this.#video.ownerDocument;
    if (/absolute|fixed/.test(getComputedStyle(this.#video).position)) return;
    for (let element = parentBox(this.#video); element; element = parentBox(element)) {
      const { position, overflow } = getComputedStyle(element);
      if (position !== 'static' || element === body || element === documentElement) return;
      if (overflow === 'visible') continue;
      this.#release();
      this.#clipper = { element, position: element.style.position };
      element.style.position = 'relative';
      return;
    }
  }

  /** Puts another canvas in the place of the present one. */
  replace(canvas: HTMLCanvasElement): void {
    canvas.ariaHidden = 'true';
    canvas.style.cssText = this.#canvas.style.cssText;
    if (this.#canvas.slot) canvas.slot = this.#canvas.slot;
    this.#canvas.replaceWith(canvas);
    this.#canvas = canvas;
  }

  /** Takes the canvas out of the page. */
  remove(): void {
    this.#canvas.remove();
    this.#release();
  }

  #release(): void {
    if (this.#clipper) this.#clipper.element.style.position = this.#clipper.position;
    this.#clipper = undefined;
  }

  /** A slotted video is painted where its slot is, and a second child in that slot would confuse the host. */
  #precedeVideo(): boolean {
    let anchor: Element = this.#video;
    while (anchor.assignedSlot) anchor = anchor.assignedSlot;
    if (anchor.previousSibling === this.#canvas) return false;
    if (anchor.slot) this.#canvas.slot = anchor.slot;
    anchor.before(this.#canvas);
    return true;
  }

  /** Nothing can be put beneath a full-screen element but the page, which shows through its cleared backdrop. */
  #coverPage(): boolean {
    const top = this.#video.closest('dialog[open]') ?? this.#video.ownerDocument.documentElement;
    if (this.#canvas.parentNode === top) return false;
    top.append(this.#canvas);
    return true;
  }

  #align(): boolean {
    const [videoLeft, videoTop] = layoutPosition(this.#video);
    const [canvasLeft, canvasTop] = layoutPosition(this.#canvas);
    if ((videoLeft === canvasLeft && videoTop === canvasTop) || this.#canvas.offsetWidth === 0) return false;
    this.#canvas.style.left = `${(this.#left += videoLeft - canvasLeft)}px`;
    this.#canvas.style.top = `${(this.#top += videoTop - canvasTop)}px`;
    return true;
  }

  /** Offsets come in whole pixels, so the rest is measured on screen. */
  #alignFraction(): void {
    const { style } = this.#canvas;
    style.margin = '0';
    const video = this.#video.getBoundingClientRect();
    const canvas = this.#canvas.getBoundingClientRect();
    const [across, down] = [video.left - canvas.left, video.top - canvas.top];
    if (Math.abs(across) >= 1 || Math.abs(down) >= 1) return;
    style.margin = `${down}px 0 0 ${across}px`;
    // Under a flipped or scaled ancestor that can overshoot, and the two steps would then undo each other for ever.
    if (`${layoutPosition(this.#canvas)}` !== `${layoutPosition(this.#video)}`) style.margin = '0';
  }
}

/** The parent in the tree that is laid out, which runs through slots and shadow hosts. */
function parentBox(element: Element): HTMLElement | undefined {
  const host = (element.parentNode as Partial<ShadowRoot> | null)?.host as HTMLElement | undefined;
  return element.assignedSlot ?? element.parentElement ?? host;
}

/** Where a box lies before transforms and scrolling, which the canvas shares with the video. */
function layoutPosition(element: HTMLElement): [number, number] {
  let left = element.offsetLeft;
  let top = element.offsetTop;
  for (let box = element.offsetParent as HTMLElement | null; box; box = box.offsetParent as HTMLElement | null) {
    left += box.offsetLeft + box.clientLeft;
    top += box.offsetTop + box.clientTop;
  }
  return [left, top];
}
