import type { ActiveSets } from '../bitstream/parameter-sets.js';

/** Access units a second, if the timing parameters say. */
export function frameRateOf({ sps, vps }: Pick<ActiveSets, 'sps' | 'vps'>): number | undefined {
  const timing = sps.timing ?? vps?.timing;
  if (!timing?.time_scale || !timing.num_units_in_tick) return undefined;
  return timing.time_scale / (timing.num_units_in_tick * timing.ticksPerPicture);
}
