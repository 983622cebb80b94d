import type { Size } from './description.js';

/** The box that a picture is fitted into. */
export interface Viewport {
  /** In the screen's own pixels. */
  size: Size;
  objectFit: string;
}

/** Measures the content box of an element. Gives undefined if it is not laid out. */
export function viewportOf(element: HTMLElement): Viewport | undefined {
  const { offsetWidth, offsetHeight } = element;
  if (!offsetWidth || !offsetHeight) return undefined;
  const style = getComputedStyle(element);
  const sum = (...lengths: string[]) => lengths.reduce((total, length) => total + parseFloat(length), 0);
  const width = element.clientWidth - sum(style.paddingLeft, style.paddingRight);
  const height = element.clientHeight - sum(style.paddingTop, style.paddingBottom);
  // Transforms show in the bounding box. Offsets are rounded, so a difference of less than a pixel is not one.
  const bounds = element.getBoundingClientRect();
  const isEnlarged = bounds.width >= offsetWidth + 1 || bounds.height >= offsetHeight + 1;
  const enlargement = isEnlarged ? Math.max(bounds.width / offsetWidth, bounds.height / offsetHeight) : 1;
  const scale = enlargement * devicePixelRatio * (visualViewport?.scale ?? 1);
  return { size: [width * scale, height * scale], objectFit: style.objectFit };
}

/** The size at which a picture fills its pixels on screen one for one, or its full size if that is less. */
export function sizeOnScreen(full: Size, viewport?: Viewport): Size {
  // With `none` and `scale-down`, the canvas's own size decides how large it is shown.
  if (!viewport || !/contain|cover|fill/.test(viewport.objectFit)) return full;
  const { size, objectFit } = viewport;
  const scale = (objectFit === 'contain' ? Math.min : Math.max)(size[0] / full[0], size[1] / full[1]);
  const scaled = (length: number) => Math.max(Math.round(length * scale), 1);
  return scale < 1 ? [scaled(full[0]), scaled(full[1])] : full;
}
