import type { VvcError } from '../../src/errors.js';
import { lookAlike } from '../../src/compat/override.js';

/** Picks the code that a browser would: once metadata has loaded, the source no longer counts as unsupported. */
export function toMediaError({ code, message }: VvcError, video: HTMLVideoElement): MediaError {
  const { MEDIA_ERR_NETWORK, MEDIA_ERR_DECODE, MEDIA_ERR_SRC_NOT_SUPPORTED } = MediaError;
  const laterCode = code === 'load-failed' ? MEDIA_ERR_NETWORK : MEDIA_ERR_DECODE;
  return lookAlike(MediaError, {
    code: video.readyState === video.HAVE_NOTHING ? MEDIA_ERR_SRC_NOT_SUPPORTED : laterCode,
    message,
  });
}
