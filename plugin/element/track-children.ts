// A <track> only works as the child of a real media element, so the inner one gets a copy of each.
import { override } from '../../src/compat/override.js';

const EVENTS = ['load', 'error', 'cuechange'];

/** Keeps a copy of a <track> up to date, and makes the original reflect it, until the returned function is called. */
function mirror(original: HTMLTrackElement, video: HTMLVideoElement): () => void {
  const copy = original.cloneNode() as HTMLTrackElement;
  // A handler in an attribute would run for both.
  for (const type of EVENTS) copy.removeAttribute(`on${type}`);
  const { mode } = original.track;
  video.append(copy);
  if (mode !== 'disabled') copy.track.mode = mode;
  else if (copy.default && /chapters|metadata/.test(copy.kind)) copy.track.mode = 'hidden';
  for (const type of EVENTS) copy.addEventListener(type, () => original.dispatchEvent(new Event(type)));

  const observer = new MutationObserver((records) => {
    for (const { attributeName } of records) {
      const value = original.getAttribute(attributeName!);
      if (value === null) copy.removeAttribute(attributeName!);
      else copy.setAttribute(attributeName!, value);
    }
  });
  observer.observe(original, { attributeFilter: ['src', 'kind', 'label', 'srclang', 'default', 'id'] });
  const restore = override(original, {
    get track() {
      return copy.track;
    },
    get readyState() {
      return copy.readyState;
    },
  });
  return () => (observer.disconnect(), restore(), copy.remove());
}

/** Gives the function that catches up with the <track> children of a slot. Those that stay are left alone. */
export function followTrackChildren(slot: HTMLSlotElement, video: HTMLVideoElement): () => void {
  const mirrored = new Map<HTMLTrackElement, () => void>();
  return () => {
    const children = slot.assignedElements({ flatten: true }).filter((child) => child instanceof HTMLTrackElement);
    for (const [child, end] of mirrored) if (!children.includes(child) && mirrored.delete(child)) end();
    for (const child of children) if (!mirrored.has(child)) mirrored.set(child, mirror(child, video));
  };
}
