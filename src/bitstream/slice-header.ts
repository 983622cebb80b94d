// slice_header().

import { type BitReader, ensure, indexBits, inRange, repeat } from './bit-reader.js';
import { cabacInitType } from './cabac-init-type.js';
import { readAlfControls, readDeblockingOverride, readSaoControls } from './loop-filter-controls.js';
import { isIdr, isRandomAccess } from './nal-unit.js';
import { derivePartitionLimits } from './partition-limits.js';
import { type PictureContext, readSliceQp } from './picture-header.js';
import { ctuAddresses, tileRectangle, tilesOfSlice } from './picture-layout.js';
import { readPredWeightTable } from './pred-weight-table.js';
import { readRefPicLists } from './ref-pic-lists.js';
import { readResidualCodingFlags } from './residual-coding-flags.js';
import { SliceHeader, SliceType } from './syntax/headers.js';
import type { CtuRectangle } from './syntax/pps.js';

/**
 * Reads slice_header() from just after its picture header, which is `inline` or in a NAL unit of its own. Also gives
 * the size of each substream but the last, emulation prevention bytes included, if entry points are sent.
 */
export function readSliceHeader(
  reader: BitReader,
  context: PictureContext,
  nalType: number,
  inline: number,
): { header: SliceHeader; substreamSizes: number[] } {
  const { ph, sps, pps } = context;
  const sh: SliceHeader = Object.assign(new SliceHeader(), ph.sliceDefaults);
  const { ue } = reader.into(sh);
  const tiles = readPosition(reader, sh, context);
  if (ph.ph_inter_slice_allowed_flag) ue('sh_slice_type', ph.ph_intra_slice_allowed_flag ? SliceType.I : SliceType.P);
  derivePartitionLimits(sh, ph, sps);
  // sh_no_output_of_prior_pics_flag: earlier pictures are output all the same.
  if (isRandomAccess(nalType)) reader.skip(1);
  if (!pps.pps_alf_info_in_ph_flag) readAlfControls(reader, sh, sps);
  sh.sh_lmcs_used_flag = ph.ph_lmcs_enabled_flag && (inline || reader.flag());
  sh.sh_explicit_scaling_list_used_flag = ph.ph_explicit_scaling_list_enabled_flag && (inline || reader.flag());
  if (!pps.pps_rpl_info_in_ph_flag && (!isIdr(nalType) || sps.sps_idr_rpl_present_flag)) {
    sh.refPicLists = readRefPicLists(reader, sps, pps);
  }
  if (sh.sh_slice_type === SliceType.I) sh.predWeightTable = undefined;
  else readInterTools(reader, sh, context);
  sh.initType = cabacInitType(sh.sh_slice_type, sh.sh_cabac_init_flag);
  readQps(reader, sh, context);
  if (!pps.pps_sao_info_in_ph_flag) readSaoControls(reader, sh, sps);
  if (pps.pps_deblocking_filter_override_enabled_flag && !pps.pps_dbf_info_in_ph_flag) {
    readDeblockingOverride(reader, sh, pps);
  }
  readResidualCodingFlags(reader, sps, sh);
  if (pps.pps_slice_header_extension_present_flag) reader.skip(8 * reader.ue());

  let substreamSizes: number[] = [];
  const substreams = tiles.reduce((sum, tile) => sum + (sps.sps_entropy_coding_sync_enabled_flag ? tile.height : 1), 0);
  if (sps.sps_entry_point_offsets_present_flag && substreams > 1) {
    const bits = reader.ue('sh_entry_offset_len_minus1', 31) + 1;
    substreamSizes = repeat(substreams - 1, () => reader.u(bits) + 1);
  }
  reader.trailingBits();
  return { header: sh, substreamSizes };
}

/** Reads where the slice lies, and gives its tiles. */
function readPosition(reader: BitReader, sh: SliceHeader, { sps, pps }: PictureContext): CtuRectangle[] {
  if (sps.sps_subpic_info_present_flag) {
    sh.CurrSubpicIdx = pps.SubpicIdVal.indexOf(reader.u(sps.sps_subpic_id_len_minus1 + 1));
  }
  const subpicture = sps.subpictures[sh.CurrSubpicIdx];
  ensure(subpicture, 'sh_subpic_id names no subpicture');
  const { sps_subpic_ctu_top_left_x: x, sps_subpic_ctu_top_left_y: y } = subpicture;
  const right = (x + subpicture.sps_subpic_width_minus1 + 1) * sps.CtbSizeY;
  const bottom = (y + subpicture.sps_subpic_height_minus1 + 1) * sps.CtbSizeY;
  sh.SubpicLeftBoundaryPos = x * sps.CtbSizeY;
  sh.SubpicTopBoundaryPos = y * sps.CtbSizeY;
  sh.SubpicRightBoundaryPos = Math.min(right, pps.pps_pic_width_in_luma_samples) - 1;
  sh.SubpicBotBoundaryPos = Math.min(bottom, pps.pps_pic_height_in_luma_samples) - 1;
  // The bounds of a lone subpicture must not clip motion into a reference of another size.
  sh.sps_subpic_treated_as_pic_flag = sps.sps_num_subpics_minus1 && subpicture.sps_subpic_treated_as_pic_flag;
  sh.sps_loop_filter_across_subpic_enabled_flag = subpicture.sps_loop_filter_across_subpic_enabled_flag;

  const rectangles = pps.slicesInSubpic[sh.CurrSubpicIdx];
  const count = pps.pps_rect_slice_flag ? rectangles.length : pps.NumTileColumns * pps.NumTileRows;
  const address = inRange('sh_slice_address', reader.u(indexBits(count)), 0, count - 1);
  reader.skip(sps.NumExtraShBits);
  let tiles: CtuRectangle[];
  if (pps.pps_rect_slice_flag) tiles = tilesOfSlice(pps, rectangles[address]);
  else {
    const following = count - address - 1;
    const length = (following && reader.ue('sh_num_tiles_in_slice_minus1', following)) + 1;
    tiles = repeat(length, (i) => tileRectangle(pps, address + i));
  }
  sh.CtbAddrInCurrSlice = ctuAddresses(pps, tiles);
  return tiles;
}

function readInterTools(reader: BitReader, sh: SliceHeader, { ph, sps, pps }: PictureContext): void {
  const isB = sh.sh_slice_type === SliceType.B;
  const entries = [sh.refPicLists[0].length, isB ? sh.refPicLists[1].length : 0];
  ensure(entries[0] && (entries[1] || !isB), 'An inter slice has an empty reference list');
  const overrides = Math.max(...entries) > 1 && reader.flag();
  const active = (sh.NumRefIdxActive = entries.map((count, list) =>
    overrides && count > 1
      ? reader.ue('sh_num_ref_idx_active_minus1', Math.min(15, count) - 1) + 1
      : Math.min(count, pps.pps_num_ref_idx_default_active_minus1[list] + 1),
  ));
  inRange('NumRefIdxActive', Math.max(...active), 1, 15);
  if (pps.pps_cabac_init_present_flag) sh.sh_cabac_init_flag = reader.flag();

  if (ph.ph_temporal_mvp_enabled_flag) {
    const isSent = !pps.pps_rpl_info_in_ph_flag;
    if (!isB) sh.sh_collocated_from_l0_flag = 1;
    else if (isSent) sh.sh_collocated_from_l0_flag = reader.flag();
    const choices = active[1 - sh.sh_collocated_from_l0_flag];
    if (isSent && choices > 1) sh.sh_collocated_ref_idx = reader.ue();
    inRange('sh_collocated_ref_idx', sh.sh_collocated_ref_idx, 0, choices - 1);
  }

  if (!(isB ? pps.pps_weighted_bipred_flag : pps.pps_weighted_pred_flag)) sh.predWeightTable = undefined;
  else {
    sh.predWeightTable ??= readPredWeightTable(reader, sps, (list) => active[list]);
    const isComplete = sh.predWeightTable.lists.every((weights, list) => weights.length >= active[list]);
    ensure(isComplete, 'The picture header has too few weights for a slice');
  }
}

function readQps(reader: BitReader, sh: SliceHeader, context: PictureContext): void {
  const { sps, pps } = context;
  const { flag, se } = reader.into(sh);
  if (!pps.pps_qp_delta_info_in_ph_flag) sh.SliceQpY = readSliceQp(reader, context);
  if (pps.pps_slice_chroma_qp_offsets_present_flag) {
    se('sh_cb_qp_offset', -12, 12);
    se('sh_cr_qp_offset', -12, 12);
    if (sps.sps_joint_cbcr_enabled_flag) se('sh_joint_cbcr_qp_offset', -12, 12);
  }
  if (pps.pps_cu_chroma_qp_offset_list_enabled_flag) flag('sh_cu_chroma_qp_offset_enabled_flag');
}
