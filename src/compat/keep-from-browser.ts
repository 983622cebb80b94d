// Some browsers take an element into a player of their own, without telling the page in time, and that would show the
// placeholder: an iPhone when playback starts, and Firefox from its own picture-in-picture button.
import { isPhoneVideo } from './phone-full-screen.js';

/** Until `signal` aborts, an element plays in the page, and offers no window that we could not fill. */
export function keepFromBrowser(video: HTMLVideoElement, signal: AbortSignal): void {
  const attributes = [
    isPhoneVideo(video) && 'playsinline',
    navigator.userAgent.includes('Firefox/') && !('requestPictureInPicture' in video) && 'disablepictureinpicture',
  ];
  for (const name of attributes) {
    if (!name || video.hasAttribute(name)) continue;
    video.setAttribute(name, '');
    signal.addEventListener('abort', () => video.removeAttribute(name));
  }
}
