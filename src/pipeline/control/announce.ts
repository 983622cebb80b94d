// Reports to the page which pictures are shown or dropped, and the state of playback.
import { EPSILON } from '../../mse/sample-group.js';
import type { Warning } from '../../warnings.js';
import type { Status } from '../protocol.js';
import type { LayersEvent } from '../types.js';
import { shownUntil } from './backlog.js';
import type { Command } from './messages.js';
import type { DropReason, Upcoming } from './pictures.js';
import { holdOf, type Hold } from './playback-state.js';
import { lossBetween } from './references.js';
import { layersFor } from './select-layers.js';
import { after, warn, type Rule, type State, type Turn } from './state.js';

const UNSUPPORTED_GRAIN: Warning = {
  code: 'ignored-feature',
  message: 'The stream describes film grain of a kind that cannot be added',
};

export const omission = (what: string, code: Warning['code'] = 'omitted-pictures'): Command =>
  warn({ code, message: `This machine decodes the stream too slowly, so ${what}` });

/**
 * Warns about pictures between the last one shown and `time` that were skipped because their references are missing.
 */
export function admitLoss({ playback, store }: State, time: number, commands: Command[]): void {
  // When a stream is joined midway, the pictures before its first clean one do not count as lost.
  if (!('target' in playback) || ('cause' in playback && playback.cause === 'start')) return;
  const { time: last, duration } = ('shown' in playback && playback.shown) || {
    time: playback.target.time - 2 * EPSILON,
    duration: 0,
  };
  const loss = time > last + 1.5 * duration && lossBetween(store, last, time);
  if (loss) commands.push(warn(loss));
}

export function announceShown(state: State, { sample, description, prepared }: Upcoming, turn: Turn): State {
  const { playback, onScreen, heeded, governor, told } = state;
  const { playhead, commands } = turn;
  const frame = description!;
  const isRepeat = 'cause' in playback && playback.cause === 'resume' && sample === onScreen;
  commands.push({ type: 'show', prepared: prepared!, notice: isRepeat ? undefined : { frame, seeks: heeded.seeks } });

  const { maxTemporalId: limit = Infinity } = layersFor(sample.group, playhead, governor);
  const maxTemporalId = Math.min(limit, sample.kind?.sps?.sps_max_sublayers_minus1 ?? 0);
  const layers: LayersEvent = { type: 'layers', time: frame.time, layerId: frame.layerId, maxTemporalId };
  const isNew = layers.layerId !== told.layers?.layerId || maxTemporalId !== told.layers.maxTemporalId;
  if (isNew) commands.push({ type: 'tell', message: { type: 'event', event: layers } });
  if (state.filmGrain === 'unsupported') commands.push(warn(UNSUPPORTED_GRAIN));
  admitLoss(state, sample.time, commands);
  return after({ ...state, onScreen: sample, told: isNew ? { ...told, layers } : told }, { type: 'shown', sample });
}

export function announceDropped(state: State, reason: DropReason, { commands }: Turn): State {
  // Pictures on the way to a target were never due.
  if (state.playback.phase === 'approaching') return state;
  if (reason === 'shed') commands.push(omission('some pictures are left out'));
  const counted = { ...state, droppedFrames: state.droppedFrames + 1 };
  return reason === 'undecodable' ? counted : after(counted, { type: 'dropped' });
}

/** The hold that is needed now. While another codec is playing, none is. */
function holdNow({ playback, store }: State, { element, playhead }: Turn): Hold | undefined {
  const hold = holdOf(playback);
  if (!hold || element.showsPlaceholder) return hold;
  return hold !== 'late' && store.sampleAt(playhead.time) ? hold : undefined;
}

/** Sends the status to the page when it changes, which includes whether to hold the clock. */
export const tellStatus: Rule = (state, turn) => {
  const { playback, backlog, heeded, droppedFrames, governor, told } = state;
  const owesPictures = 'isBehind' in playback && shownUntil(backlog) < turn.playhead.time;
  const status: Status = {
    seeks: heeded.seeks,
    hold: holdNow(state, turn),
    isFinished: turn.element.hasEnded && !owesPictures,
    droppedFrames,
    speedCap: governor.speedCap,
  };
  if ((Object.keys(status) as (keyof Status)[]).every((name) => status[name] === told.status?.[name])) return state;
  turn.commands.push({ type: 'tell', message: { type: 'status', status } });
  return { ...state, told: { ...told, status } };
};
