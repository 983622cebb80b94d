// Lets a page's own scripts see the picture where they would see the placeholder.
import { map, merge, Observable, share, tap } from 'rxjs';
import { captureCanvasInstead } from '../compat/capture-stream.js';
import { substituteImages } from '../compat/image-sources.js';
import { deferFrameCallbacks, runFrameCallbacks } from '../compat/video-frame-callback.js';
import { showsPlaceholder } from '../mse/placeholder.js';
import type { PlaybackContext } from '../pipeline/context.js';

/** For each element with a VVC source, the function that gives its picture at `videoWidth` by `videoHeight`. */
const pictureOf = new WeakMap<HTMLVideoElement, () => HTMLCanvasElement | undefined>();
const isOurs = (video: HTMLVideoElement) => pictureOf.has(video) && showsPlaceholder(video);

/** While subscribed, `requestVideoFrameCallback` waits for the picture on any element that comes to play VVC. */
export const frameCallbacks$ = new Observable<never>(() => deferFrameCallbacks(isOurs));

/** Shared, so that canvases and WebGL are only patched while some element has a VVC source. */
const images$ = new Observable<never>(() =>
  substituteImages((video) => (isOurs(video) ? pictureOf.get(video)!() : undefined)),
).pipe(share());

/** While subscribed, scripts that read an element get what its surface shows. */
export function exposePicture({ video, surface, outlet }: PlaybackContext): Observable<unknown> {
  let enlarged: HTMLCanvasElement | undefined;
  let hasPicture = false;
  const readCanvas = () => (surface.keepFullSize(), surface.canvas);

  /** The picture that is on screen at the first read may have been drawn smaller. */
  const readPicture = () => {
    const [canvas, { videoWidth: width, videoHeight: height }] = [readCanvas(), video];
    if (!hasPicture) return undefined;
    if (canvas.width === width && canvas.height === height) return canvas;
    enlarged = Object.assign(enlarged ?? video.ownerDocument.createElement('canvas'), { width, height });
    enlarged.getContext('2d')!.drawImage(canvas, 0, 0, width, height);
    return enlarged;
  };

  const element$ = new Observable<never>(() => {
    const lifetime = new AbortController();
    pictureOf.set(video, readPicture);
    captureCanvasInstead(video, () => (isOurs(video) ? readCanvas() : undefined), lifetime.signal);
    return () => {
      lifetime.abort();
      pictureOf.delete(video);
    };
  });
  const callbacks$ = outlet.frames$.pipe(
    map(({ time }, index) => ({ mediaTime: time, presentedFrames: index + 1 })),
    tap((frame) => {
      hasPicture = true;
      if (isOurs(video)) runFrameCallbacks(video, { ...frame, width: video.videoWidth, height: video.videoHeight });
    }),
  );
  return merge(element$, images$, callbacks$);
}
