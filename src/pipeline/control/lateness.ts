import { omission } from './announce.js';
import { decodedUntil, firstConverting, preparedUntil, shownUntil, type Backlog } from './backlog.js';
import { setOutFor } from './find-target.js';
import type { PlaybackEvent } from './playback-state.js';
import { keepsEveryPicture } from './playhead.js';
import { nextCleanSample } from './random-access.js';
import { clear } from './starts.js';
import { after, type Rule, type State, type Turn } from './state.js';

/** The clock stops when a picture is this late, and runs again when pictures are ready this far ahead. */
const LATE_SECONDS = 0.02;
const RESUME_SECONDS = { decoded: 0.15, prepared: 0.05 };
/** A tab that becomes visible again has this long to catch up with its audio. After that, the audio waits. */
const CATCH_UP_MILLISECONDS = 1500;
/**
 * How far ahead a skip may go: far enough to leave time for decoding, but without freezing the picture for too long.
 */
const SKIP_SECONDS = { least: 0.1, most: 10 };

/** Whether enough is ready after `time` for the clock to run without stalling at once, or no more can be decoded. */
function hasLead(backlog: Backlog, time: number): boolean {
  if (preparedUntil(backlog) <= time) return false;
  const isDecoded = !backlog.chunks || decodedUntil(backlog) >= time + RESUME_SECONDS.decoded;
  return isDecoded && firstConverting(backlog) >= time + RESUME_SECONDS.prepared;
}

function eventOf({ playback, backlog, governor, store }: State, turn: Turn): PlaybackEvent | undefined {
  const { time, rate, selection } = turn.playhead;
  const { isPlaying } = turn.element;
  const isAhead = () => hasLead(backlog, time);
  switch (playback.phase) {
    case 'approaching': {
      if (shownUntil(backlog) === Infinity) return { type: 'ready' };
      if (rate === 0) return;
      if (isAhead()) return { type: 'ready' };
      return turn.now > playback.since + CATCH_UP_MILLISECONDS ? { type: 'late' } : undefined;
    }
    case 'prerolling':
      return isAhead() ? { type: 'ready' } : undefined;
    case 'stalled':
      return !isPlaying || isAhead() ? { type: 'ready' } : undefined;
    case 'showing':
    case 'skipping': {
      const awaitedTime = Math.max(preparedUntil(backlog), playback.target.time);
      if (!isPlaying || awaitedTime >= time - LATE_SECONDS) return;
      const maySkip = governor.skips && playback.phase === 'showing' && !keepsEveryPicture(selection);
      const target = maySkip && nextCleanSample(store, time + SKIP_SECONDS.least * rate, time + SKIP_SECONDS.most);
      return target ? { type: 'skip', target } : { type: 'late' };
    }
  }
}

/** Compares the backlog with the clock, and decides whether to hold the clock, release it, or skip ahead. */
export const judgeLateness: Rule = (state, turn) => {
  const event = eventOf(state, turn);
  if (event?.type !== 'skip') return event ? after(state, event) : state;
  const { target } = event;
  const shown = ('shown' in state.playback && state.playback.shown) || target;
  const droppedFrames = state.droppedFrames + Math.max(Math.round((target.time - shown.time) / shown.duration) - 1, 0);
  turn.commands.push(omission('the picture skips ahead to keep up with the sound'));
  return after(setOutFor(clear({ ...state, droppedFrames }, turn.commands), target, 'catch-up'), event);
};
