import { requestPlaceholderCallback } from './video-frame-callback.js';

/** Each request holds for a second. One for every frame would only cost the page's thread time. */
const RENEWAL_MILLISECONDS = 400;

/**
 * Chromium takes a placeholder that is out of sight for a background video, whose clock runs on when its data runs out.
 * Waiting for its frames keeps it in the foreground, so that a late segment stalls playback as it should.
 */
export function keepPresenting(video: HTMLVideoElement, signal: AbortSignal): void {
  if (!video.requestVideoFrameCallback) return;
  let request: number;
  let timer: ReturnType<typeof setTimeout>;
  const wait = () => {
    const renewal = performance.now() + RENEWAL_MILLISECONDS;
    request = requestPlaceholderCallback(video, () => (timer = setTimeout(wait, renewal - performance.now())));
  };
  wait();
  signal.addEventListener('abort', () => (video.cancelVideoFrameCallback(request), clearTimeout(timer)));
}
