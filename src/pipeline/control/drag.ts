// Chooses what to show while seeks keep coming. If each seek cancelled the last, slow seeks would never show a picture.
import type { StoredSample } from '../../mse/sample-group.js';
import type { State } from './state.js';

/** A seek that has taken this long is not waited for. */
const PATIENCE_MILLISECONDS = 1000;

/** The keyframe that starts a sample's group, if it can be shown after a single decode. */
function cheapPictureFor({ group: { head } }: StoredSample): StoredSample | undefined {
  return head.kind?.isRandomAccess && head.kind.nalType !== 'GDR' && head.state !== 'trimmed' ? head : undefined;
}

/**
 * Whether a picture lies between two others. Showing one that does not would jump against the direction of the drag.
 */
const isBetween = (from: StoredSample | undefined, { time }: StoredSample, to: StoredSample) =>
  !from || (time - from.time) * (to.time - time) >= 0;

/**
 * Chooses how to handle a seek to `due`: wait for the picture in progress, show a cheap picture instead, or decode the
 * exact one. Until the exact one is chosen, the seek counts as not handled, so the page keeps the clock held and does
 * not report these pictures to scripts.
 */
export function answerToSeek(
  { playback, preview, onScreen }: State,
  due: StoredSample | undefined,
  seeks: number,
  now: number,
): 'wait' | 'exact' | StoredSample {
  const isBusy = playback.phase === 'approaching' && playback.cause === 'seek';
  if (!due || !(isBusy || (preview && preview.seeks !== seeks))) return 'exact';
  const mayWait = isBusy && now < playback.since + PATIENCE_MILLISECONDS;
  if (mayWait && (preview || (playback.target.group === due.group && isBetween(onScreen, playback.target, due))))
    return 'wait';
  const cheap = cheapPictureFor(due);
  if (cheap) return cheap === onScreen || (isBusy && cheap === playback.target) ? 'exact' : cheap;
  return mayWait ? 'wait' : 'exact';
}
