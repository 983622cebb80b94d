const STYLE = `
:host {
  display: inline-block;
  line-height: 0;
  object-fit: var(--media-object-fit, contain);
  object-position: var(--media-object-position, 50% 50%);
}
:host([hidden]) { display: none }
video {
  display: block;
  width: 100%;
  height: 100%;
  object-fit: inherit;
  object-position: inherit;
  border-radius: inherit;
}
video::-webkit-media-text-track-container {
  transform: var(--media-webkit-text-track-transform);
  transition: var(--media-webkit-text-track-transition);
}`;

/**
 * Builds the element's shadow tree. The base class would do so from HTML with inline style, which a strict
 * Content-Security-Policy refuses. Gives the function that applies the size attributes, where 0 is none.
 */
export function createShadowTree(host: HTMLElement): (width: number, height: number) => void {
  const root = host.attachShadow({ mode: 'open' });
  const video = document.createElement('video');
  video.part.add('video');
  root.append(video, document.createElement('slot'));
  // The base class copies <source> children in, and the browser would play the sound of a VVC file among them.
  // hls.js attaches a ManagedMediaSource through one of its own.
  const isCopy = ({ src }: HTMLSourceElement) =>
    !src.startsWith('blob:') || [...host.querySelectorAll('source')].some((child) => child.src === src);
  const dropSources = () => video.querySelectorAll('source').forEach((source) => isCopy(source) && source.remove());
  new MutationObserver(dropSources).observe(video, { childList: true });
  const sheet = new CSSStyleSheet();
  root.adoptedStyleSheets = [sheet];

  const length = (pixels: number) => (pixels > 0 ? `${pixels}px` : 'auto');
  const setSize = (width: number, height: number) =>
    sheet.replaceSync(`${STYLE}:host{width:${length(width)};height:${length(height)}}`);
  setSize(0, 0);
  return setSize;
}
