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

/** A paused player keeps its frames this long: alone on its page, and among others. */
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

/** Whether a still picture is of a rendition that has been replaced, or stands in for another. */
export function isStale(playback: PlaybackState, due: StoredSample | undefined, backlog: Backlog): boolean {
  if (!due || !('isBehind' in playback) || due === playback.shown || underWay(backlog).includes(due)) return false;
  const { isBehind, target, shown } = playback;
  if (isBehind || !shown || due === target) return isBehind;
  // Pictures run on until word of a pause arrives. Being one ahead is not worth a step back.
  const isAhead = shown !== target && due.time > target.time && shown.time > due.time + 1.5 * due.duration;
  return isAhead || Math.abs(due.time - shown.time) < EPSILON;
}

/** A seek to a picture that is on screen or under way, as a small step forward is, lets decoding run on. */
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
 * Out of view, only the first picture and those of paused seeks are decoded. That is how a script makes a thumbnail,
 * and it does not say so before it reads the picture.
 */
function isWanted({ playback, onScreen }: State, isSeek: boolean, { element }: Turn): boolean {
  if (element.visibility !== 'out-of-view') return element.visibility !== 'none';
  const hold = holdOf(playback);
  return (isSeek || hold === 'start' || hold === 'seek') && (!onScreen || !element.isPlaying);
}

/** Starts afresh for a seek, a return to view, other layers or a stale picture, which cancels all the work before. */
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
  // A still picture is looked at closely, and so are those that a viewer steps through.
  const needsExact = state.mayBeInexact && !isPlaying && !element.hasEnded;
  if (isSeek) return hasNewLayers || needsExact ? start(state, 'seek', turn) : seek(before, due(), turn);
  if (playback.phase === 'hidden') {
    const isUpToDate = !isPlaying && !hasNewLayers && onScreen && onScreen === due();
    return isUpToDate ? after(state, { type: 'rest', shown: onScreen }) : start(state, 'catch-up', turn);
  }
  if (isPlaying) return playback.phase === 'resting' ? start(state, 'resume', turn) : state;
  if (needsExact) return start(state, 'resume', turn);
  const isOutdated = (hasNewLayers && 'target' in playback) || isStale(playback, due(), state.backlog);
  // A start that a seek has yet to show must go on holding the clock.
  return isOutdated ? start(state, 'cause' in playback ? playback.cause : 'catch-up', turn) : state;
};

/** Gives back the frames of a player that stays paused. Among others, one that was never used keeps none. */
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
