// pic_parameter_set_rbsp().

import { BitReader, ensure, inRange, repeat } from './bit-reader.js';
import { readDeblockingOffsets } from './loop-filter-controls.js';
import { readPictureLayout } from './picture-layout.js';
import { checkPictureSize, EDGES } from './sps.js';
import { Pps } from './syntax/pps.js';
import type { Sps } from './syntax/sps.js';

/** Reads a picture parameter set against the SPS that it names. */
export function parsePps(rbsp: Uint8Array, sps: Sps): Pps {
  const reader = new BitReader(rbsp, 'PPS');
  const pps = new Pps();
  const { flag, u } = reader.into(pps);
  u('pps_pic_parameter_set_id', 6);
  u('pps_seq_parameter_set_id', 4);
  flag('pps_mixed_nalu_types_in_pic_flag');
  readSizeAndWindows(reader, pps, sps);
  flag('pps_output_flag_present_flag');
  flag('pps_no_pic_partition_flag');
  readSubpictureIds(reader, pps, sps);
  readPictureLayout(reader, pps, sps);
  readInterDefaults(reader, pps, sps);
  readQpOffsets(reader, pps);
  if (reader.flag()) {
    const mayOverride = flag('pps_deblocking_filter_override_enabled_flag');
    const isDisabled = flag('pps_deblocking_filter_disabled_flag');
    if (mayOverride && !pps.pps_no_pic_partition_flag) flag('pps_dbf_info_in_ph_flag');
    if (!isDisabled) readDeblockingOffsets(reader, pps, pps, 'pps');
  }
  if (!pps.pps_no_pic_partition_flag) {
    flag('pps_rpl_info_in_ph_flag');
    flag('pps_sao_info_in_ph_flag');
    flag('pps_alf_info_in_ph_flag');
    const isWeighted = pps.pps_weighted_pred_flag || pps.pps_weighted_bipred_flag;
    if (isWeighted && pps.pps_rpl_info_in_ph_flag) flag('pps_wp_info_in_ph_flag');
    flag('pps_qp_delta_info_in_ph_flag');
  }
  flag('pps_picture_header_extension_present_flag');
  flag('pps_slice_header_extension_present_flag');
  if (!reader.flag()) reader.trailingBits();
  return pps;
}

function readSizeAndWindows(reader: BitReader, pps: Pps, sps: Sps): void {
  const { ue, se } = reader.into(pps);
  const width = ue('pps_pic_width_in_luma_samples', sps.sps_pic_width_max_in_luma_samples);
  const height = ue('pps_pic_height_in_luma_samples', sps.sps_pic_height_max_in_luma_samples);
  checkPictureSize(sps, width, height);
  const isLargest =
    width === sps.sps_pic_width_max_in_luma_samples && height === sps.sps_pic_height_max_in_luma_samples;
  const mayResize = sps.sps_res_change_in_clvs_allowed_flag && !sps.sps_num_subpics_minus1;
  ensure(isLargest || mayResize, 'The PPS changes the picture size, which the SPS forbids');

  const side = Math.max(width, height);
  const hasConformanceWindow = reader.flag();
  for (const edge of EDGES) {
    if (hasConformanceWindow) ue(`pps_conf_win_${edge}_offset`, side);
    else if (isLargest) pps[`pps_conf_win_${edge}_offset`] = sps[`sps_conf_win_${edge}_offset`];
  }
  const crop = croppingWindow(sps, pps);
  ensure(crop.width > 0 && crop.height > 0, 'The conformance window is empty');

  const hasScalingWindow = reader.flag();
  for (const edge of EDGES) {
    const reach = edge === 'left' || edge === 'right' ? width / sps.SubWidthC : height / sps.SubHeightC;
    if (hasScalingWindow) se(`pps_scaling_win_${edge}_offset`, -15 * reach, reach - 1);
    else pps[`pps_scaling_win_${edge}_offset`] = pps[`pps_conf_win_${edge}_offset`];
  }
  const lessWidth = sps.SubWidthC * (pps.pps_scaling_win_left_offset + pps.pps_scaling_win_right_offset);
  const lessHeight = sps.SubHeightC * (pps.pps_scaling_win_top_offset + pps.pps_scaling_win_bottom_offset);
  pps.CurrPicScalWinWidthL = inRange('CurrPicScalWinWidthL', width - lessWidth, 1, 16 * width);
  pps.CurrPicScalWinHeightL = inRange('CurrPicScalWinHeightL', height - lessHeight, 1, 16 * height);
}

/** The conformance window, in luma samples. */
export function croppingWindow({ SubWidthC, SubHeightC }: Sps, pps: Pps) {
  const left = SubWidthC * pps.pps_conf_win_left_offset;
  const top = SubHeightC * pps.pps_conf_win_top_offset;
  const width = pps.pps_pic_width_in_luma_samples - left - SubWidthC * pps.pps_conf_win_right_offset;
  const height = pps.pps_pic_height_in_luma_samples - top - SubHeightC * pps.pps_conf_win_bottom_offset;
  return { left, top, width, height };
}

function readSubpictureIds(reader: BitReader, pps: Pps, sps: Sps): void {
  const count = sps.subpictures.length;
  if (reader.flag()) {
    const sent = pps.pps_no_pic_partition_flag ? 1 : reader.ue() + 1;
    ensure(sent === count, 'The PPS and the SPS differ in their number of subpictures');
    const bits = reader.ue('pps_subpic_id_len_minus1', 15) + 1;
    pps.SubpicIdVal = repeat(count, () => reader.u(bits));
  } else pps.SubpicIdVal = repeat(count, (i) => sps.sps_subpic_id[i] ?? i);
}

function readInterDefaults(reader: BitReader, pps: Pps, sps: Sps): void {
  const { flag } = reader.into(pps);
  flag('pps_cabac_init_present_flag');
  pps.pps_num_ref_idx_default_active_minus1 = repeat(2, () => reader.ue());
  flag('pps_rpl1_idx_present_flag');
  flag('pps_weighted_pred_flag');
  flag('pps_weighted_bipred_flag');
  if (!flag('pps_ref_wraparound_enabled_flag')) return;
  const blocks = pps.pps_pic_width_in_luma_samples / sps.MinCbSizeY;
  const most = blocks - sps.CtbSizeY / sps.MinCbSizeY - 2;
  pps.PpsRefWraparoundOffset = blocks - reader.ue('pps_pic_width_minus_wraparound_offset', most);
}

function readQpOffsets(reader: BitReader, pps: Pps): void {
  const { flag, ue, se } = reader.into(pps);
  se('pps_init_qp_minus26', -Infinity, Infinity); // Only its sum with a slice's delta is used.
  flag('pps_cu_qp_delta_enabled_flag');
  if (!flag('pps_chroma_tool_offsets_present_flag')) return;
  se('pps_cb_qp_offset', -12, 12);
  se('pps_cr_qp_offset', -12, 12);
  const hasJointOffsets = reader.flag();
  if (hasJointOffsets) se('pps_joint_cbcr_qp_offset_value', -12, 12);
  flag('pps_slice_chroma_qp_offsets_present_flag');
  if (!flag('pps_cu_chroma_qp_offset_list_enabled_flag')) return;
  for (let i = ue('pps_chroma_qp_offset_list_len_minus1', 5); i >= 0; i--) {
    for (const component of ['cb', 'cr', 'joint_cbcr'] as const) {
      const name = `pps_${component}_qp_offset_list` as const;
      pps[name].push(component !== 'joint_cbcr' || hasJointOffsets ? reader.se(name, -12, 12) : 0);
    }
  }
}
