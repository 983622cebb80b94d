// WebKitGTK starts playing in spite of a playback rate of 0, and only heeds one that is set after that.
import { inherited, setInherited } from './override.js';

/** A clock that is being stopped may still move this far. */
const SLIP_SECONDS = 0.04;

/** Stops a clock anew if it has left the time at which it was held. Gives the time at which it is held now. */
export function stopIfSlipping(video: HTMLMediaElement, heldAt: number): number {
  const time = video.currentTime;
  if (time >= heldAt && time < heldAt + SLIP_SECONDS) return heldAt;
  const isRunning = !video.paused && !inherited(video, 'seeking');
  if (isRunning) for (const rate of [1, 0]) setInherited(video, 'playbackRate', rate);
  return time;
}
