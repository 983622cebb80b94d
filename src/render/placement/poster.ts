/**
 * Tracks whether a video element shows its poster, which the platform does not expose. It does so from loading until
 * playback or a seek, if the image loads. Returns a function that gives the current answer.
 */
export function watchPoster(video: HTMLVideoElement, onChange: () => void, signal: AbortSignal): () => boolean {
  let hasStarted = !video.paused || video.currentTime > 0 || video.played.length > 0;
  let probed = '';
  let broken = '';
  for (const type of ['play', 'seeking', 'emptied']) {
    const update = () => {
      const hadStarted = hasStarted;
      hasStarted = type !== 'emptied';
      if (hasStarted !== hadStarted) onChange();
    };
    video.addEventListener(type, update, { signal });
  }

  return () => {
    const { poster } = video;
    if (hasStarted || !video.getAttribute('poster')) return false;
    if (poster !== probed) {
      const image = new Image();
      const giveUp = () => {
        broken = poster;
        onChange();
      };
      image.addEventListener('error', giveUp, { signal });
      image.src = probed = poster;
    }
    return poster !== broken;
  };
}
