import type { StoredSample } from '../../mse/sample-group.js';
import { cursorAt } from './cursor.js';
import { dueSample } from './playhead.js';
import { groupLacking, spansToReach } from './random-access.js';
import { after, withBacklog, type Rule, type State, type Turn } from './state.js';

const HAVE_CURRENT_DATA = 2;
/** Sound may start this long before the picture does. */
const START_GAP_SECONDS = 1;

/** The sample to show at the element's time, if the store has it yet. */
function targetNow({ store }: State, { element, playhead: { time } }: Turn): StoredSample | undefined {
  const due = dueSample(store, time, element.selection);
  if (due || element.isSeeking || element.readyState < HAVE_CURRENT_DATA) return due;
  // The browser can play although no sample is due, so there is only audio here, or another codec.
  const next = store.sampleAfter(time);
  if (next && next.time < time + START_GAP_SECONDS) return next;
  return element.showsPlaceholder ? (store.sampleBefore(time) ?? next) : undefined;
}

/** Puts the cursor where decoding has to begin for a picture. */
export function setOutFor(state: State, target: StoredSample, cause: 'start' | 'seek' | 'catch-up'): State {
  const spans = spansToReach(state.store, target, cause);
  return withBacklog({ ...state, found: undefined, cursor: cursorAt(spans, state.store) }, { unread: spans[0].from });
}

/** Finds the target of a start, once the store has that sample and its references. */
export const findTarget: Rule = (state, turn) => {
  const { playback, store, found, usedAt } = state;
  if (playback.phase !== 'locating' || found?.isLoading) return state;
  const canWait = usedAt === undefined || turn.element.visibility === 'out-of-view';
  if (canWait && turn.allowance.isOthersTurn) return state;

  // The picture that is due may itself lie in an earlier segment, if that ends inside a group.
  const target = found && !found.sample.group.isJoined ? found.sample : (targetNow(state, turn) ?? found?.sample);
  if (!target) return state;
  const group = !found && groupLacking(store, target);
  if (group) {
    turn.commands.push({ type: 'load-references', sample: target, group, isTarget: true });
    return { ...state, found: { sample: target, isLoading: true } };
  }
  const cause = playback.cause === 'resume' ? 'catch-up' : playback.cause;
  return after(setOutFor(state, target, cause), { type: 'target', target });
};
