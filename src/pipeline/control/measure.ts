import type { VvcDecoderStats } from '../../decoder/types.js';
import type { SampleGroup } from '../../mse/sample-group.js';
import type { Played } from '../protocol.js';
import { omission } from './announce.js';
import { decodedUntil, underWay } from './backlog.js';
import { govern, type Period } from './governor.js';
import { structureOf } from './group-structure.js';
import { nextPeriod, withReading } from './meter.js';
import { keepsEveryPicture } from './playhead.js';
import type { Rule, State, Turn } from './state.js';

const HAVE_FUTURE_DATA = 3;

/** Notes whether playback is keeping up. */
export const takeReading: Rule = (state, { now, element, playhead: { time, rate } }) => {
  const { playback, backlog } = state;
  const isFed = element.readyState >= HAVE_FUTURE_DATA && element.showsPlaceholder;
  const meter = withReading(state.meter, {
    now,
    isSteady: 'shown' in playback && playback.phase !== 'prerolling' && rate > 0 && isFed,
    isLate: playback.phase === 'stalled' || playback.phase === 'skipping',
    leadSeconds: Math.max(decodedUntil(backlog) - time, 0) / rate,
  });
  return { ...state, meter };
};

/** The period that has ended, if it was steady throughout. */
function periodOf({ playback, meter, filmGrain }: State, totals: VvcDecoderStats, turn: Turn): Period | undefined {
  if (!('shown' in playback && playback.shown) || !meter.isSteady) return;
  const { selection, playbackRate } = turn.element;
  const { maxThinning, outputLayerSets, sampleRate } = structureOf(playback.shown.group);
  const isFixed = keepsEveryPicture(selection);
  return {
    seconds: (turn.now - meter.since) / 1000,
    busySeconds: (totals.busyMilliseconds - meter.totals.busyMilliseconds) / 1000,
    lateSeconds: meter.lateMilliseconds / 1000,
    leadSeconds: meter.leadSeconds,
    decodedSamples: totals.decodedSamples - meter.totals.decodedSamples,
    playbackRate,
    sampleRate,
    hasFilmGrain: !isFixed && filmGrain === 'added',
    maxThinning: isFixed ? 0 : maxThinning,
    spareLayerSets: isFixed || selection.outputLayerSet !== undefined ? 0 : outputLayerSets - 1,
  };
}

function playedIn(period: Period, { playback, governor }: State): Played {
  const { head, bytes, start, end } = ('shown' in playback && playback.shown?.group) as SampleGroup;
  const { seconds, busySeconds, decodedSamples, sampleRate, playbackRate, lateSeconds } = period;
  return {
    samples: decodedSamples,
    bits: (decodedSamples / sampleRate) * ((8 * bytes) / (end - start)),
    seconds: busySeconds,
    pictureSamples: (head.kind?.width ?? 0) * (head.kind?.height ?? 0),
    elapsedSeconds: seconds,
    dueSamples: sampleRate * playbackRate * seconds,
    fellShort: lateSeconds > 0 || governor.thinning > 0 || governor.skips,
  };
}

/** Lets the governor judge the period that has ended, and gives the page the decoder's figures. */
export function endPeriod(state: State, totals: VvcDecoderStats, turn: Turn): State {
  const { commands } = turn;
  const period = periodOf(state, totals, turn);
  const governor = period ? govern(state.governor, period) : state.governor;
  if (governor.omitsFilmGrain) commands.push(omission('its film grain is left out', 'ignored-feature'));
  if (governor.omitsDetail) commands.push(omission('some pictures have less detail', 'ignored-feature'));
  if (governor.droppedLayerSets) commands.push(omission('its upper layers are left out'));
  if (period) commands.push({ type: 'tell', message: { type: 'played', played: playedIn(period, state) } });
  const meter = nextPeriod(state.meter, totals);
  const stats = {
    decodingSpeed: (1000 * meter.recent.pictures) / meter.recent.milliseconds || 0,
    decodedFrames: totals.decodedPictures,
    queueDepth: underWay(state.backlog).length,
    bufferedBytes: state.store.bytes,
    memoryBytes: totals.memoryBytes,
  };
  commands.push({ type: 'tell', message: { type: 'stats', stats } });
  return { ...state, governor, meter };
}
