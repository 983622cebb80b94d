// When decoding starts afresh, and when it stops because nobody needs it.
import { EPSILON, type StoredSample } from '../../mse/sample-group.js';
import type { LayerSelection } from '../types.js';
import { EMPTY_BACKLOG, heldIn, underWay, type Backlog } from './backlog.js';
import { answerToSeek } from './drag.js';
import { setOutFor } from './find-target.js';
import type { Command } from './messages.js';
import { holdOf, type PlaybackEvent, type PlaybackState, type StartCause } from './playback-state.js';
import { dueSample } from './playhead.js';
import { after, withBacklog, type Rule, type State, type Turn } from './state.js';

/** How long a paused player keeps its frames, when it is alone on its page and when there are other players. */
const IDLE_MILLISECONDS = { alone: 15_000, amongOthers: 3000 };

const isSame = (a: LayerSelection, b: LayerSelection) =>
  a.outputLayerSet === b.outputLayerSet && a.maxTemporalId === b.maxTemporalId;

/** Gives up all the work of the last start. */
export function clear(state: State, commands: Command[]): State {
  for (const item of heldIn(state.backlog)) commands.push({ type: 'close', item });
  commands.push({ type: 'restart' });
  const pace = { ...state.pace, lastTime: -Infinity };
  return {
    ...state,
    start: state.start + 1,
    found: undefined,
    preview: undefined,
    cursor: undefined,
    debt: 0,
    mayBeInexact: false,
    backlog: EMPTY_BACKLOG,
    pace,
  };
}

function stop(state: State, event: PlaybackEvent, { commands }: Turn): State {
  const cleared = withBacklog(clear(state, commands), { unread: Infinity });
  commands.push({ type: 'rest' });
  return after(cleared, event);
}

const start = (state: State, cause: StartCause, { now, commands }: Turn) =>
  after(clear(state, commands), { type: 'start', cause, now });

/** Whether the paused picture is wrong: its rendition has been replaced, or it is not the one for the current time. */
export function isStale(playback: PlaybackState, due: StoredSample | undefined, backlog: Backlog): boolean {
  if (!due || !('isBehind' in playback) || due === playback.shown || underWay(backlog).includes(due)) return false;
  const { isBehind, target, shown } = playback;
  if (isBehind || !shown || due === target) return isBehind;
  // Pictures keep being shown until the pause message arrives. Being one frame ahead is not worth stepping back.
  const isAhead = shown !== target && due.time > target.time && shown.time > due.time + 1.5 * due.duration;
  return isAhead || Math.abs(due.time - shown.time) < EPSILON;
}

/**
 * Handles a seek. If its picture is on screen or in progress, as after a small step forward, decoding just continues.
 */
function seek(before: State, target: StoredSample | undefined, turn: Turn): State {
  const { playback, backlog, preview } = before;
  const { seeks } = turn.element;
  const isNear = !preview && !!target && underWay(backlog).includes(target);
  const answer = isNear ? 'exact' : answerToSeek(before, target, seeks, turn.now);
  if (answer === 'wait') return before;
  if (answer !== 'exact') {
    const aimed = after(setOutFor(start(before, 'seek', turn), answer, 'seek'), { type: 'target', target: answer });
    return { ...aimed, preview: { seeks } };
  }

  const state = { ...before, heeded: { ...before.heeded, seeks }, preview: undefined };
  const isShown = !!target && 'shown' in playback && playback.shown === target;
  if (isShown && playback.phase === 'resting') return state;
  if (!target || !(isShown || isNear)) return start(state, 'seek', turn);
  const aimed = after(state, { type: 'start', cause: 'seek', now: turn.now }, { type: 'target', target });
  return isShown ? after(aimed, { type: 'shown', sample: target }) : aimed;
}

/**
 * Whether to decode at all. Out of view, only the first picture and those of paused seeks are decoded, because a script
 * may read them for a thumbnail, and we cannot know that in advance.
 */
function isWanted({ playback, onScreen }: State, isSeek: boolean, { element }: Turn): boolean {
  if (element.visibility !== 'out-of-view') return element.visibility !== 'none';
  const hold = holdOf(playback);
  return (isSeek || hold === 'start' || hold === 'seek') && (!onScreen || !element.isPlaying);
}

/** Cancels all work and restarts decoding after a seek, a return to view, a change of layers or a stale picture. */
export const startAfresh: Rule = (before, turn) => {
  const { element, playhead } = turn;
  const { seeks, selection, isPlaying } = element;
  const { playback, heeded, store, onScreen } = before;
  const isSeek = seeks !== heeded.seeks;
  const hasNewLayers = !isSame(selection, heeded.selection);
  const state = isSeek || hasNewLayers ? { ...before, heeded: { seeks, selection } } : before;
  const due = () => dueSample(store, playhead.time, selection);

  if (!isWanted(state, isSeek, turn)) {
    if (playback.phase !== 'hidden') return stop(state, { type: 'hide' }, turn);
    return hasNewLayers ? { ...state, onScreen: undefined } : state;
  }
  // Viewers look closely at a paused picture and at those that they step through, so these need full detail.
  const needsExact = state.mayBeInexact && !isPlaying && !element.hasEnded;
  if (isSeek) return hasNewLayers || needsExact ? start(state, 'seek', turn) : seek(before, due(), turn);
  if (playback.phase === 'hidden') {
    const isUpToDate = !isPlaying && !hasNewLayers && onScreen && onScreen === due();
    return isUpToDate ? after(state, { type: 'rest', shown: onScreen }) : start(state, 'catch-up', turn);
  }
  if (isPlaying) return playback.phase === 'resting' ? start(state, 'resume', turn) : state;
  if (needsExact) return start(state, 'resume', turn);
  const isOutdated = (hasNewLayers && 'target' in playback) || isStale(playback, due(), state.backlog);
  // If a seek has not shown its picture yet, keep its cause, so that the clock stays held.
  return isOutdated ? start(state, 'cause' in playback ? playback.cause : 'catch-up', turn) : state;
};

/**
 * Frees the frames of a player that stays paused. If there are other players, one that was never used frees them at
 * once.
 */
export const restWhenIdle: Rule = (state, turn) => {
  const { playback, usedAt = -Infinity, meter } = state;
  const { now, element, allowance } = turn;
  if (element.isPlaying || (playback.phase !== 'showing' && playback.phase !== 'prerolling')) return state;
  const idleUntil = allowance.isAlone
    ? Math.max(usedAt, meter.openedAt) + IDLE_MILLISECONDS.alone
    : usedAt + IDLE_MILLISECONDS.amongOthers;
  const { shown, isBehind } = playback;
  return shown && !isBehind && now >= idleUntil ? stop(state, { type: 'rest', shown }, turn) : state;
};
