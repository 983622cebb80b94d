import type { SampleGroup } from '../../mse/sample-group.js';
import type { Economies } from './governor.js';
import { structureOf } from './group-structure.js';
import { keepsEveryPicture, type Playhead } from './playhead.js';
import type { LayerSelection } from '../types.js';

/** How much to thin a group now. A paused picture is never thinned away. */
export const thinningOf = (group: SampleGroup, { rate, selection }: Playhead, { thinning }: Economies): number =>
  thinning && rate > 0 && !keepsEveryPicture(selection) ? Math.min(thinning, structureOf(group).maxThinning) : 0;

/** The layers of a group to decode: what the page has chosen, and for the rest what the machine can afford. */
export function layersFor(group: SampleGroup, playhead: Playhead, economies: Economies): LayerSelection {
  const { selection } = playhead;
  const { droppedLayerSets } = economies;
  const droppedSubLayers = Math.floor(thinningOf(group, playhead, economies));
  if (keepsEveryPicture(selection) || !(droppedLayerSets || droppedSubLayers)) return selection;
  const { outputLayerSets, topTemporalId } = structureOf(group);
  const affordableSet = droppedLayerSets ? Math.max(outputLayerSets - 1 - droppedLayerSets, 0) : undefined;
  return {
    outputLayerSet: selection.outputLayerSet ?? affordableSet,
    maxTemporalId: droppedSubLayers && topTemporalId ? topTemporalId - droppedSubLayers : undefined,
  };
}
