import { EPSILON } from '../../mse/sample-group.js';
import { admitLoss, tellStatus } from './announce.js';
import { settle, takeDequeue, takeFrame, takeHeaders } from './decoded.js';
import { findTarget } from './find-target.js';
import { judgeLateness } from './lateness.js';
import { endPeriod, takeReading } from './measure.js';
import type { Command, Fact, Observation } from './messages.js';
import { keepsEveryPicture, playheadAt, timeAt } from './playhead.js';
import { present, takeConverted } from './present.js';
import { noteCut, readSamples } from './read-samples.js';
import { supplyReferences } from './references.js';
import { noteRefresh, schedule } from './schedule.js';
import { clear, restWhenIdle, startAfresh } from './starts.js';
import { after, type Rule, type State, type Turn } from './state.js';

/** In the order in which they are applied. Those nearest the screen come first, since they make room for the others. */
const RULES: readonly Rule[] = [
  startAfresh, // a seek, a return to view, other layers
  findTarget, // the picture for the clock's time, and the random-access point that leads to it
  present, // on screen when due
  restWhenIdle,
  schedule, // into output order, and to be converted a little ahead of the clock
  readSamples, // to the decoder, without the layers and pictures that the machine is too slow for
  supplyReferences,
  judgeLateness, // whether the clock has to wait
];

/** These facts only fill the backlog, so during steady playback they can wait for the next refresh. */
const RESULTS: readonly Fact['type'][] = ['headers', 'frame', 'dequeue', 'converted'];

const isInPlainPlay = ({ playback, element }: State) =>
  playback.phase === 'showing' && !!element?.isPlaying && !keepsEveryPicture(element.selection);

/** The rules need not be applied at a refresh that comes this soon after the last picture, and is too soon for the next. */
const LULL_SECONDS = 0.03;

function isLull({ element, onScreen, backlog }: State, now: number): boolean {
  const time = timeAt(now, element!);
  const next = backlog.upcoming[0]?.sample.time ?? -Infinity;
  return !!onScreen && time < Math.min(onScreen.time + LULL_SECONDS, next - EPSILON);
}

/** The state with a fact taken in, before any rule has acted on it. */
function takeIn(state: State, { fact, now }: Observation, commands: Command[]): State {
  if ('start' in fact && fact.start !== state.start) return state;
  switch (fact.type) {
    case 'element': {
      const { element } = fact;
      const { isPlaying: wasPlaying, seeks = 0, hasEnded } = state.element ?? {};
      if (element.hasEnded && !hasEnded) admitLoss(state, Infinity, commands);
      const isUsed =
        element.isPlaying || wasPlaying || element.seeks !== seeks || (element.hasAutoplay && !state.onScreen);
      return { ...state, element, usedAt: isUsed ? now : state.usedAt };
    }
    case 'refresh':
      return noteRefresh(state, now);
    case 'change':
      return noteCut(state);
    case 'references':
      return state.found?.sample === fact.sample ? { ...state, found: { ...state.found, isLoading: false } } : state;
    case 'headers':
      return takeHeaders(state, fact.queued, fact.reports, commands);
    case 'frame':
      return takeFrame(state, fact.frame, commands);
    case 'dequeue':
      return takeDequeue(state, fact.chunks, commands);
    case 'flushed':
      return settle(state, fact.sent + 1);
    case 'converted':
      return takeConverted(state, fact.upcoming, fact.prepared, commands);
    case 'fail':
      return after(clear(state, commands), { type: 'fail' });
    case 'period':
      return state;
  }
}

/**
 * Makes every decision of playback. It is pure: from a state and an observation, it returns the next state and
 * commands.
 */
export function step(before: State, observation: Observation): { state: State; commands: Command[] } {
  const { fact, now } = observation;
  const commands: Command[] = [];
  let state = takeIn(before, observation, commands);
  const { element } = state;
  const canWait =
    isInPlainPlay(state) && (RESULTS.includes(fact.type) || (fact.type === 'refresh' && isLull(state, now)));
  if (!element || state.playback.phase === 'failed' || canWait) return { state, commands };

  let isRefresh = fact.type === 'refresh';
  const turnNow = (): Turn => ({
    ...observation,
    element,
    commands,
    playhead: playheadAt(now, isRefresh, element, state),
  });
  let turn = turnNow();
  // What one rule does may give an earlier one more to do.
  for (let hasMoved = true; hasMoved;) {
    const first = state;
    for (const rule of RULES) {
      const earlier: State = state;
      state = rule(state, turn);
      isRefresh &&= state.onScreen === earlier.onScreen;
      if (state.playback !== earlier.playback) turn = turnNow();
    }
    hasMoved = state !== first && !(isInPlainPlay(first) && isInPlainPlay(state));
  }
  state = takeReading(state, turn);
  if (fact.type === 'period') state = endPeriod(state, fact.totals, turn);
  return { state: tellStatus(state, turn), commands };
}
