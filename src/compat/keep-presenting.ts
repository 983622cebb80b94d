/**
 * Chromium takes a placeholder that is out of sight for a background video, whose clock runs on when its data runs out.
 * Waiting for each of its frames keeps it in the foreground, so that a late segment stalls playback as it should.
 */
export function keepPresenting(video: HTMLVideoElement, signal: AbortSignal): void {
  if (!video.requestVideoFrameCallback) return;
  let request: number;
  const wait = () => (request = video.requestVideoFrameCallback(wait));
  wait();
  signal.addEventListener('abort', () => video.cancelVideoFrameCallback(request));
}
