import { nextEvent } from './next-event.js';
import { ownStep } from './own-steps.js';

/** Tries a file on another element first: a browser plays the sound of a broken VVC file without a word. */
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
