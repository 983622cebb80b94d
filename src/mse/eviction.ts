import { LIMITS } from '../limits.js';
import type { TimeRange } from './time-ranges.js';

/** Seconds kept behind the playhead: normally, and once the buffer is half full. */
const BACK_BUFFER = { roomy: 30, tight: 2 };
/** Eviction waits until there is this much to evict. */
const MIN_EVICTED_SECONDS = 4;

/**
 * The span that should go to keep memory flat, if any. The browser would evict by itself, but it only sees the
 * placeholders, which never fill it. As in browsers, what was appended last is spared.
 */
export function spanToEvict(
  buffered: TimeRange[],
  playhead: number,
  lastAppended: number,
  bytes: number,
): TimeRange | undefined {
  const isTight = bytes > LIMITS.sourceBufferBytes / 2;
  const cut = Math.min(playhead, lastAppended) - (isTight ? BACK_BUFFER.tight : BACK_BUFFER.roomy);
  if (buffered.length && buffered[0][0] < cut - (isTight ? 0 : MIN_EVICTED_SECONDS)) return [0, cut];
  const last = buffered.at(-1);
  if (isTight && last && last[0] > Math.max(playhead, lastAppended)) return last;
}

/** Removed groups this close to the playhead are kept, since a player that flushes is about to switch there. */
const KEPT_SECONDS = 12;

export const isKeptNear = (playhead: number, { start, end }: { start: number; end: number }): boolean =>
  start < playhead + KEPT_SECONDS && end > playhead - KEPT_SECONDS;
