// ref_pic_lists() and ref_pic_list_struct().

import { type BitReader, ensure, indexBits, inRange, repeat } from './bit-reader.js';
import { MAX_DPB_SIZE } from './hrd.js';
import type { Pps } from './syntax/pps.js';
import type { RefPicEntry, RefPicListStruct } from './syntax/shared.js';
import type { Sps } from './syntax/sps.js';

/** The most entries of a list that a picture uses. */
const MAX_ENTRIES = MAX_DPB_SIZE + 13;
/** The most of any list, which only bounds memory. */
const MAX_UNUSED_ENTRIES = 1024;

/** Reads ref_pic_list_struct(), in an SPS or in a header. An entry that names no picture is a fault only once it is used. */
export function readRefPicListStruct(reader: BitReader, sps: Sps, inSps: boolean): RefPicListStruct {
  const count = reader.ue('num_ref_entries', MAX_UNUSED_ENTRIES);
  const ltrp_in_header_flag = sps.sps_long_term_ref_pics_flag && inSps && count ? reader.flag() : 1;
  // Only weighted prediction has a use for the same picture twice in a row.
  const mayRepeat = sps.sps_weighted_pred_flag || sps.sps_weighted_bipred_flag;
  const entries = repeat(count, (i): RefPicEntry => {
    if (sps.sps_inter_layer_prediction_enabled_flag && reader.flag()) {
      return { kind: 'inter-layer', ilrp_idx: reader.ue() };
    }
    if (sps.sps_long_term_ref_pics_flag && !reader.flag()) {
      return { kind: 'long-term', PocLsbLt: ltrp_in_header_flag ? 0 : readPocLsb(reader, sps) };
    }
    const magnitude = reader.ue() + (mayRepeat && i ? 0 : 1);
    return { kind: 'short-term', DeltaPocValSt: reader.signed(magnitude) };
  });
  return { ltrp_in_header_flag, entries };
}

/** Reads the low bits of a picture order count. */
export const readPocLsb = (reader: BitReader, sps: Sps): number =>
  reader.u(sps.sps_log2_max_pic_order_cnt_lsb_minus4 + 4);

/** Reads ref_pic_lists(), and gives the entries of both lists. */
export function readRefPicLists(reader: BitReader, sps: Sps, pps: Pps): RefPicEntry[][] {
  let rpl_sps_flag = 0;
  let rpl_idx = 0;
  return sps.refPicListStructs.map((candidates, list) => {
    // List 1 follows the choice for list 0 unless the PPS lets it differ.
    const isSent = !list || pps.pps_rpl1_idx_present_flag;
    if (!candidates.length) rpl_sps_flag = 0;
    else if (isSent) rpl_sps_flag = reader.flag();
    if (rpl_sps_flag && (isSent || candidates.length === 1)) rpl_idx = reader.u(indexBits(candidates.length));
    const struct = rpl_sps_flag ? candidates[rpl_idx] : readRefPicListStruct(reader, sps, false);
    ensure(struct, 'rpl_idx names a list that the SPS lacks');
    inRange('num_ref_entries', struct.entries.length, 0, MAX_ENTRIES);

    let cycles = 0;
    return struct.entries.map((entry) => {
      if (entry.kind !== 'long-term') return entry;
      const PocLsbLt = struct.ltrp_in_header_flag ? readPocLsb(reader, sps) : entry.PocLsbLt;
      if (!reader.flag()) return { ...entry, PocLsbLt };
      cycles += reader.ue('delta_poc_msb_cycle_lt', 2 ** 32 / sps.MaxPicOrderCntLsb);
      return { ...entry, PocLsbLt, DeltaPocMsbCycleLt: cycles };
    });
  });
}
