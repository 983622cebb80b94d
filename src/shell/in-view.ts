/** Decoding starts again when an element is this near to the window, or to the edge of a box that scrolls it. */
const MARGIN = '200px';

/**
 * Watches whether an element is in view or nearly so, until `signal` aborts. Returns a function that gives the current
 * answer, which is true until the browser first reports.
 */
export function watchInView(element: Element, onChange: () => void, signal: AbortSignal): () => boolean {
  let isInView = true;
  if (!globalThis.IntersectionObserver) return () => true;
  const update = (entries: IntersectionObserverEntry[]) => {
    isInView = entries.at(-1)!.isIntersecting;
    onChange();
  };
  const observer = new IntersectionObserver(update, { rootMargin: MARGIN, scrollMargin: MARGIN } as object);
  observer.observe(element);
  signal.addEventListener('abort', () => observer.disconnect());
  return () => isInView;
}
