// lmcs_data(), and the tables that its semantics derive.

import { type BitReader, inRange, repeat } from './bit-reader.js';
import type { LmcsAps, LmcsTables } from './syntax/aps.js';

const BINS = 16;
/** A scale of 1 in the tables. */
const UNITY = 1 << 11;

/** Reads lmcs_data(). */
export function readLmcsData(reader: BitReader, hasChroma: number): LmcsAps {
  const first = reader.ue('lmcs_min_bin_idx', BINS - 1);
  const last = BINS - 1 - reader.ue('lmcs_delta_max_bin_idx', BINS - 1 - first);
  const bits = reader.ue('lmcs_delta_cw_prec_minus1', 14) + 1;
  return {
    lmcs_min_bin_idx: first,
    LmcsMaxBinIdx: last,
    lmcsDeltaCW: repeat(BINS, (i) => (i < first || i > last ? 0 : reader.signed(reader.u(bits)))),
    lmcsDeltaCrs: hasChroma && reader.signed(reader.u(3)),
  };
}

/** Derives the tables of luma mapping and chroma scaling at a bit depth. */
export function deriveLmcsTables(aps: LmcsAps, bitDepth: number): LmcsTables {
  const { lmcs_min_bin_idx, LmcsMaxBinIdx, lmcsDeltaCrs } = aps;
  const OrgCW = (1 << bitDepth) / BINS;
  const lmcsCW = aps.lmcsDeltaCW.map((delta, i) => (i < lmcs_min_bin_idx || i > LmcsMaxBinIdx ? 0 : OrgCW + delta));
  const inverse = (codewords: number) =>
    Math.floor((OrgCW * UNITY) / inRange('lmcsCW', codewords, OrgCW >> 3, (OrgCW << 3) - 1));
  const LmcsPivot = [0];
  lmcsCW.forEach((codewords, i) => LmcsPivot.push(inRange('LmcsPivot', LmcsPivot[i] + codewords, 0, 1 << bitDepth)));
  return {
    lmcs_min_bin_idx,
    LmcsMaxBinIdx,
    LmcsPivot,
    ScaleCoeff: lmcsCW.map((codewords) => Math.round((codewords * UNITY) / OrgCW)),
    InvScaleCoeff: lmcsCW.map((codewords) => codewords && inverse(codewords)),
    ChromaScaleCoeff: lmcsCW.map((codewords) => (codewords ? inverse(codewords + lmcsDeltaCrs) : UNITY)),
  };
}

const derived = new WeakMap<LmcsAps, LmcsTables[]>();

/** The tables of a picture with this ph_chroma_residual_scale_flag. Many pictures share them, so they are kept. */
export function lmcsTablesOf(aps: LmcsAps, bitDepth: number, scalesChroma: number): LmcsTables {
  if (!derived.has(aps)) derived.set(aps, []);
  const lmcsDeltaCrs = scalesChroma && aps.lmcsDeltaCrs;
  return (derived.get(aps)![2 * bitDepth + scalesChroma] ??= deriveLmcsTables({ ...aps, lmcsDeltaCrs }, bitDepth));
}
