// Inserts a canvas's holder into a page, and checks that the page's layout and styles have not changed.
import { HOLDER_TAG, type Berth } from './berths.js';
import { parentBox } from './boxes.js';

/** Properties that a rule such as `:first-child` is likely to set. Changes of position are checked separately. */
const TELLING = 'padding color background border border-radius box-shadow font opacity visibility z-index filter'.split(
  ' ',
);
/** Siblings that are further away than this on either side are not looked at. */
const NEARBY = 12;
/** Of the built-in elements, only these can have a shadow root. */
const HOSTS = /^(article|aside|blockquote|body|div|footer|h\d|header|main|nav|p|section|span)$/;
/** The slot hands on even what is not inherited by itself, for a rule such as `box-sizing: inherit`. */
const SLOT_STYLE = 'all:inherit;display:contents;zoom:1;animation:none;transition:none';

const shadowRoots = new WeakMap<Element, ShadowRoot>();
/** A second, hidden sibling keeps the odd children odd and the even ones even. */
const partners = new WeakMap<Element, Element>();

/** How the page looks around an element. */
function looksAround(element: Element): string {
  const siblings = [...(element.parentNode?.children ?? [])].filter(({ localName }) => localName !== HOLDER_TAG);
  const index = siblings.indexOf(element);
  const nearby = [...siblings.slice(Math.max(index - NEARBY, 0), index + NEARBY), parentBox(element) ?? element];
  const looks = nearby.map((each) => {
    const [{ x, y, width, height }, style] = [each.getBoundingClientRect(), getComputedStyle(each)];
    const box = [x, y, width, height].map((length) => length.toFixed(1));
    return [box, each.getAnimations().length, TELLING.map((name) => style.getPropertyValue(name))];
  });
  return `${looks}`;
}

/**
 * A shadow root that shows a parent's children unchanged, and hides a holder from the page's selectors. A shadow root
 * can never be removed, so this is only used if a new sibling would change the page's styles.
 */
function shadowRootOf(parent: Element | null): ShadowRoot | undefined {
  if (!parent || shadowRoots.has(parent)) return parent ? shadowRoots.get(parent) : undefined;
  if (!HOSTS.test(parent.localName) || parent.querySelector(':scope > [slot]')) return undefined;
  try {
    const root = parent.attachShadow({ mode: 'closed' });
    root.appendChild(parent.ownerDocument.createElement('slot')).style.cssText = SLOT_STYLE;
    shadowRoots.set(parent, root);
    return root;
  } catch {
    // It has one of its own.
    return undefined;
  }
}

/** Whether a holder is still where `moor` put it. */
export function isMoored(holder: Element, { beside, isAfter }: Berth): boolean {
  const root = beside.parentElement && shadowRoots.get(beside.parentElement);
  return holder === (isAfter ? beside.nextSibling : beside.previousSibling) || holder.parentNode === root;
}

export function unmoor(holder: Element): void {
  partners.get(holder)?.remove();
  holder.remove();
}

/** Inserts a hidden holder beside an element, if possible in a way that affects none of the page's style rules. */
function insert(holder: HTMLElement, { beside, isAfter }: Berth, isUnchanged: () => boolean): void {
  holder.style.cssText = 'display:none!important';
  if (beside.slot) holder.slot = beside.slot;
  else holder.removeAttribute('slot');
  beside[isAfter ? 'after' : 'before'](holder);
  if (isUnchanged()) return;
  const partner = holder.cloneNode() as Element;
  partners.set(holder, partner);
  holder[isAfter ? 'after' : 'before'](partner);
  if (isUnchanged()) return;
  partner.remove();
  shadowRootOf(beside.parentElement)?.prepend(holder);
}

/** Puts a holder into the first berth that leaves the page's look unchanged, or else the last. `dress` styles it. */
export function moor(holder: HTMLElement, berths: Berth[], dress: (berth: Berth) => void): Berth {
  return berths.find((berth, index) => {
    unmoor(holder);
    const looks = looksAround(berth.beside);
    const isUnchanged = () => looksAround(berth.beside) === looks;
    insert(holder, berth, isUnchanged);
    dress(berth);
    return index === berths.length - 1 || isUnchanged();
  })!;
}
