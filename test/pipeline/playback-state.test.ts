import { expect, test } from 'vitest';
import { holdOf, transition, type PlaybackEvent, type PlaybackState } from '../../src/pipeline/playback-state.js';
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
  ['seek target hide shown late', 'hidden', undefined],
  ['start target fail seek', 'failed', 'start'],
  ['seek target ready fail ready hide', 'failed', 'late'],
])('after %s, playback is %s and the hold is %s', (names, phase, hold) => {
  const events = names.split(' ').map((name) => EVENTS[name]);
  const state = events.reduce<PlaybackState>((before, event) => transition(Object.freeze(before), event), {
    phase: 'hidden',
  });
  expect([state.phase, holdOf(state)]).toEqual([phase, hold]);
});
