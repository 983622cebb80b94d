import { HeldClock } from '../compat/held-clock.js';
import { isTooLateToHold } from '../compat/held-end.js';
import { PictureReadiness } from '../compat/picture-readiness.js';
import type { Hold } from '../pipeline/control/playback-state.js';

/** A shorter hold of the clock is not worth a spinner. */
const LONG_HOLD_MILLISECONDS = 700;

/**
 * Takes control of an element's clock and events, until `signal` aborts. Returns the function that holds or releases
 * them. After a failure, the clock is held permanently.
 */
export function steerClock(
  video: HTMLVideoElement,
  owesPictures: () => boolean,
  signal: AbortSignal,
): (hold: Hold | undefined, hasFailed: boolean) => void {
  const clock = new HeldClock(video, signal);
  const readiness = new PictureReadiness(video, owesPictures, signal);
  let longHold: ReturnType<typeof setInterval> | undefined;
  const forgetHold = () => (clearInterval(longHold), (longHold = undefined));
  signal.addEventListener('abort', forgetHold);

  return (hold, hasFailed) => {
    if (signal.aborted) return;
    if (!hold || hasFailed || video.paused) forgetHold();
    else longHold ??= setInterval(() => readiness.admitWaiting(), LONG_HOLD_MILLISECONDS);
    clock.set(!!hold && (hasFailed || !isTooLateToHold(video)));
    if (hasFailed) readiness.giveUp();
    readiness.set(hold);
  };
}
