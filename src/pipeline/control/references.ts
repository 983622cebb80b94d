// Pictures that refer to a segment which the player has not loaded: getting that segment, or else owning up to the loss.
import { EPSILON } from '../../mse/sample-group.js';
import type { SampleStore } from '../../mse/sample-store.js';
import type { Warning } from '../../warnings.js';
import { groupLacking } from './random-access.js';
import type { Rule } from './state.js';

/** In play, they are asked for this many seconds before they are needed, and this often is looked for that. */
const LOOKAHEAD = { seconds: 12, everyMilliseconds: 250 };

/**
 * Asks for them ahead of the clock, for a programme that returns after an advert and for a segment that starts inside a
 * group. A switch of rendition at a random-access point is left to the policy for that.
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

/** The warning for the pictures between two that are shown, if it is for want of references that they were not. */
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
