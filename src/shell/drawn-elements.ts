import { Observable } from 'rxjs';
import { deferFrameCallbacks } from '../compat/video-frame-callback.js';
import { showsPlaceholder } from '../mse/placeholder.js';

/** For each element with a VVC source, the function that gives its picture at `videoWidth` by `videoHeight`. */
export const pictureOf = new WeakMap<HTMLVideoElement, () => HTMLCanvasElement | undefined>();

/** Whether what an element shows just now is drawn by us. */
export const isDrawn = (video: HTMLVideoElement): boolean => pictureOf.has(video) && showsPlaceholder(video);

/** While subscribed, `requestVideoFrameCallback` waits for the picture on any element that comes to play VVC. */
export const frameCallbacks$ = new Observable<never>(() => deferFrameCallbacks(isDrawn));
