// An iPhone has full screen only for a video element, in a player of its own, and that would show the placeholder.
import { override } from './override.js';

interface PhoneVideo extends HTMLVideoElement {
  webkitEnterFullscreen(): void;
  webkitExitFullscreen(): void;
}

export const isPhoneVideo = (video: HTMLVideoElement): video is PhoneVideo =>
  'webkitEnterFullscreen' in video && !('requestFullscreen' in video);

/** Has the phone's player show a hidden element that plays the canvas, and gives the function that ends that. */
function openStandIn(video: PhoneVideo, capture: () => MediaStream, onEnd: () => void): () => void {
  const stream = capture();
  const settings = { muted: true, playsInline: true, srcObject: stream };
  const standIn = Object.assign(video.ownerDocument.createElement('video') as PhoneVideo, settings);
  const life = new AbortController();
  const on = (type: string, listener: () => void) => standIn.addEventListener(type, listener, { signal: life.signal });
  const end = () => {
    life.abort();
    for (const track of stream.getTracks()) track.stop();
    onEnd();
  };
  on('loadedmetadata', () => {
    try {
      standIn.webkitEnterFullscreen();
    } catch {
      // The gesture has run out, so the film stays in the page.
      end();
    }
  });
  on('webkitbeginfullscreen', () => video.dispatchEvent(new Event('webkitbeginfullscreen')));
  on('webkitendfullscreen', () => (end(), video.dispatchEvent(new Event('webkitendfullscreen'))));
  // The player's own button acts on the stand-in.
  on('pause', () => video.pause());
  on('play', () => standIn.played.length > 0 && video.play().catch(() => {}));
  standIn.play().catch(() => {});
  return () => (standIn.webkitExitFullscreen(), end());
}

/** Until `signal` aborts, whoever takes the element to an iPhone's full screen gets the picture that `capture` streams. */
export function standInForFullScreen(video: HTMLVideoElement, capture: () => MediaStream, signal: AbortSignal): void {
  if (!isPhoneVideo(video)) return;
  const leaveOwn = video.webkitExitFullscreen.bind(video);
  let close: (() => void) | undefined;
  const enter = () => void (close ??= openStandIn(video, capture, () => (close = undefined)));
  const exit = () => close?.();
  const undo = override(video, {
    webkitEnterFullscreen: enter,
    webkitEnterFullScreen: enter,
    webkitExitFullscreen: exit,
    webkitExitFullScreen: exit,
    get webkitDisplayingFullscreen() {
      return !!close;
    },
  });
  // The button of the native controls tells the page only afterwards.
  video.addEventListener('webkitbeginfullscreen', () => close ?? (leaveOwn(), enter()), { signal });
  signal.addEventListener('abort', () => (exit(), undo()));
}
