// dpb_parameters(), and the timing and HRD parameters.

import { type BitReader, repeat } from './bit-reader.js';
import type { DpbParameters, Timing } from './syntax/shared.js';

/** MaxDpbSize: the most pictures that one layer keeps, at any level. */
export const MAX_DPB_SIZE = 16;

/** Limits that put any stream in order, for one that does not give its own. */
export const LOOSEST_DPB_PARAMETERS: DpbParameters = {
  dpb_max_dec_pic_buffering_minus1: MAX_DPB_SIZE - 1,
  dpb_max_num_reorder_pics: MAX_DPB_SIZE - 1,
  dpb_max_latency_increase_plus1: 0,
};

/** Reads dpb_parameters() for a buffer of up to `layers` layers, and gives them for each highest sub-layer. */
export function readDpbParameters(reader: BitReader, maxTid: number, perSublayer: number, layers = 1): DpbParameters[] {
  const sent = repeat(perSublayer ? maxTid + 1 : 1, () => ({
    dpb_max_dec_pic_buffering_minus1: reader.ue(),
    // Holding pictures back for longer than any stream needs would only cost memory.
    dpb_max_num_reorder_pics: Math.min(reader.ue(), MAX_DPB_SIZE * layers - 1),
    dpb_max_latency_increase_plus1: reader.ue(),
  }));
  return repeat(maxTid + 1, (tid) => sent[tid] ?? sent[0]);
}

/**
 * Reads general_timing_hrd_parameters() and one ols_timing_hrd_parameters(), and keeps their clock.
 * `readSublayerRange` reads what lies between the two, and gives the first and last sub-layer described.
 */
export function readTiming(reader: BitReader, readSublayerRange: () => [number, number]): Timing {
  const timing = { num_units_in_tick: reader.u(32), time_scale: reader.u(32), ticksPerPicture: 1 };
  const hrdCount = reader.flag() + reader.flag();
  let hasDecodingUnits = 0;
  let cpbCount = 1;
  if (hrdCount) {
    reader.skip(1);
    hasDecodingUnits = reader.flag();
    reader.skip(hasDecodingUnits ? 20 : 8); // Tick divisor and scales.
    cpbCount += reader.ue();
  }
  const [first, last] = readSublayerRange();
  for (let tid = first; tid <= last; tid++) {
    const isFixedRate = reader.flag() || reader.flag();
    timing.ticksPerPicture = isFixedRate ? reader.ue() + 1 : 1;
    if (!isFixedRate && hrdCount && cpbCount === 1) reader.skip(1);
    for (let i = 0; i < hrdCount * cpbCount; i++) {
      repeat(hasDecodingUnits ? 4 : 2, () => reader.ue()); // Rates and sizes.
      reader.skip(1);
    }
  }
  return timing;
}
