import type { VvcError } from '../errors.js';
import { raiseMediaError } from '../compat/media-error.js';
import { hostOf } from './host.js';
import { outletOf } from './output.js';

const MEDIA_ERR_DECODE = 3;
const MEDIA_ERR_SRC_NOT_SUPPORTED = 4;
/** Players start over after a decoding error, which only helps with these. They give up on any other. */
const WORTH_A_RETRY = ['invalid-bitstream', 'missing-reference', 'decoder-crashed'];

/** Ends VVC playback on an element, and shows why on its `error` until its source changes. */
export function failElement(video: HTMLMediaElement, error: VvcError): void {
  const outlet = outletOf(video);
  const time = video.currentTime;
  if (video.error) return;
  if (hostOf(video).recover?.(error)) return outlet.events$.next({ type: 'damage', time, error });

  const code = WORTH_A_RETRY.includes(error.code) ? MEDIA_ERR_DECODE : MEDIA_ERR_SRC_NOT_SUPPORTED;
  raiseMediaError(video, code, error.message);
  outlet.events$.next({ type: 'error', time, error });
}
