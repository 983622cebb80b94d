// Every browser: script can neither make a MediaError nor put an element into error with a message of its own.
import { lookAlike, override } from './override.js';

/** Fires `error` at an element, whose `error` has this code and message until its source changes. */
export function raiseMediaError(element: HTMLMediaElement, code: number, message: string): void {
  const restore = override(element, { error: lookAlike(MediaError, { code, message }) });
  element.addEventListener('emptied', restore, { once: true, capture: true });
  element.dispatchEvent(new Event('error'));
}
