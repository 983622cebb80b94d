import { isWebKit } from '../../src/compat/webkit.js';

/** A video is a replaced element, so it stays clear of floats. `align-content` does that without a stacking context. */
const STYLE = `
:host {
  display: inline-block;
  line-height: 0;
  align-content: start;
  object-fit: var(--media-object-fit, contain);
  object-position: var(--media-object-position, 50% 50%);
}
:host([hidden]) { display: none }
video {
  display: block;
  width: 100%;
  height: 100%;
  min-height: inherit;
  max-height: inherit;
  object-fit: inherit;
  object-position: inherit;
  border-radius: inherit;
}
video[sized-by-height] { width: auto; min-width: 100%; max-width: 100% }
svg { display: block; contain: size; width: inherit; max-width: inherit }
video::-webkit-media-text-track-container {
  transform: var(--media-webkit-text-track-transform);
  transition: var(--media-webkit-text-track-transition);
}`;

/**
 * A video is never split between columns, and its corners follow the inner edge of its padding. That clip would also hide
 * the focus ring of the inner video.
 */
const UNBROKEN = `
:host { break-inside: avoid }
:host(:not(:focus-within)) { overflow: clip; overflow-clip-margin: content-box }
:host(:not(:focus-within)) video { border-radius: 0 }`;

/** In WebKit, `break-inside` unbalances columns, and a flex item that clips at its sides has no minimum width. */
const UNBROKEN_IN_WEBKIT = ':host(:not(:focus-within)) { overflow-y: clip }';

/**
 * A video's minimum width is 0 only if its width or maximum width is a percentage, as that of the inner video always is.
 * This empty replaced element inherits both from the host, and so gives the host the minimum width of a video.
 */
function createStrut(): Element {
  const strut = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  for (const name of ['width', 'height']) strut.setAttribute(name, '0');
  strut.ariaHidden = 'true';
  return strut;
}

/**
 * WebKit takes a video with a percentage width to be as wide as its picture, whatever its height. So while the page gives
 * the host a height alone, the inner video gets no width. It cannot always go without, or WebKit misreads `max-height`.
 */
function followHeight(host: HTMLElement, video: HTMLVideoElement): void {
  const update = () => {
    const [width, height] = ['width', 'height'].map((name) => `${host.computedStyleMap().get(name)}`);
    video.toggleAttribute('sized-by-height', /^(auto|max-content)$/.test(width) && /^\d/.test(height));
  };
  // An observer must not resize what it observes.
  if ('computedStyleMap' in host) new ResizeObserver(() => requestAnimationFrame(update)).observe(host);
}

/**
 * Builds the element's shadow tree. The base class would do so from HTML with inline style, which a strict
 * Content-Security-Policy refuses. Gives the function that applies the size attributes.
 */
export function createShadowTree(host: HTMLElement): () => void {
  const root = host.attachShadow({ mode: 'open' });
  const video = document.createElement('video');
  video.part.add('video');
  // The base class would copy <source> and <track> children from the first slot without a name, which is left empty.
  root.append(video, Object.assign(document.createElement('slot'), { name: '' }), document.createElement('slot'));
  root.append(createStrut());
  followHeight(host, video);
  const sheet = new CSSStyleSheet();
  root.adoptedStyleSheets = [sheet];

  const style = STYLE + (isWebKit() ? UNBROKEN_IN_WEBKIT : UNBROKEN);
  const length = (name: string) => {
    const [, number, percent] = /^\s*(\d+(?:\.\d+)?)(%?)/.exec(host.getAttribute(name) ?? '') ?? [];
    return number && number + (percent || 'px');
  };
  // A video is as wide as its picture even as a block.
  const applySize = () =>
    sheet.replaceSync(`${style}:host{width:${length('width') ?? 'max-content'};height:${length('height') ?? 'auto'}}`);
  applySize();
  return applySize;
}
