import { expect, test } from 'vitest';
import {
  holdOf,
  transition,
  type PlaybackEvent,
  type PlaybackState,
} from '../../src/pipeline/control/playback-state.js';
import { TestStore } from '../mse/samples.js';

const sample = new TestStore().put('arc/360p', [1]).at(0);
const EVENTS: Record<string, PlaybackEvent> = {
  start: { type: 'start', cause: 'start', now: 0 },
  seek: { type: 'start', cause: 'seek', now: 0 },
  'catch-up': { type: 'start', cause: 'catch-up', now: 0 },
  target: { type: 'target', target: sample },
  shown: { type: 'shown', sample },
  skip: { type: 'skip', target: sample },
  ready: { type: 'ready' },
  late: { type: 'late' },
  rest: { type: 'rest', shown: sample },
  resume: { type: 'start', cause: 'resume', now: 0 },
  hide: { type: 'hide' },
  fail: { type: 'fail' },
};

test.each([
  ['start', 'locating', 'start'],
  ['start shown ready late', 'locating', 'start'],
  ['start target', 'approaching', 'start'],
  ['start target shown', 'prerolling', 'late'],
  ['start target shown ready', 'showing', undefined],
  ['seek target ready late shown', 'stalled', 'late'],
  ['seek target ready late seek', 'locating', 'seek'],
  ['catch-up target', 'approaching', undefined],
  ['catch-up target shown', 'showing', undefined],
  ['catch-up target late', 'stalled', 'late'],
  ['seek target ready skip', 'skipping', undefined],
  ['seek target ready skip shown', 'showing', undefined],
  ['start target shown rest ready', 'resting', 'late'],
  ['start target shown rest resume target', 'approaching', 'late'],
  ['seek target hide shown late', 'hidden', undefined],
  ['start target fail seek', 'failed', undefined],
  ['seek target ready fail ready hide', 'failed', undefined],
])('after %s, playback is %s and the hold is %s', (names, phase, hold) => {
  const events = names.split(' ').map((name) => EVENTS[name]);
  const state = events.reduce<PlaybackState>((before, event) => transition(Object.freeze(before), event), {
    phase: 'hidden',
  });
  expect([state.phase, holdOf(state)]).toEqual([phase, hold]);
});
