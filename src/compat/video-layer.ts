// WebKit gives a video a layer of its own, and a plain canvas none. So it paints the video above text and boxes that
// follow it in flow, and leaves it whole where it would cut the canvas across columns.
import { isWebKit } from './webkit.js';

function isInColumns(element: Element | null): boolean {
  if (!element) return false;
  const { columnCount, columnWidth } = getComputedStyle(element);
  const parent = element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host ?? null;
  return columnCount !== 'auto' || columnWidth !== 'auto' || isInColumns(parent);
}

/** Declarations that have a canvas painted as this video would be. */
export function layerLike(video: Element): string[] {
  if (!isWebKit()) return [];
  // A column count gives it a layer without a stacking context, but only a composited layer is not split across
  // columns.
  return [isInColumns(video) ? 'will-change:transform' : 'column-count:1'];
}
