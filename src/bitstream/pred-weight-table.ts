// pred_weight_table().

import { type BitReader, repeat } from './bit-reader.js';
import type { PredWeightTable, ReferenceWeights } from './syntax/shared.js';
import type { Sps } from './syntax/sps.js';

/** Reads pred_weight_table(). `countOf` gives the number of weights in a list, which a picture header has to read. */
export function readPredWeightTable(reader: BitReader, sps: Sps, countOf: (list: number) => number): PredWeightTable {
  const hasChroma = sps.sps_chroma_format_idc;
  const lumaShift = reader.ue('luma_log2_weight_denom', 7);
  const chromaShift = lumaShift + (hasChroma && reader.se('delta_chroma_log2_weight_denom', -lumaShift, 7 - lumaShift));

  const readWeights = (luma_weight_flag: number, chroma_weight_flag: number): ReferenceWeights => {
    const LumaWeight = (1 << lumaShift) + (luma_weight_flag && reader.se('delta_luma_weight', -128, 127));
    const luma_offset = luma_weight_flag && reader.se('luma_offset', -128, 127);
    const ChromaWeight = [1 << chromaShift, 1 << chromaShift];
    const ChromaOffset = [0, 0];
    for (let i = 0; chroma_weight_flag && i < 2; i++) {
      ChromaWeight[i] += reader.se('delta_chroma_weight', -128, 127);
      const offset = 128 + reader.se('delta_chroma_offset', -512, 511) - ((128 * ChromaWeight[i]) >> chromaShift);
      ChromaOffset[i] = Math.max(-128, Math.min(offset, 127));
    }
    return { luma_weight_flag, chroma_weight_flag, LumaWeight, luma_offset, ChromaWeight, ChromaOffset };
  };

  const lists = repeat(2, (list) => {
    const lumaFlags = repeat(countOf(list), () => reader.flag());
    const chromaFlags = lumaFlags.map(() => hasChroma && reader.flag());
    return lumaFlags.map((flag, i) => readWeights(flag, chromaFlags[i]));
  });
  return { luma_log2_weight_denom: lumaShift, ChromaLog2WeightDenom: chromaShift, lists };
}
