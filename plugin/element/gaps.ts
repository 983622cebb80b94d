// Where the playhead stands among the buffered ranges.
import { inherited } from '../../src/compat/override.js';

/** Browsers start from a range that begins this near, and stall this near to the end of one. In seconds. */
const START_SLACK = 0.25;
export const STALL_SLACK = 0.25;
/** Chromium stalls where the sound ended, which may be this long before the end of the range. */
const MAX_EARLY_STALL = 3;
const HAVE_CURRENT_DATA = 2;
/** `currentTime` may read this much less than it was set to. */
const ROUNDING = 0.001;
/**
 * Reordered pictures leave holes that later samples fill. A hole this many seconds behind the latest sample is
 * permanent.
 */
const SETTLED = 3;

export function rangeAt({ buffered }: HTMLVideoElement, time: number): number {
  for (let index = 0; index < buffered.length; index++) {
    if (time >= buffered.start(index) - START_SLACK && time <= buffered.end(index)) return index;
  }
  return -1;
}

export function secondsAhead(video: HTMLVideoElement): number {
  const range = rangeAt(video, video.currentTime);
  return range < 0 ? 0 : video.buffered.end(range) - video.currentTime;
}

/** A damaged or spliced file has gaps, at which a browser would wait for ever. */
export function skipGap(video: HTMLVideoElement, reached: number): void {
  const { buffered, currentTime } = video;
  let current = rangeAt(video, currentTime);
  const isStalled = !video.seeking && inherited(video, 'readyState') === HAVE_CURRENT_DATA;
  const slack = isStalled ? MAX_EARLY_STALL : STALL_SLACK;
  // A seek that lands just short of a later range is in the gap all the same.
  if (current > 0 && video.seeking && currentTime < buffered.start(current) - ROUNDING) current--;
  else if (current >= 0 && (video.paused || buffered.end(current) > currentTime + slack)) return;
  for (let index = current + 1; index < buffered.length; index++) {
    const start = buffered.start(index);
    if (start <= currentTime) continue;
    if (reached > start + SETTLED) video.currentTime = start;
    return;
  }
}
