// seq_parameter_set_rbsp().

import { VvcError } from '../errors.js';
import { checkPictureLimits } from '../limits.js';
import { BitReader, ensure, inRange, repeat } from './bit-reader.js';
import { readChromaQpTable } from './chroma-qp-table.js';
import { readDpbParameters, readTiming } from './hrd.js';
import { readPartitionLimits } from './partition-limits.js';
import { checkProfile, readProfileTierLevel } from './profile.js';
import { readRefPicListStruct } from './ref-pic-lists.js';
import { readSubpictures } from './subpictures.js';
import { Sps } from './syntax/sps.js';
import { readVirtualBoundaries } from './virtual-boundaries.js';
import { readVui } from './vui.js';

/** The edges of a window, in the order in which their offsets are sent. */
export const EDGES = ['left', 'right', 'top', 'bottom'] as const;

/** Reads a sequence parameter set. */
export function parseSps(rbsp: Uint8Array): Sps {
  const reader = new BitReader(rbsp, 'SPS');
  const sps = new Sps();
  readFormat(reader, sps);
  readHeaderLayout(reader, sps);
  readPartitioning(reader, sps);
  readTransformTools(reader, sps);
  readLoopFilterTools(reader, sps);
  readReferenceLists(reader, sps);
  readInterTools(reader, sps);
  readIntraTools(reader, sps);
  readLumaAdaptiveDeblocking(reader, sps);
  readQuantisationTools(reader, sps);
  readBoundariesAndDisplay(reader, sps);
  readExtensions(reader, sps);

  // These come last, so that a corrupt SPS counts as damage and does not end decoding.
  checkProfile(sps.profileTierLevel?.general_profile_idc ?? 0);
  if (sps.BitDepth > 12) {
    throw new VvcError('unsupported-profile', `${sps.BitDepth}-bit video needs a profile beyond the Main 12 profiles`);
  }
  const { sps_pic_width_max_in_luma_samples: width, sps_pic_height_max_in_luma_samples: height } = sps;
  checkPictureLimits(width, height);
  checkPictureSize(sps, width, height);
  return sps;
}

/** Throws unless a picture is made of whole coding blocks of the smallest size. */
export function checkPictureSize(sps: Sps, width: number, height: number): void {
  const unit = Math.max(8, sps.MinCbSizeY);
  ensure(
    width && height && !(width % unit) && !(height % unit),
    `The size ${width}x${height} is no multiple of ${unit}`,
  );
}

function readFormat(reader: BitReader, sps: Sps): void {
  const { flag, u, ue } = reader.into(sps);
  u('sps_seq_parameter_set_id', 4);
  u('sps_video_parameter_set_id', 4);
  u('sps_max_sublayers_minus1', 3);
  const chromaFormat = u('sps_chroma_format_idc', 2);
  sps.SubWidthC = chromaFormat === 1 || chromaFormat === 2 ? 2 : 1;
  sps.SubHeightC = chromaFormat === 1 ? 2 : 1;
  sps.CtbLog2SizeY = inRange('sps_log2_ctu_size_minus5', reader.u(2), 0, 2) + 5;
  sps.CtbSizeY = 1 << sps.CtbLog2SizeY;
  if (reader.flag()) sps.profileTierLevel = readProfileTierLevel(reader, sps.sps_max_sublayers_minus1);
  flag('sps_gdr_enabled_flag');
  if (flag('sps_ref_pic_resampling_enabled_flag')) flag('sps_res_change_in_clvs_allowed_flag');
  ue('sps_pic_width_max_in_luma_samples', Infinity);
  ue('sps_pic_height_max_in_luma_samples', Infinity);
  // A PPS that takes this window over checks it.
  if (reader.flag()) for (const edge of EDGES) ue(`sps_conf_win_${edge}_offset`, Infinity);
  readSubpictures(reader, sps);
  sps.BitDepth = reader.ue('sps_bitdepth_minus8', 8) + 8;
  sps.QpBdOffset = 6 * (sps.BitDepth - 8);
}

function readHeaderLayout(reader: BitReader, sps: Sps): void {
  const { flag, u, ue } = reader.into(sps);
  flag('sps_entropy_coding_sync_enabled_flag');
  flag('sps_entry_point_offsets_present_flag');
  const lsbBits = u('sps_log2_max_pic_order_cnt_lsb_minus4', 4, 12) + 4;
  sps.MaxPicOrderCntLsb = 1 << lsbBits;
  if (flag('sps_poc_msb_cycle_flag')) ue('sps_poc_msb_cycle_len_minus1', 31 - lsbBits);
  for (let bits = 8 * reader.u(2); bits > 0; bits--) sps.NumExtraPhBits += reader.flag();
  for (let bits = 8 * reader.u(2); bits > 0; bits--) sps.NumExtraShBits += reader.flag();
  const maxTid = sps.sps_max_sublayers_minus1;
  if (sps.profileTierLevel) sps.dpbParameters = readDpbParameters(reader, maxTid, maxTid && reader.flag());
}

function readPartitioning(reader: BitReader, sps: Sps): void {
  const { flag } = reader.into(sps);
  sps.MinCbLog2SizeY = reader.ue('sps_log2_min_luma_coding_block_size_minus2', Math.min(4, sps.CtbLog2SizeY - 2)) + 2;
  sps.MinCbSizeY = 1 << sps.MinCbLog2SizeY;
  flag('sps_partition_constraints_override_enabled_flag');
  readPartitionLimits(reader, sps, sps, 'sps', 'intra_slice_luma');
  if (sps.sps_chroma_format_idc && flag('sps_qtbtt_dual_tree_intra_flag')) {
    readPartitionLimits(reader, sps, sps, 'sps', 'intra_slice_chroma');
  }
  readPartitionLimits(reader, sps, sps, 'sps', 'inter_slice');
}

function readTransformTools(reader: BitReader, sps: Sps): void {
  const { flag, ue } = reader.into(sps);
  sps.MaxTbLog2SizeY = sps.CtbSizeY > 32 && flag('sps_max_luma_transform_size_64_flag') ? 6 : 5;
  if (flag('sps_transform_skip_enabled_flag')) {
    ue('sps_log2_transform_skip_max_size_minus2', 3);
    flag('sps_bdpcm_enabled_flag');
  }
  if (flag('sps_mts_enabled_flag')) {
    flag('sps_explicit_mts_intra_enabled_flag');
    flag('sps_explicit_mts_inter_enabled_flag');
  }
  flag('sps_lfnst_enabled_flag');
  if (!sps.sps_chroma_format_idc) return;
  flag('sps_joint_cbcr_enabled_flag');
  const tables = repeat(reader.flag() ? 1 : 2 + sps.sps_joint_cbcr_enabled_flag, () =>
    readChromaQpTable(reader, sps.QpBdOffset),
  );
  sps.ChromaQpTable = repeat(3, (i) => tables[i] ?? tables[0]);
}

function readLoopFilterTools(reader: BitReader, sps: Sps): void {
  const { flag } = reader.into(sps);
  flag('sps_sao_enabled_flag');
  if (flag('sps_alf_enabled_flag') && sps.sps_chroma_format_idc) flag('sps_ccalf_enabled_flag');
  flag('sps_lmcs_enabled_flag');
}

function readReferenceLists(reader: BitReader, sps: Sps): void {
  const { flag } = reader.into(sps);
  flag('sps_weighted_pred_flag');
  flag('sps_weighted_bipred_flag');
  flag('sps_long_term_ref_pics_flag');
  if (sps.sps_video_parameter_set_id) flag('sps_inter_layer_prediction_enabled_flag');
  flag('sps_idr_rpl_present_flag');
  const sent = repeat(reader.flag() ? 1 : 2, () =>
    repeat(reader.ue('sps_num_ref_pic_lists', 64), () => readRefPicListStruct(reader, sps, true)),
  );
  sps.refPicListStructs = [sent[0], sent[1] ?? sent[0]];
}

function readInterTools(reader: BitReader, sps: Sps): void {
  const { flag, ue } = reader.into(sps);
  flag('sps_ref_wraparound_enabled_flag');
  if (flag('sps_temporal_mvp_enabled_flag')) flag('sps_sbtmvp_enabled_flag');
  flag('sps_amvr_enabled_flag');
  if (flag('sps_bdof_enabled_flag')) flag('sps_bdof_control_present_in_ph_flag');
  flag('sps_smvd_enabled_flag');
  if (flag('sps_dmvr_enabled_flag')) flag('sps_dmvr_control_present_in_ph_flag');
  if (flag('sps_mmvd_enabled_flag')) flag('sps_mmvd_fullpel_only_enabled_flag');
  const candidates = (sps.MaxNumMergeCand = 6 - reader.ue('sps_six_minus_max_num_merge_cand', 5));
  flag('sps_sbt_enabled_flag');
  if (flag('sps_affine_enabled_flag')) {
    ue('sps_five_minus_max_num_subblock_merge_cand', 5);
    flag('sps_6param_affine_enabled_flag');
    if (sps.sps_amvr_enabled_flag) flag('sps_affine_amvr_enabled_flag');
    if (flag('sps_affine_prof_enabled_flag')) flag('sps_prof_control_present_in_ph_flag');
  }
  flag('sps_bcw_enabled_flag');
  flag('sps_ciip_enabled_flag');
  if (candidates >= 2 && flag('sps_gpm_enabled_flag')) {
    const fewer = candidates > 2 ? reader.ue('sps_max_num_merge_cand_minus_max_num_gpm_cand', candidates - 2) : 0;
    sps.MaxNumGpmMergeCand = candidates - fewer;
  }
  sps.Log2ParMrgLevel = reader.ue('sps_log2_parallel_merge_level_minus2', sps.CtbLog2SizeY - 2) + 2;
}

function readIntraTools(reader: BitReader, sps: Sps): void {
  const { flag } = reader.into(sps);
  flag('sps_isp_enabled_flag');
  flag('sps_mrl_enabled_flag');
  flag('sps_mip_enabled_flag');
  if (sps.sps_chroma_format_idc) flag('sps_cclm_enabled_flag');
  if (sps.sps_chroma_format_idc === 1) {
    flag('sps_chroma_horizontal_collocated_flag');
    flag('sps_chroma_vertical_collocated_flag');
  }
  flag('sps_palette_enabled_flag');
  if (sps.sps_chroma_format_idc === 3 && !sps.sps_max_luma_transform_size_64_flag) flag('sps_act_enabled_flag');
  if (sps.sps_transform_skip_enabled_flag || sps.sps_palette_enabled_flag) {
    sps.QpPrimeTsMin += 6 * reader.ue('sps_min_qp_prime_ts', 8);
  }
  if (flag('sps_ibc_enabled_flag')) sps.MaxNumIbcMergeCand = 6 - reader.ue('sps_six_minus_max_num_ibc_merge_cand', 5);
}

function readLumaAdaptiveDeblocking(reader: BitReader, sps: Sps): void {
  const { flag, u, se } = reader.into(sps);
  if (!flag('sps_ladf_enabled_flag')) return;
  u('sps_num_ladf_intervals_minus2', 2);
  se('sps_ladf_lowest_interval_qp_offset', -63, 63);
  const bounds = sps.SpsLadfIntervalLowerBound;
  for (let i = 0; i <= sps.sps_num_ladf_intervals_minus2; i++) {
    sps.sps_ladf_qp_offset.push(reader.se('sps_ladf_qp_offset', -63, 63));
    bounds.push(bounds[i] + reader.ue('sps_ladf_delta_threshold_minus1', 2 ** sps.BitDepth - 3) + 1);
  }
}

function readQuantisationTools(reader: BitReader, sps: Sps): void {
  const { flag } = reader.into(sps);
  if (flag('sps_explicit_scaling_list_enabled_flag')) {
    if (sps.sps_lfnst_enabled_flag) flag('sps_scaling_matrix_for_lfnst_disabled_flag');
    if (sps.sps_act_enabled_flag && flag('sps_scaling_matrix_for_alternative_colour_space_disabled_flag')) {
      flag('sps_scaling_matrix_designated_colour_space_flag');
    }
  }
  flag('sps_dep_quant_enabled_flag');
  flag('sps_sign_data_hiding_enabled_flag');
}

function readBoundariesAndDisplay(reader: BitReader, sps: Sps): void {
  const { flag } = reader.into(sps);
  if (flag('sps_virtual_boundaries_enabled_flag') && flag('sps_virtual_boundaries_present_flag')) {
    sps.VirtualBoundaryPosX = readVirtualBoundaries(reader, sps.sps_pic_width_max_in_luma_samples);
    sps.VirtualBoundaryPosY = readVirtualBoundaries(reader, sps.sps_pic_height_max_in_luma_samples);
  }
  const maxTid = sps.sps_max_sublayers_minus1;
  if (sps.profileTierLevel && reader.flag()) {
    sps.timing = readTiming(reader, () => [maxTid && reader.flag() ? 0 : maxTid, maxTid]);
  }
  flag('sps_field_seq_flag');
  if (!reader.flag()) return;
  const size = reader.ue() + 1;
  reader.align();
  const start = reader.position / 8;
  reader.skip(8 * size);
  sps.vui = readVui(reader.bytes.subarray(start, start + size));
}

/** Reads sps_range_extension(), which has a meaning only above 10 bits. Other extension data is ignored. */
function readExtensions(reader: BitReader, sps: Sps): void {
  if (!reader.flag()) return reader.trailingBits();
  if (sps.BitDepth <= 10 || !reader.flag()) return;
  const { flag } = reader.into(sps);
  const hasMore = reader.u(7);
  if (flag('sps_extended_precision_flag')) sps.Log2TransformRange = Math.min(sps.BitDepth + 6, 20);
  if (sps.sps_transform_skip_enabled_flag) flag('sps_ts_residual_coding_rice_present_in_sh_flag');
  flag('sps_rrc_rice_extension_flag');
  flag('sps_persistent_rice_adaptation_enabled_flag');
  flag('sps_reverse_last_sig_coeff_enabled_flag');
  if (!hasMore) reader.trailingBits();
}
