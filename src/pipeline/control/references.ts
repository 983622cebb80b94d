// Handles pictures that refer to a segment which the player has not loaded: loads it, or else warns of the loss.
import { EPSILON } from '../../mse/sample-group.js';
import type { SampleStore } from '../../mse/sample-store.js';
import type { Warning } from '../../warnings.js';
import { groupLacking } from './random-access.js';
import type { Rule } from './state.js';

/** During playback, how far ahead missing references are requested, and how often we check for them. */
const LOOKAHEAD = { seconds: 12, everyMilliseconds: 250 };

/**
 * Requests missing references ahead of time, for a programme that resumes after an advert and for a segment that starts
 * inside a group. A switch of rendition at a random-access point is handled in random-access.ts.
 */
export const supplyReferences: Rule = (state, { now, playhead: { time }, commands }) => {
  const { store, supplied, playback } = state;
  if (!('isBehind' in playback) || !state.cursor || now < supplied.at + LOOKAHEAD.everyMilliseconds) return state;
  const ahead = store.groupsIn(time, time + LOOKAHEAD.seconds);
  const groups = supplied.groups.filter((group) => ahead.includes(group));
  for (const next of ahead) {
    if (groups.includes(next) || !(next.isHeadless || next.opensPeriod || !store.isPreceded(next))) continue;
    const [sample] = next.dependents.sort((a, b) => a.time - b.time);
    const group = sample && groupLacking(store, sample);
    if (!group) continue;
    groups.push(next);
    commands.push({ type: 'load-references', sample, group, isTarget: false });
  }
  return { ...state, supplied: { groups, at: now } };
};

/** The warning for pictures that were skipped between two shown ones, if missing references were the cause. */
export function lossBetween(store: SampleStore, after: number, before: number): Warning | undefined {
  const passed = store
    .groupsIn(-Infinity, before)
    .flatMap((group) => (group.end > after ? group.samples : []))
    .filter(({ state, time }) => state === 'buffered' && time > after + EPSILON && time < before - EPSILON);
  const times = passed.map(({ time }) => time);
  if (!passed.some((sample) => groupLacking(store, sample))) return undefined;
  const from = times.reduce((first, time) => Math.min(first, time)).toFixed(2);
  const what = times.length > 1 ? `${times.length} pictures from ${from} s are` : `1 picture at ${from} s is`;
  return { code: 'omitted-pictures', message: `${what} left out, since earlier pictures are missing` };
}
