// Chromium and Firefox: the video track of `captureStream` would carry the black placeholder.
import { override } from './override.js';

/** Until `signal` aborts, streams that are captured from an element show the canvas that `canvasOf` gives, if any. */
export function captureCanvasInstead(
  video: HTMLVideoElement,
  canvasOf: () => HTMLCanvasElement | undefined,
  signal: AbortSignal,
): void {
  const capture: (() => MediaStream) | undefined = Reflect.get(video, 'captureStream');
  if (!capture) return;
  const captureStream = () => {
    const stream = capture.call(video);
    const [picture] = canvasOf()?.captureStream().getVideoTracks() ?? [];
    if (!picture) return stream;
    const dropPlaceholder = () => {
      for (const track of stream.getVideoTracks().filter((track) => track !== picture)) {
        stream.removeTrack(track);
        track.stop();
      }
    };
    stream.addTrack(picture);
    dropPlaceholder();
    stream.addEventListener('addtrack', dropPlaceholder, { signal });
    signal.addEventListener('abort', () => picture.stop());
    return stream;
  };
  signal.addEventListener('abort', override(video, { captureStream }));
}
