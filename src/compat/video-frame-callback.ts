// Every browser: `requestVideoFrameCallback` would follow the placeholder, which is there before the picture is.
import { override } from './override.js';

interface Request {
  callback: VideoFrameRequestCallback;
  /** Cancels the browser's own request, which is kept in case a frame in another codec comes. */
  cancel(): void;
}

/** By the handle that the page has. */
let requestsOf = new WeakMap<HTMLVideoElement, Map<number, Request>>();
let requestNatively: HTMLVideoElement['requestVideoFrameCallback'] | undefined;

/** Whether a page's script has ever asked an element for a callback. */
export const hasAskedForFrames = (video: HTMLVideoElement): boolean => requestsOf.has(video);

/** The browser's own `requestVideoFrameCallback`, which follows the placeholder. */
export const requestPlaceholderCallback = (video: HTMLVideoElement, callback: () => void): number =>
  (requestNatively ?? video.requestVideoFrameCallback).call(video, callback);

/**
 * Keeps callbacks back from an element for as long as `isDrawnByScript` says so. A page may ask before the element has
 * a source, so this cannot wait to see which codec it will play. Returns the function that undoes it.
 */
export function deferFrameCallbacks(isDrawnByScript: (video: HTMLVideoElement) => boolean): () => void {
  const prototype = globalThis.HTMLVideoElement?.prototype;
  if (!prototype?.requestVideoFrameCallback) return () => {};
  const { requestVideoFrameCallback, cancelVideoFrameCallback } = prototype;
  requestNatively = requestVideoFrameCallback;
  const restore = override(prototype, {
    requestVideoFrameCallback(this: HTMLVideoElement, callback: VideoFrameRequestCallback) {
      if (typeof callback !== 'function') return requestVideoFrameCallback.call(this, callback);
      const requests = requestsOf.get(this) ?? new Map<number, Request>();
      const onFrame: VideoFrameRequestCallback = (now, metadata) => {
        if (isDrawnByScript(this)) return void (latest = requestVideoFrameCallback.call(this, onFrame));
        requests.delete(handle);
        callback(now, metadata);
      };
      const handle = requestVideoFrameCallback.call(this, onFrame);
      let latest = handle;
      requestsOf.set(
        this,
        requests.set(handle, { callback, cancel: () => cancelVideoFrameCallback.call(this, latest) }),
      );
      return handle;
    },
    cancelVideoFrameCallback(this: HTMLVideoElement, handle: number) {
      const request = requestsOf.get(this)?.get(handle);
      requestsOf.get(this)?.delete(handle);
      if (request) request.cancel();
      else cancelVideoFrameCallback.call(this, handle);
    },
  });
  return () => {
    restore();
    // Pending requests now belong to the browser, and may be cancelled without our knowledge.
    requestsOf = new WeakMap();
  };
}

/** Calls the callbacks that wait on an element, for a picture that script has just drawn. */
export function runFrameCallbacks(
  video: HTMLVideoElement,
  frame: Pick<VideoFrameCallbackMetadata, 'mediaTime' | 'presentedFrames' | 'width' | 'height'>,
): void {
  const requests = requestsOf.get(video) ?? new Map<number, Request>();
  const now = performance.now();
  for (const [handle, { callback, cancel }] of [...requests]) {
    if (!requests.delete(handle)) continue;
    cancel();
    try {
      callback(now, { ...frame, presentationTime: now, expectedDisplayTime: now });
    } catch (error) {
      reportError(error);
    }
  }
}
