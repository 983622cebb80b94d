// Firefox: `autoplay` waits for enough data to play through, which for a stream that comes in real time takes seconds.

/** Starts an element that has `autoplay` as soon as it can play at all, until `signal` aborts. */
export function autoplayEarly(video: HTMLMediaElement, signal: AbortSignal): void {
  const start = () => {
    // The page may have played and paused it by now, and the browser may refuse.
    if (video.autoplay && !video.played.length) video.play().catch(() => {});
  };
  video.addEventListener('canplay', start, { signal, once: true });
}
