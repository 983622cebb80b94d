import { nextEvent } from './next-event.js';
import { ownStep } from './own-steps.js';

/**
 * Tries a file on a spare element first, because a browser plays only the audio of a broken VVC file, with no error.
 */
export async function playsNatively(video: HTMLVideoElement, url: string, signal: AbortSignal): Promise<boolean> {
  const trial = document.createElement('video');
  Object.assign(trial, { preload: 'metadata', crossOrigin: video.crossOrigin, src: url });
  try {
    await nextEvent(trial, ['loadedmetadata', 'error'], signal);
    if (trial.videoWidth > 0) ownStep(video, () => (video.src = url));
    return trial.videoWidth > 0;
  } finally {
    trial.removeAttribute('src');
    trial.load();
  }
}
