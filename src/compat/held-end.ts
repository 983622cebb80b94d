// WebKit: an element that reaches its end at a playback rate of 0 never fires `ended`, and may start over once the rate
// is back. So its clock is left to run out, and only the events wait for the last pictures.
import { isWebKit } from './webkit.js';

/** A clock that is told to stop can run on this far on a busy machine. */
const LAST_SECONDS = 1;

export const isTooLateToHold = ({ duration, currentTime }: HTMLMediaElement): boolean =>
  isWebKit() && duration - currentTime < LAST_SECONDS;
