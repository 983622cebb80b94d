// What the browser lays out and paints around an element, in the words of CSS.

/** Each of these makes a stacking context unless it has the value that is given. */
const UNSTACKED = {
  ...Object.fromEntries(
    'transform translate rotate scale perspective filter backdrop-filter clip-path mask-image'
      .split(' ')
      .map((name) => [name, 'none']),
  ),
  opacity: '1',
  isolation: 'auto',
  'mix-blend-mode': 'normal',
};

/** The parent in the flat tree, which runs through slots and shadow hosts. */
export function flatParent(element: Element): Element | undefined {
  const host = (element.parentNode as Partial<ShadowRoot> | null)?.host;
  return element.assignedSlot ?? element.parentElement ?? host;
}

/** The nearest ancestor that has a box. */
export function parentBox(element: Element): Element | undefined {
  const parent = flatParent(element);
  return parent && getComputedStyle(parent).display === 'contents' ? parentBox(parent) : parent;
}

/** How an element's box is laid out among its siblings. */
export function contextOf(element: Element): 'flex' | 'grid' | 'flow' {
  const parent = parentBox(element);
  const display = parent ? getComputedStyle(parent).display : '';
  return /flex|-box/.test(display) ? 'flex' : display.includes('grid') ? 'grid' : 'flow';
}

export const isOutOfFlow = ({ position }: CSSStyleDeclaration): boolean =>
  position === 'absolute' || position === 'fixed';

/** Whether its `z-index` counts. */
export const hasZIndex = (element: Element, style = getComputedStyle(element)): boolean =>
  style.zIndex !== 'auto' && (style.position !== 'static' || contextOf(element) !== 'flow');

export function isStackingContext(element: Element): boolean {
  const style = getComputedStyle(element);
  return (
    /fixed|sticky/.test(style.position) ||
    hasZIndex(element, style) ||
    Object.entries(UNSTACKED).some(([name, value]) => (style.getPropertyValue(name) || value) !== value) ||
    /layout|paint|strict|content/.test(style.contain) ||
    /transform|opacity|filter/.test(style.willChange)
  );
}

/** Whether it is painted with the positioned boxes, above all that is in flow. */
export const isLayered = (element: Element): boolean =>
  getComputedStyle(element).position !== 'static' || isStackingContext(element);

/** Whether it is painted in one go, background and all, when the text around it is. */
export function isAtomic(element: Element): boolean {
  const { display, cssFloat } = getComputedStyle(element);
  return display.startsWith('inline') || cssFloat !== 'none' || contextOf(element) !== 'flow';
}

export function hasBackground(element: Element): boolean {
  const { backgroundColor, backgroundImage } = getComputedStyle(element);
  return backgroundImage !== 'none' || backgroundColor !== 'rgba(0, 0, 0, 0)';
}

export const clipsOverflow = (element: Element): boolean =>
  element !== element.ownerDocument.body && getComputedStyle(element).overflow !== 'visible';
