import type Hls from 'hls.js';
import type { VvcError } from '../../src/errors.js';
import { failElement } from '../../src/shell/element-error.js';
import { obstacleOf, type CodecChoice } from '../adapter/codec-choice.js';
import { classOf } from './events.js';
import { abandonVvc } from './level-choice.js';

export function tellHls(hls: Hls, error: VvcError, fatal: boolean): void {
  const { Events, ErrorTypes, ErrorDetails } = classOf(hls);
  // Not a media error: pages answer that with `recoverMediaError`, which would only hit the same error again.
  hls.trigger(Events.ERROR, { type: ErrorTypes.OTHER_ERROR, details: ErrorDetails.INTERNAL_EXCEPTION, fatal, error });
}

/** Carries on in another codec, if the playlist has one. Says whether it has. */
export function recover(hls: Hls, choice: CodecChoice, error: VvcError): boolean {
  if (!abandonVvc(hls)) return false;
  choice.obstacle = obstacleOf(error);
  tellHls(hls, error, false);
  return true;
}

/** Ends VVC playback, with or without an element. */
export function fail(hls: Hls, choice: CodecChoice, error: VvcError, { isFinal = false } = {}): void {
  if (hls.media) failElement(hls.media, error, { isFinal });
  else if (isFinal || !recover(hls, choice, error)) tellHls(hls, error, true);
}
