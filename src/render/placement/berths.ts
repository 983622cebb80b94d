// Where a canvas can go, so that it is painted just before a video element and takes no room from the page.
import {
  clipsOverflow,
  contextOf,
  flatParent,
  hasBackground,
  isAtomic,
  isLayered,
  isOutOfFlow,
  isStackingContext,
  parentBox,
} from './boxes.js';

/** A place for the canvas's holder, which is a box of no size. */
export interface Berth {
  /** The holder goes before this, or with `isAfter` after it. */
  beside: Element;
  isAfter?: boolean;
  /** The holder's own declarations. */
  style: string[];
  /** Set if the video has to be positioned, for its controls and subtitles to be painted above the canvas. */
  liftsVideo?: boolean;
  /** The nearest ancestor that scrolls and clips the video, but not the holder. */
  clipper?: Element;
  /** An ancestor in the top layer, whose own effects must not apply while the canvas covers the screen. */
  topLayer?: Element;
}

export const HOLDER_TAG = 'vvc-surface';
const MAX_TRIES = 6;
const TOPMOST = 2 ** 31 - 1;

/** A slotted element is painted where its slot is, and a second child in a named slot would confuse the host. */
const outermostSlot = (element: Element): Element =>
  element.slot && element.assignedSlot ? outermostSlot(element.assignedSlot) : element;

/**
 * A holder that is in flow is clipped, scrolled and painted as the element is. Not every layout has room for one. It
 * may also go after the element, for a page that styles its first child, if it is then still painted first.
 */
function inFlowBeside(element: Element): Berth[] {
  const beside = outermostSlot(element);
  const { display, order, gridRowStart, gridColumnStart, gridArea } = getComputedStyle(element);
  const context = contextOf(element);
  const asItem = (declaration: string) => [
    { beside, style: [declaration, `order:${order}`] },
    { beside, style: [declaration, `order:${Number(order) - 1}`], isAfter: true },
  ];
  if (/^table-(?!caption)/.test(display)) return [];
  if (context === 'flow') {
    // A float is painted above the backgrounds of blocks, and beneath text and pictures.
    const float = { beside, style: ['float:left'] };
    return isLayered(element) ? [float] : [float, { ...float, isAfter: true }];
  }
  if (context === 'grid') {
    const isPlaced = ![gridRowStart, gridColumnStart].some((line) => /^(auto|span)/.test(line));
    return isPlaced ? asItem(`grid-area:${gridArea}`) : [];
  }
  const { flexDirection, justifyContent, rowGap, columnGap } = getComputedStyle(parentBox(element)!);
  const isColumn = flexDirection.startsWith('column');
  const gap = isColumn ? rowGap : columnGap;
  if (justifyContent.startsWith('space') || gap.includes('%')) return [];
  // The margin takes back the gap that one more item brings.
  return asItem(`margin-${isColumn ? 'top' : 'left'}:${-parseFloat(gap) || 0}px`);
}

/** The nearest ancestor that clips an element in flow, if an absolute box beside it would escape that. */
function clipperOf(element: Element): Element | undefined {
  const parent = parentBox(element);
  if (!parent || parent === element.ownerDocument.documentElement) return undefined;
  const { position, transform } = getComputedStyle(parent);
  if (position !== 'static' || transform !== 'none') return undefined;
  return clipsOverflow(parent) ? parent : clipperOf(parent);
}

const matches = (element: Element, selector: string) =>
  CSS.supports(`selector(${selector})`) && element.matches(selector);

/** Nothing can be put beneath a full-screen element but the rest of the page, which shows through its cleared backdrop. */
function coveringScreen(video: Element): Berth {
  const style = ['position:fixed', 'left:0', 'top:0', `z-index:${TOPMOST}`];
  let beside = video;
  for (let parent; (parent = flatParent(beside)) && parent !== video.ownerDocument.documentElement; beside = parent) {
    const isOnTop = [':modal', ':popover-open', ':fullscreen'].some((selector) => matches(parent!, selector));
    if (isOnTop) return { beside, style, topLayer: parent };
  }
  return { beside, style };
}

const isPositionedSibling = (element: Element) => element.localName !== HOLDER_TAG && isLayered(element);

/** The possible places for a video element's canvas, best first. The last one always works. */
export function berthsOf(video: HTMLVideoElement): Berth[] {
  if (video.matches(':fullscreen')) return [coveringScreen(video)];
  const beside = outermostSlot(video);
  if (isOutOfFlow(getComputedStyle(video))) return [{ beside, style: ['display:contents'] }];

  const absolute: Berth = { beside, style: ['position:absolute'], clipper: clipperOf(video) };
  const berths = inFlowBeside(video);
  if (isLayered(video)) return [...berths, absolute];

  // The holder may also go beside an ancestor, as long as no background is painted between it and the video.
  let isCovered = false;
  for (let box = parentBox(video); box && box !== video.ownerDocument.body; box = parentBox(box)) {
    if (isStackingContext(box) && !isCovered) berths.push({ ...absolute, style: [...absolute.style, 'z-index:-1'] });
    isCovered ||= hasBackground(box);
    if (isLayered(box) || clipsOverflow(box) || (isCovered && isAtomic(box))) break;
    berths.push(...inFlowBeside(box));
  }
  // Failing that, it comes ahead of the siblings that are positioned, so that they stay on top of the picture.
  const first = [...beside.parentNode!.children].find((sibling) => sibling === beside || isPositionedSibling(sibling));
  const liftsVideo = video.controls || video.textTracks.length > 0;
  return [...berths.slice(0, MAX_TRIES), { ...absolute, beside: first!, liftsVideo }];
}
