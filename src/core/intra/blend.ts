// The weighted sample prediction process for combined merge and intra prediction.

import { loadSamples, splat16, storeSamples } from '../simd/samples';

/** Blends an intra prediction, which has no gaps between lines, into a block. Its weight is in quarters. */
export function blendIntraPrediction(
  target: usize,
  stride: usize,
  intra: usize,
  width: i32,
  height: i32,
  intraWeight: i32,
): void {
  const fraction = splat16(intraWeight << 13);
  const bytes = <usize>(width << 1);
  for (let y = 0; y < height; y++, target += stride, intra += bytes) {
    for (let offset: usize = 0; offset < bytes; offset += 16) {
      const inter = loadSamples(target + offset, width);
      const pull = i16x8.q15mulr_sat_s(i16x8.sub(loadSamples(intra + offset, width), inter), fraction);
      storeSamples(target + offset, i16x8.add(inter, pull), width);
    }
  }
}
