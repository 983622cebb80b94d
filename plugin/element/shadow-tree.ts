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
  min-height: inherit;
  max-height: inherit;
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
 * Content-Security-Policy refuses. Gives the function that applies the size attributes.
 */
export function createShadowTree(host: HTMLElement): () => void {
  const root = host.attachShadow({ mode: 'open' });
  const video = document.createElement('video');
  video.part.add('video');
  // The base class would copy <source> and <track> children from the first slot without a name, which is left empty.
  root.append(video, Object.assign(document.createElement('slot'), { name: '' }), document.createElement('slot'));
  const sheet = new CSSStyleSheet();
  root.adoptedStyleSheets = [sheet];

  const length = (name: string) => {
    const [, number, percent] = /^\s*(\d+(?:\.\d+)?)(%?)/.exec(host.getAttribute(name) ?? '') ?? [];
    return number && number + (percent || 'px');
  };
  // A video is as wide as its picture even as a block.
  const applySize = () =>
    sheet.replaceSync(`${STYLE}:host{width:${length('width') ?? 'fit-content'};height:${length('height') ?? 'auto'}}`);
  applySize();
  return applySize;
}
