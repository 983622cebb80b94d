// Every browser: media events do not bubble, but a page can still catch them on the way down, ahead of the element.

/** Calls `listener` once for each event of these types at an element, as early as script can. */
export function interceptEvents(
  element: HTMLElement,
  types: readonly string[],
  listener: (event: Event) => void,
  signal: AbortSignal,
): void {
  const seen = new WeakSet<Event>();
  const onEvent = (event: Event) => {
    if (event.target !== element || seen.has(event)) return;
    seen.add(event);
    listener(event);
  };
  // Events in a shadow tree, or outside the document, never pass the window.
  for (const target of [element.ownerDocument.defaultView, element]) {
    for (const type of types) target?.addEventListener(type, onEvent, { capture: true, signal });
  }
}
