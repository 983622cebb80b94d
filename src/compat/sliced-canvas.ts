// WebKit cuts a canvas that has no layer of its own across columns, where it leaves a video whole.
import { isWebKit } from './webkit.js';

function isInColumns(element: Element | null): boolean {
  if (!element) return false;
  const { columnCount, columnWidth } = getComputedStyle(element);
  const parent = element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host ?? null;
  return columnCount !== 'auto' || columnWidth !== 'auto' || isInColumns(parent);
}

/** Declarations that keep a canvas beside this element in one piece. */
export const keepWhole = (element: Element): string[] =>
  isWebKit() && isInColumns(element) ? ['will-change:transform'] : [];
