// Giving an element its source rejects the promise of an earlier `play()`: always in WebKit, and in Chromium if that
// `play()` is still looking for a source. The page must not see this, since it thinks that the source was already set.

/** Plays an element that may yet be given its source by script. `isStillWanted` says whether the page still waits for that. */
export async function playOnceAttached(video: HTMLMediaElement, isStillWanted: () => boolean): Promise<void> {
  const hasSource = () => video.hasAttribute('src') || !!video.srcObject || !!video.querySelector('source');
  const hadSource = hasSource();
  const waiting = new AbortController();
  let wasPaused = false;
  // A load pauses the element without this event.
  video.addEventListener('pause', () => (wasPaused = true), { signal: waiting.signal });
  try {
    await video.play();
  } catch (error) {
    const isByAttachment = (error as Error).name === 'AbortError' && !hadSource && hasSource() && !wasPaused;
    if (!isByAttachment || !isStillWanted()) throw error;
    await video.play();
  } finally {
    waiting.abort();
  }
}
