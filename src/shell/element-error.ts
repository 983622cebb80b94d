import type { VvcError } from '../errors.js';
import { raiseMediaError } from '../compat/media-error.js';
import { hostOf } from './host.js';
import { outletOf } from './output.js';

const MEDIA_ERR_DECODE = 3;
const MEDIA_ERR_SRC_NOT_SUPPORTED = 4;
/** Players retry after MEDIA_ERR_DECODE and give up on other errors. A retry can only help with these faults. */
const WORTH_A_RETRY = ['invalid-bitstream', 'missing-reference', 'decoder-crashed'];

/**
 * Ends VVC playback on an element, and shows why on its `error` until its source changes. `isFinal` says that another
 * codec would fare no better, as with a key that is missing or wrong.
 */
export function failElement(video: HTMLMediaElement, error: VvcError, { isFinal = false } = {}): void {
  const time = video.currentTime;
  if (video.error) return;
  if (!isFinal && hostOf(video).recover?.(error)) return outletOf(video).events$.next({ type: 'damage', time, error });
  raise(video, error, time);
}

/** Until `signal` aborts, replaces a decoding error of the browser's with the one that `explain` returns, if any. */
export function explainDecodeErrors(
  video: HTMLMediaElement,
  explain: () => VvcError | undefined,
  signal: AbortSignal,
): void {
  let hasMetadata = video.readyState > 0;
  video.addEventListener('loadedmetadata', () => (hasMetadata = true), { capture: true, signal });
  const listener = (event: Event) => {
    // Before the first frame, Firefox tells only the <source> child, if the player has used one.
    const isOfDecoding =
      event.target === video
        ? video.error?.code === MEDIA_ERR_DECODE
        : hasMetadata && event.target instanceof HTMLSourceElement;
    const error = event.isTrusted && isOfDecoding && explain();
    if (!error) return;
    event.stopImmediatePropagation();
    raise(video, error, video.currentTime);
  };
  video.addEventListener('error', listener, { capture: true, signal });
}

function raise(video: HTMLMediaElement, error: VvcError, time: number): void {
  const code = WORTH_A_RETRY.includes(error.code) ? MEDIA_ERR_DECODE : MEDIA_ERR_SRC_NOT_SUPPORTED;
  raiseMediaError(video, code, error.message);
  outletOf(video).events$.next({ type: 'error', time, error });
}
