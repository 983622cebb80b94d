import type { Economies } from './governor.js';
import { structureOf } from './group-structure.js';
import type { QueuedSample } from './pictures.js';
import { keepsEveryPicture, type Playhead } from './playhead.js';
import { thinningOf } from './select-layers.js';

/**
 * Decides whether to drop one picture. A thinning of 1.25 drops all pictures of depth 0, and every fourth of depth 1.
 * `debt` carries the fraction of a picture over to the next call, which spreads the drops evenly.
 */
export function shed(debt: number, depth: number, thinning: number): { debt: number; isShed: boolean } {
  const share = Math.min(Math.max(thinning - depth, 0), 1);
  const isShed = share > 0 && debt + share >= 1;
  return { debt: debt + share - Number(isShed), isShed };
}

/** Marks what a slow machine leaves out. The decoder still decodes any picture that another refers to. */
export function shedLoad(
  queued: QueuedSample,
  debtBefore: number,
  playhead: Playhead,
  economies: Economies,
): { queued: QueuedSample; debt: number } {
  const { group } = queued.span;
  const thinning = queued.isWanted ? thinningOf(group, playhead, economies) : 0;
  const { debt, isShed } = shed(debtBefore, thinning && structureOf(group).depthOf(queued.sample), thinning);
  const omitsFilmGrain = economies.omitsFilmGrain && !keepsEveryPicture(playhead.selection);
  const mayOmitDetail = economies.omitsDetail && playhead.rate > 0 && !keepsEveryPicture(playhead.selection);
  return {
    debt,
    queued: { ...queued, omitsFilmGrain, mayOmitDetail, dropReason: isShed ? 'shed' : queued.dropReason },
  };
}
