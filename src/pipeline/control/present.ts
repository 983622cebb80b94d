import { EPSILON } from '../../mse/sample-group.js';
import type { PreparedPicture } from '../../render/easel.js';
import { announceDropped, announceShown } from './announce.js';
import type { Backlog } from './backlog.js';
import type { Command } from './messages.js';
import type { Upcoming } from './pictures.js';
import { isVoid, keepsEveryPicture, type Playhead } from './playhead.js';
import { withBacklog, type Rule, type State } from './state.js';

/** A picture may still be shown this far into the next one's duration, so that a late refresh drops no frame. */
const OVERSTAY = 0.9;

/** What to do with the first of the upcoming pictures. */
function nextMove(backlog: Backlog, playhead: Playhead): 'wait' | 'show' | 'drop' | 'discard' {
  const { time, rate, floor, awaited, isRefresh, selection } = playhead;
  const isDue = ({ sample }: Upcoming) => sample.time < time + EPSILON;
  const [first] = backlog.upcoming;
  if (!first) return 'wait';
  if (isVoid(first, playhead, backlog)) return 'discard';
  if (first.sample.time < floor - EPSILON) return 'drop';
  if (!awaited && !isDue(first)) return 'wait';
  if (first.dropReason) return 'drop';
  if (!first.prepared) return 'wait';
  if (awaited) return 'show';

  const next = backlog.upcoming.find((other) => other !== first && other.prepared);
  const isOverdue = !!next && isDue(next) && (rate === 0 || time >= next.sample.time + OVERSTAY * next.sample.duration);
  if (isOverdue) return keepsEveryPicture(selection) ? 'show' : 'drop';
  return isRefresh || rate === 0 ? 'show' : 'wait';
}

/** Notes that a frame has been converted, or that its samples were lost. */
export function takeConverted(
  state: State,
  picture: Upcoming,
  prepared: PreparedPicture | undefined,
  commands: Command[],
): State {
  const { upcoming } = state.backlog;
  if (!upcoming.includes(picture)) return (prepared && commands.push({ type: 'close', item: prepared }), state);
  const outcome: Upcoming = prepared ? { ...picture, prepared } : { ...picture, dropReason: 'undecodable' };
  return withBacklog(state, { upcoming: upcoming.map((other) => (other === picture ? outcome : other)) });
}

/** Puts a picture on screen when it is due. It shows one at most, since that changes what the playhead asks for. */
export const present: Rule = (state, turn) => {
  for (let move; (move = nextMove(state.backlog, turn.playhead)) !== 'wait';) {
    if (move === 'show' && !turn.mayShow) break;
    const [picture, ...upcoming] = state.backlog.upcoming;
    state = withBacklog(state, { upcoming });
    if (move === 'show') return announceShown(state, picture, turn);
    if (picture.prepared) turn.commands.push({ type: 'close', item: picture.prepared });
    if (move === 'drop') state = announceDropped(state, picture.dropReason ?? 'late', turn);
  }
  return state;
};
