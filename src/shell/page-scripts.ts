// Lets a page's own scripts see the picture where they would see the placeholder.
import { Observable } from 'rxjs';
import { captureCanvasInstead } from '../compat/capture-stream.js';
import { hasAskedForFrames } from '../compat/video-frame-callback.js';
import { isDrawn, pictureOf } from './drawn-elements.js';
import { outletOf } from './output.js';
import { videoArguments$ } from './video-arguments.js';

/** Whether a script wants to hear of each picture of an element. */
export const isWatched = (video: HTMLVideoElement): boolean =>
  outletOf(video).frames$.observed || hasAskedForFrames(video);

/** While subscribed, scripts that read an element get the canvas that `readCanvas` gives, once it has a picture. */
export function exposePicture(
  video: HTMLVideoElement,
  readCanvas: () => HTMLCanvasElement,
  hasPicture: () => boolean,
): Observable<never> {
  let enlarged: HTMLCanvasElement | undefined;

  /** The picture that is on screen at the first read may have been drawn smaller. */
  const readPicture = () => {
    const [canvas, { videoWidth: width, videoHeight: height }] = [readCanvas(), video];
    if (!hasPicture()) return undefined;
    if (canvas.width === width && canvas.height === height) return canvas;
    enlarged = Object.assign(enlarged ?? video.ownerDocument.createElement('canvas'), { width, height });
    enlarged.getContext('2d')!.drawImage(canvas, 0, 0, width, height);
    return enlarged;
  };

  return new Observable((subscriber) => {
    const lifetime = new AbortController();
    pictureOf.set(video, readPicture);
    captureCanvasInstead(video, () => (isDrawn(video) ? readCanvas() : undefined), lifetime.signal);
    subscriber.add(videoArguments$.subscribe());
    return () => {
      lifetime.abort();
      pictureOf.delete(video);
    };
  });
}
