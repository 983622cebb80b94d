import { Observable, share } from 'rxjs';
import { substituteImages } from '../compat/image-sources.js';
import { isDrawn, pictureOf } from './drawn-elements.js';

/**
 * While subscribed, functions that take a video get its picture in place of the placeholder, and take a `<vvc-video>`.
 * It is shared, so that they are patched once, and only while some element needs it.
 */
export const videoArguments$ = new Observable<never>(() =>
  substituteImages((video) => (isDrawn(video) ? pictureOf.get(video)!() : undefined)),
).pipe(share());
