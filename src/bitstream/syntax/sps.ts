import type { DpbParameters, ProfileTierLevel, RefPicListStruct, Timing, Vui } from './shared.js';

/** The names of the values of sps_chroma_format_idc. */
export const CHROMA_FORMATS = ['4:0:0', '4:2:0', '4:2:2', '4:4:4'] as const;

/** The place of one subpicture, in CTUs, and how its edges are treated. */
export interface Subpicture {
  sps_subpic_ctu_top_left_x: number;
  sps_subpic_ctu_top_left_y: number;
  sps_subpic_width_minus1: number;
  sps_subpic_height_minus1: number;
  sps_subpic_treated_as_pic_flag: number;
  sps_loop_filter_across_subpic_enabled_flag: number;
}

/** A sequence parameter set. Each field starts at the value that is inferred when it is absent. */
export class Sps {
  sps_seq_parameter_set_id = 0;
  sps_video_parameter_set_id = 0;
  sps_max_sublayers_minus1 = 0;
  sps_chroma_format_idc = 0;
  /** Absent in a layer that is never output alone; the VPS has them then. */
  profileTierLevel?: ProfileTierLevel;
  dpbParameters?: DpbParameters[];
  sps_gdr_enabled_flag = 0;
  sps_ref_pic_resampling_enabled_flag = 0;
  sps_res_change_in_clvs_allowed_flag = 0;
  sps_pic_width_max_in_luma_samples = 0;
  sps_pic_height_max_in_luma_samples = 0;
  sps_conf_win_left_offset = 0;
  sps_conf_win_right_offset = 0;
  sps_conf_win_top_offset = 0;
  sps_conf_win_bottom_offset = 0;

  sps_subpic_info_present_flag = 0;
  sps_num_subpics_minus1 = 0;
  sps_independent_subpics_flag = 1;
  /** One that covers the picture when the SPS describes none. */
  subpictures: Subpicture[] = [];
  sps_subpic_id_len_minus1 = 0;
  sps_subpic_id_mapping_explicitly_signalled_flag = 0;
  sps_subpic_id: number[] = [];

  sps_entropy_coding_sync_enabled_flag = 0;
  sps_entry_point_offsets_present_flag = 0;
  sps_poc_msb_cycle_flag = 0;
  sps_poc_msb_cycle_len_minus1 = 0;
  sps_log2_max_pic_order_cnt_lsb_minus4 = 0;
  NumExtraPhBits = 0;
  NumExtraShBits = 0;

  sps_partition_constraints_override_enabled_flag = 0;
  sps_qtbtt_dual_tree_intra_flag = 0;
  sps_log2_diff_min_qt_min_cb_intra_slice_luma = 0;
  sps_max_mtt_hierarchy_depth_intra_slice_luma = 0;
  sps_log2_diff_max_bt_min_qt_intra_slice_luma = 0;
  sps_log2_diff_max_tt_min_qt_intra_slice_luma = 0;
  sps_log2_diff_min_qt_min_cb_intra_slice_chroma = 0;
  sps_max_mtt_hierarchy_depth_intra_slice_chroma = 0;
  sps_log2_diff_max_bt_min_qt_intra_slice_chroma = 0;
  sps_log2_diff_max_tt_min_qt_intra_slice_chroma = 0;
  sps_log2_diff_min_qt_min_cb_inter_slice = 0;
  sps_max_mtt_hierarchy_depth_inter_slice = 0;
  sps_log2_diff_max_bt_min_qt_inter_slice = 0;
  sps_log2_diff_max_tt_min_qt_inter_slice = 0;

  sps_max_luma_transform_size_64_flag = 0;
  sps_transform_skip_enabled_flag = 0;
  sps_log2_transform_skip_max_size_minus2 = 0;
  sps_bdpcm_enabled_flag = 0;
  sps_mts_enabled_flag = 0;
  sps_explicit_mts_intra_enabled_flag = 0;
  sps_explicit_mts_inter_enabled_flag = 0;
  sps_lfnst_enabled_flag = 0;
  sps_joint_cbcr_enabled_flag = 0;
  /** For Cb, Cr and joint Cb-Cr, the chroma QP at index `qp + QpBdOffset`. Empty for 4:0:0. */
  ChromaQpTable: Int8Array[] = [];
  sps_sao_enabled_flag = 0;
  sps_alf_enabled_flag = 0;
  sps_ccalf_enabled_flag = 0;
  sps_lmcs_enabled_flag = 0;

  sps_weighted_pred_flag = 0;
  sps_weighted_bipred_flag = 0;
  sps_long_term_ref_pics_flag = 0;
  sps_inter_layer_prediction_enabled_flag = 0;
  sps_idr_rpl_present_flag = 0;
  refPicListStructs: RefPicListStruct[][] = [];
  sps_ref_wraparound_enabled_flag = 0;
  sps_temporal_mvp_enabled_flag = 0;
  sps_sbtmvp_enabled_flag = 0;
  sps_amvr_enabled_flag = 0;
  sps_bdof_enabled_flag = 0;
  sps_bdof_control_present_in_ph_flag = 0;
  sps_smvd_enabled_flag = 0;
  sps_dmvr_enabled_flag = 0;
  sps_dmvr_control_present_in_ph_flag = 0;
  sps_mmvd_enabled_flag = 0;
  sps_mmvd_fullpel_only_enabled_flag = 0;
  sps_sbt_enabled_flag = 0;
  sps_affine_enabled_flag = 0;
  sps_five_minus_max_num_subblock_merge_cand = 0;
  sps_6param_affine_enabled_flag = 0;
  sps_affine_amvr_enabled_flag = 0;
  sps_affine_prof_enabled_flag = 0;
  sps_prof_control_present_in_ph_flag = 0;
  sps_bcw_enabled_flag = 0;
  sps_ciip_enabled_flag = 0;
  sps_gpm_enabled_flag = 0;

  sps_isp_enabled_flag = 0;
  sps_mrl_enabled_flag = 0;
  sps_mip_enabled_flag = 0;
  sps_cclm_enabled_flag = 0;
  sps_chroma_horizontal_collocated_flag = 1;
  sps_chroma_vertical_collocated_flag = 1;
  sps_palette_enabled_flag = 0;
  sps_act_enabled_flag = 0;
  sps_ibc_enabled_flag = 0;

  sps_ladf_enabled_flag = 0;
  sps_num_ladf_intervals_minus2 = 0;
  sps_ladf_lowest_interval_qp_offset = 0;
  sps_ladf_qp_offset: number[] = [];
  SpsLadfIntervalLowerBound = [0];

  sps_explicit_scaling_list_enabled_flag = 0;
  sps_scaling_matrix_for_lfnst_disabled_flag = 0;
  sps_scaling_matrix_for_alternative_colour_space_disabled_flag = 0;
  sps_scaling_matrix_designated_colour_space_flag = 0;
  sps_dep_quant_enabled_flag = 0;
  sps_sign_data_hiding_enabled_flag = 0;
  sps_virtual_boundaries_enabled_flag = 0;
  sps_virtual_boundaries_present_flag = 0;
  VirtualBoundaryPosX: number[] = [];
  VirtualBoundaryPosY: number[] = [];

  sps_extended_precision_flag = 0;
  sps_ts_residual_coding_rice_present_in_sh_flag = 0;
  sps_rrc_rice_extension_flag = 0;
  sps_persistent_rice_adaptation_enabled_flag = 0;
  sps_reverse_last_sig_coeff_enabled_flag = 0;

  sps_field_seq_flag = 0;
  timing?: Timing;
  vui?: Vui;

  SubWidthC = 1;
  SubHeightC = 1;
  BitDepth = 0;
  QpBdOffset = 0;
  CtbLog2SizeY = 0;
  CtbSizeY = 0;
  MinCbLog2SizeY = 0;
  MinCbSizeY = 0;
  MaxTbLog2SizeY = 0;
  MaxPicOrderCntLsb = 0;
  MaxNumMergeCand = 0;
  MaxNumGpmMergeCand = 0;
  MaxNumIbcMergeCand = 0;
  Log2ParMrgLevel = 0;
  QpPrimeTsMin = 4;
  Log2TransformRange = 15;
}
