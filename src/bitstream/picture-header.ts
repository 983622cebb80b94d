// picture_header_structure().

import { type BitReader, inRange } from './bit-reader.js';
import { inheritDeblocking, readAlfControls, readDeblockingOverride, readSaoControls } from './loop-filter-controls.js';
import type { ActiveSets, ParameterSets } from './parameter-sets.js';
import { inheritPartitionLimits, namesIn, readPartitionLimits } from './partition-limits.js';
import { readPredWeightTable } from './pred-weight-table.js';
import { readPocLsb, readRefPicLists } from './ref-pic-lists.js';
import { PictureHeader } from './syntax/headers.js';
import { readVirtualBoundaries } from './virtual-boundaries.js';

/** A picture header with the parameter sets that it names. */
export interface PictureContext extends ActiveSets {
  ph: PictureHeader;
}

/** Reads a picture header as far as its order count, which is all that sorting pictures needs. */
export function readPictureIdentity(reader: BitReader, sets: ParameterSets): PictureContext {
  const ph = new PictureHeader();
  const { flag, u, ue } = reader.into(ph);
  flag('ph_gdr_or_irap_pic_flag');
  flag('ph_non_ref_pic_flag');
  if (ph.ph_gdr_or_irap_pic_flag) flag('ph_gdr_pic_flag');
  if (flag('ph_inter_slice_allowed_flag')) flag('ph_intra_slice_allowed_flag');
  const { vps, sps, pps } = sets.activate(ue('ph_pic_parameter_set_id', 63));
  ph.ph_pic_order_cnt_lsb = readPocLsb(reader, sps);
  if (ph.ph_gdr_pic_flag) ue('ph_recovery_poc_cnt', sps.MaxPicOrderCntLsb);
  reader.skip(sps.NumExtraPhBits);
  if (sps.sps_poc_msb_cycle_flag && flag('ph_poc_msb_cycle_present_flag')) {
    u('ph_poc_msb_cycle_val', sps.sps_poc_msb_cycle_len_minus1 + 1);
  }
  return { vps, sps, pps, ph };
}

/** Reads the rest of picture_header_structure(), after `readPictureIdentity`. */
export function readPictureTools(reader: BitReader, context: PictureContext): void {
  const { ph, sps, pps } = context;
  const { flag, u } = reader.into(ph);
  const defaults = ph.sliceDefaults;
  if (pps.pps_alf_info_in_ph_flag) readAlfControls(reader, defaults, sps);
  if (sps.sps_lmcs_enabled_flag && flag('ph_lmcs_enabled_flag')) {
    u('ph_lmcs_aps_id', 2);
    if (sps.sps_chroma_format_idc) flag('ph_chroma_residual_scale_flag');
  }
  if (sps.sps_explicit_scaling_list_enabled_flag && flag('ph_explicit_scaling_list_enabled_flag')) {
    u('ph_scaling_list_aps_id', 3);
  }
  if (sps.sps_virtual_boundaries_enabled_flag) readBoundaries(reader, context);
  if (pps.pps_output_flag_present_flag && !ph.ph_non_ref_pic_flag) flag('ph_pic_output_flag');
  if (pps.pps_rpl_info_in_ph_flag) defaults.refPicLists = readRefPicLists(reader, sps, pps);
  readPartitioning(reader, context);
  if (ph.ph_inter_slice_allowed_flag) readInterTools(reader, context);
  if (pps.pps_qp_delta_info_in_ph_flag) defaults.SliceQpY = readSliceQp(reader, context);
  if (sps.sps_joint_cbcr_enabled_flag) flag('ph_joint_cbcr_sign_flag');
  if (pps.pps_sao_info_in_ph_flag) readSaoControls(reader, defaults, sps);
  inheritDeblocking(defaults, pps);
  if (pps.pps_dbf_info_in_ph_flag) readDeblockingOverride(reader, defaults, pps);
  if (pps.pps_picture_header_extension_present_flag) reader.skip(8 * reader.ue());
}

/** Reads ph_qp_delta or sh_qp_delta, and gives SliceQpY. */
export function readSliceQp(reader: BitReader, { sps, pps }: ActiveSets): number {
  return inRange('SliceQpY', 26 + pps.pps_init_qp_minus26 + reader.se('qp_delta', -128, 127), -sps.QpBdOffset, 63);
}

function readBoundaries(reader: BitReader, { ph, sps, pps }: PictureContext): void {
  const inSps = sps.sps_virtual_boundaries_present_flag;
  ph.VirtualBoundariesPresentFlag = inSps || reader.flag();
  if (!ph.VirtualBoundariesPresentFlag) return;
  const { pps_pic_width_in_luma_samples: width, pps_pic_height_in_luma_samples: height } = pps;
  ph.VirtualBoundaryPosX = inSps ? sps.VirtualBoundaryPosX : readVirtualBoundaries(reader, width);
  ph.VirtualBoundaryPosY = inSps ? sps.VirtualBoundaryPosY : readVirtualBoundaries(reader, height);
}

const SLICE_KINDS = (['intra', 'inter'] as const).map((kind) => {
  const tree = kind === 'intra' ? 'intra_slice_luma' : 'inter_slice';
  return {
    tree,
    ...namesIn(tree),
    isAllowed: `ph_${kind}_slice_allowed_flag`,
    qpSubdiv: `ph_cu_qp_delta_subdiv_${kind}_slice`,
    chromaSubdiv: `ph_cu_chroma_qp_offset_subdiv_${kind}_slice`,
  } as const;
});

function readPartitioning(reader: BitReader, { ph, sps, pps }: PictureContext): void {
  const { ue } = reader.into(ph);
  inheritPartitionLimits(ph, sps);
  const overrides = sps.sps_partition_constraints_override_enabled_flag && reader.flag();
  for (const { tree, isAllowed, minQt, maxMttDepth, qpSubdiv, chromaSubdiv } of SLICE_KINDS) {
    if (!ph[isAllowed]) continue;
    if (overrides) readPartitionLimits(reader, sps, ph, 'ph', tree);
    if (overrides && tree === 'intra_slice_luma' && sps.sps_qtbtt_dual_tree_intra_flag) {
      readPartitionLimits(reader, sps, ph, 'ph', 'intra_slice_chroma');
    }
    const maxSubdiv = 2 * (sps.CtbLog2SizeY - sps.MinCbLog2SizeY - ph[minQt] + ph[maxMttDepth]);
    if (pps.pps_cu_qp_delta_enabled_flag) ue(qpSubdiv, maxSubdiv);
    if (pps.pps_cu_chroma_qp_offset_list_enabled_flag) ue(chromaSubdiv, maxSubdiv);
  }
}

function readInterTools(reader: BitReader, { ph, sps, pps }: PictureContext): void {
  const { flag } = reader.into(ph);
  const defaults = ph.sliceDefaults;
  const entries = defaults.refPicLists.map((list) => list.length);
  if (sps.sps_temporal_mvp_enabled_flag && flag('ph_temporal_mvp_enabled_flag') && pps.pps_rpl_info_in_ph_flag) {
    if (entries[1]) defaults.sh_collocated_from_l0_flag = reader.flag();
    const choices = entries[1 - defaults.sh_collocated_from_l0_flag];
    if (choices > 1) defaults.sh_collocated_ref_idx = reader.ue('ph_collocated_ref_idx', choices - 1);
  }
  ph.MaxNumSubblockMergeCand = sps.sps_affine_enabled_flag
    ? 5 - sps.sps_five_minus_max_num_subblock_merge_cand
    : sps.sps_sbtmvp_enabled_flag & ph.ph_temporal_mvp_enabled_flag;
  if (sps.sps_mmvd_fullpel_only_enabled_flag) flag('ph_mmvd_fullpel_only_flag');

  const mayBiPredict = !pps.pps_rpl_info_in_ph_flag || entries[1];
  if (mayBiPredict) flag('ph_mvd_l1_zero_flag');
  if (!sps.sps_bdof_control_present_in_ph_flag) ph.ph_bdof_disabled_flag = 1 - sps.sps_bdof_enabled_flag;
  else if (mayBiPredict) flag('ph_bdof_disabled_flag');
  if (!sps.sps_dmvr_control_present_in_ph_flag) ph.ph_dmvr_disabled_flag = 1 - sps.sps_dmvr_enabled_flag;
  else if (mayBiPredict) flag('ph_dmvr_disabled_flag');
  ph.ph_prof_disabled_flag = sps.sps_prof_control_present_in_ph_flag
    ? reader.flag()
    : 1 - sps.sps_affine_prof_enabled_flag;

  if (!pps.pps_wp_info_in_ph_flag) return;
  defaults.predWeightTable = readPredWeightTable(reader, sps, (list) =>
    !list || (pps.pps_weighted_bipred_flag && entries[1]) ? reader.ue('num_weights', Math.min(15, entries[list])) : 0,
  );
}
