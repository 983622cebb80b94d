// WebKit rejects the promise of a `play()` from before an element had a source as soon as it gets one, and plays on.

/** Plays an element that may yet be given its source by script. `isSameLoad` says whether the page still waits for that. */
export async function playOnceAttached(video: HTMLMediaElement, isSameLoad: () => boolean): Promise<void> {
  const isEmpty = () => video.networkState === video.NETWORK_EMPTY;
  const wasEmpty = isEmpty();
  try {
    await video.play();
  } catch (error) {
    const isByAttachment = (error as Error).name === 'AbortError' && wasEmpty && !isEmpty() && !video.paused;
    if (!isByAttachment || !isSameLoad()) throw error;
    await video.play();
  }
}
