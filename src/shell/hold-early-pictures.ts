import { concatMap, first, interval, map, of, type MonoTypeOperatorFunction } from 'rxjs';
import type { FrameNotice, FromPlayer } from '../pipeline/protocol.js';

const POLL_MILLISECONDS = 8;
/** Later messages wait behind the picture, so a clock that never moves again must not keep them for good. */
const MOST_POLLS = 120;

/** The notice of a picture that the page is to paint. One on the stand-in is on screen already. */
function noticeToPaint(told: FromPlayer): FrameNotice | undefined {
  if (told.type !== 'easel' || told.message.type !== 'picture') return undefined;
  return told.message.isOnStandIn ? undefined : told.message.notice;
}

/**
 * Makes a picture that is ahead of the element's clock wait for it. The worker only extrapolates that clock, and so runs
 * ahead when the audio halts without an event, as it does when the machine stalls for a moment.
 */
export function holdEarlyPictures(isEarly: (notice: FrameNotice) => boolean): MonoTypeOperatorFunction<FromPlayer> {
  return concatMap((told) => {
    const notice = noticeToPaint(told);
    if (!notice || !isEarly(notice)) return of(told);
    return interval(POLL_MILLISECONDS).pipe(
      first((polls) => polls >= MOST_POLLS || !isEarly(notice)),
      map(() => told),
    );
  });
}
