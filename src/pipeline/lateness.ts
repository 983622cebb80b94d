import type { SampleStore } from '../mse/sample-store.js';
import { decodedUntil, earliest, preparedUntil, shownUntil, type Holdings } from './backlog.js';
import type { Economies } from './governor.js';
import type { PlaybackEvent, PlaybackState } from './playback-state.js';
import { keepsEveryPicture, type Playhead } from './playhead.js';
import { nextCleanSample } from './stages/random-access.js';

/** The clock stops when a picture is this late, and runs again when pictures are ready this far ahead. */
const LATE_SECONDS = 0.02;
const RESUME_SECONDS = { decoded: 0.15, prepared: 0.05 };
/** A tab that comes back has this long to catch up with its sound before the sound has to wait. */
const CATCH_UP_MILLISECONDS = 1500;
/** A random-access point to skip to leaves time to decode it, and does not freeze the picture for too long. */
const SKIP_SECONDS = { least: 0.1, most: 10 };

/** Whether the clock can run on from a time without stalling at once, or else the stages can get no further ahead. */
function hasLead(held: Holdings, time: number): boolean {
  if (preparedUntil(held) <= time) return false;
  const isDecoded = !held.chunks || decodedUntil(held) >= time + RESUME_SECONDS.decoded;
  return isDecoded && earliest(held.preparing) >= time + RESUME_SECONDS.prepared;
}

/** Compares the backlog with the clock, once the stages have had their turn, and gives any event that follows. */
export function checkLateness(
  state: PlaybackState,
  { now, time, rate, isPlaying, selection }: Playhead,
  held: Holdings,
  { skips }: Economies,
  store: SampleStore,
): PlaybackEvent | undefined {
  const isAhead = () => hasLead(held, time);
  switch (state.phase) {
    case 'approaching': {
      if (shownUntil(held) === Infinity) return { type: 'ready' };
      if (rate === 0) return;
      if (isAhead()) return { type: 'ready' };
      return now > state.since + CATCH_UP_MILLISECONDS ? { type: 'late' } : undefined;
    }
    case 'prerolling':
      return isAhead() ? { type: 'ready' } : undefined;
    case 'stalled':
      return !isPlaying || isAhead() ? { type: 'ready' } : undefined;
    case 'showing':
    case 'skipping': {
      const awaitedTime = Math.max(preparedUntil(held), state.target.time);
      if (!isPlaying || awaitedTime >= time - LATE_SECONDS) return;
      const maySkip = skips && state.phase === 'showing' && !keepsEveryPicture(selection);
      const target = maySkip && nextCleanSample(store, time + SKIP_SECONDS.least * rate, time + SKIP_SECONDS.most);
      return target ? { type: 'skip', target } : { type: 'late' };
    }
  }
}
