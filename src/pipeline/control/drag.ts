// What is shown while seeks keep coming. If each cancelled the last, a slow one would never give a picture.
import type { StoredSample } from '../../mse/sample-group.js';
import type { State } from './state.js';

/** A seek that has taken this long is not waited for. */
const PATIENCE_MILLISECONDS = 1000;

/** The picture near a sample that costs a single decode, if its group starts with one. */
function cheapPictureFor({ group: { head } }: StoredSample): StoredSample | undefined {
  return head.kind?.isRandomAccess && head.kind.nalType !== 'GDR' && head.state !== 'trimmed' ? head : undefined;
}

/** A picture that is not would make the screen jump against the drag. */
const isBetween = (from: StoredSample | undefined, { time }: StoredSample, to: StoredSample) =>
  !from || (time - from.time) * (to.time - time) >= 0;

/**
 * What to do about a seek to `due`: let the picture that is on its way arrive first, show a cheap picture instead, or
 * set out for the exact one. Until that last, the seek counts as unheeded, so the page keeps the clock held and tells no
 * script of these pictures.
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
