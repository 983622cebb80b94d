import { EPSILON } from '../../mse/sample-group.js';
import { decodedUntil, isToShow } from './backlog.js';
import { insertByTime, type Upcoming } from './pictures.js';
import { aheadBy, isVoid, keepsEveryPicture, type Playhead } from './playhead.js';
import { withBacklog, type Rule, type State } from './state.js';

/** A frame goes to be converted at least this long before it is due, in real time, and no more than this many at once. */
const PREPARE_SECONDS = 0.08;
const MAX_PREPARED = 9;
/** A longer interval means that a refresh was delayed, and says nothing about the screen's rate. */
const SLOWEST_REFRESH_SECONDS = 1 / 60;

/** What to do with the first of the decoded pictures. */
function nextMove({ backlog, pace }: State, playhead: Playhead): 'wait' | 'pass' | 'drop' | 'discard' {
  const { rate, floor, awaited, selection } = playhead;
  const [first] = backlog.decoded;
  if (!first) return 'wait';
  if (isVoid(first, playhead, backlog)) return 'discard';
  if (first.sample.time < floor - EPSILON) return 'drop';
  if (first.sample.time > decodedUntil(backlog)) return 'wait';
  if (!first.frame) return 'pass';

  const ahead = backlog.upcoming.filter(isToShow).length;
  if (awaited) return ahead ? 'wait' : 'pass';
  if (ahead >= MAX_PREPARED || first.sample.time > aheadBy(PREPARE_SECONDS, playhead)) return 'wait';
  // Of pictures that come faster than the screen is refreshed, only those that will be seen are converted.
  const isCrowded = first.sample.time - pace.lastTime < 0.75 * pace.refreshSeconds * rate;
  return isCrowded && !keepsEveryPicture(selection) && backlog.decoded.slice(1).some(isToShow) ? 'drop' : 'pass';
}

/** Learns how often the screen is refreshed, from the mean of the last few intervals. */
export function noteRefresh(state: State, now: number): State {
  const { refreshSeconds, refreshedAt, refreshes, lastTime } = state.pace;
  const seconds = Math.min((now - refreshedAt) / 1000, SLOWEST_REFRESH_SECONDS);
  const mean = refreshes && refreshSeconds + (seconds - refreshSeconds) / Math.min(refreshes, 16);
  return { ...state, pace: { refreshSeconds: mean, refreshedAt: now, refreshes: refreshes + 1, lastTime } };
}

/** Has decoded frames converted, in output order and shortly before they are due. Late ones are closed unconverted. */
export const schedule: Rule = (state, { playhead, commands }) => {
  for (let move; (move = nextMove(state, playhead)) !== 'wait';) {
    const [{ sample, span, frame, dropReason = 'late' }, ...decoded] = state.backlog.decoded;
    let upcoming: Upcoming = { sample, span, dropReason };
    if (frame && move === 'pass') {
      const [{ time, duration }, { width, height, poc, layerId }] = [sample, frame];
      upcoming = { sample, span, description: { time, duration, width, height, poc, layerId } };
      commands.push({ type: 'convert', frame, upcoming });
      state = { ...state, pace: { ...state.pace, lastTime: time } };
    } else if (frame) {
      commands.push({ type: 'close', item: frame });
    }
    const before = state.backlog.upcoming;
    state = withBacklog(state, { decoded, upcoming: move === 'discard' ? before : insertByTime(before, upcoming) });
  }
  return state;
};
