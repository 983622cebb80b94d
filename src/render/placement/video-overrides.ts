const MARK = 'data-vvc-surface';
const OVERRIDDEN = /^(object-position|background|aspect-ratio|contain|object-view-box)/;
/** What the page asks of the properties that are overridden, and that the canvas takes on instead. */
const HANDED_OVER = ['object-position', 'background'];

let nextId = 0;

/**
 * The style rules that turn a video element into a window on the canvas beneath it: clear but for its controls and
 * subtitles, and as large as the real picture would make it. They leave the element's own `style` to the page.
 */
export class VideoOverrides {
  /** The page's own values of the properties that the canvas takes over, as CSS declarations. */
  pageStyle: string[] = [];
  readonly #video: HTMLVideoElement;
  readonly #id = String(nextId++);
  #root?: Document | ShadowRoot;
  #sheet?: CSSStyleSheet;
  #rules = '';

  constructor(video: HTMLVideoElement) {
    this.#video = video;
  }

  /**
   * Applies the rules to a connected element. It becomes transparent only if `mountCanvas` is given, as it may be
   * showing a poster. `mountCanvas` is called while the element has the page's own style, and returns whether to
   * position it.
   */
  apply([width, height]: readonly [number, number], mountCanvas?: () => boolean): void {
    const video = this.#video;
    const sheet = this.#adopt();
    const isClear = !!mountCanvas;
    // Only the rules that hide the page's values are taken off, so that the element keeps its size meanwhile.
    const look = sheet.cssRules[1] as CSSMediaRule | undefined;
    if (look) look.media.mediaText = 'not all';
    const page = this.#settledStyle();
    this.pageStyle = HANDED_OVER.map((name) => `${name}:${page.getPropertyValue(name)}`);

    // A view box gives an element another natural size outright, but only once it has one, and not from a poster.
    const isPastPoster = !video.getAttribute('poster') || !video.paused || video.currentTime > 0;
    const hasViewBox = isClear && isPastPoster && video.readyState > 0 && CSS.supports('object-view-box', 'none');
    const size = hasViewBox
      ? [`object-view-box:xywh(0 0 ${width}px ${height}px)`]
      : ['contain:size', `contain-intrinsic-size:${width}px ${height}px`];
    const looks = isClear ? ['object-position:-99999px 0', 'background:none'] : [];
    if (mountCanvas?.()) looks.push('position:relative', 'inset:auto');
    const selector = `video[${MARK}="${this.#id}"]`;
    // Inside a layer, important declarations beat even the page's important ones, and normal ones lose to all of the
    // page's.
    const rule = (declarations: string[], part = '') =>
      `${selector}${part}{${declarations.map((text) => `${text}!important`).join(';')}}`;
    const rules = `@layer{${rule(size)}${hasViewBox ? '' : `${selector}{aspect-ratio:${width}/${height}}`}}
      @media all{@layer{${rule(looks)}${isClear ? rule(['background:none'], '::backdrop') : ''}}}`;
    if (rules !== this.#rules) sheet.replaceSync((this.#rules = rules));
    else if (look) look.media.mediaText = 'all';
    if (video.getAttribute(MARK) !== this.#id) video.setAttribute(MARK, this.#id);
    this.#settledStyle();
  }

  /** Gives the element back to the page. */
  lift(): void {
    const root = this.#root;
    if (!root) return;
    root.adoptedStyleSheets = root.adoptedStyleSheets.filter((sheet) => sheet !== this.#sheet);
    if (this.#video.getAttribute(MARK) === this.#id) this.#video.removeAttribute(MARK);
    this.#root = this.#sheet = undefined;
    this.#rules = '';
    this.#settledStyle();
  }

  /** A constructed sheet reaches into a shadow tree, and needs nothing from a Content-Security-Policy. */
  #adopt(): CSSStyleSheet {
    const root = this.#video.getRootNode() as Document | ShadowRoot;
    if (this.#sheet && root === this.#root && root.adoptedStyleSheets.includes(this.#sheet)) return this.#sheet;
    this.lift();
    this.#root = root;
    this.#sheet = new (this.#video.ownerDocument.defaultView ?? window).CSSStyleSheet();
    root.adoptedStyleSheets = [...root.adoptedStyleSheets, this.#sheet];
    return this.#sheet;
  }

  /** Under `transition: all`, our own changes would be animated. */
  #settledStyle(): CSSStyleDeclaration {
    for (const animation of this.#video.getAnimations()) {
      const property = (animation as Partial<CSSTransition>).transitionProperty;
      if (property && OVERRIDDEN.test(property)) animation.cancel();
    }
    return getComputedStyle(this.#video);
  }
}
