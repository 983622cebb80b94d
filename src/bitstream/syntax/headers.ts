import type { PredWeightTable, RefPicEntry } from './shared.js';

/**
 * A picture header. Each field starts at the value that is inferred when it is absent. What slices may override
 * (loop filters, reference lists, weights, QP) is kept in `sliceDefaults`, under the slice header's names.
 */
export class PictureHeader {
  ph_gdr_or_irap_pic_flag = 0;
  ph_non_ref_pic_flag = 0;
  ph_gdr_pic_flag = 0;
  ph_inter_slice_allowed_flag = 0;
  ph_intra_slice_allowed_flag = 1;
  ph_pic_parameter_set_id = 0;
  ph_pic_order_cnt_lsb = 0;
  ph_recovery_poc_cnt = 0;
  ph_poc_msb_cycle_present_flag = 0;
  ph_poc_msb_cycle_val = 0;
  ph_pic_output_flag = 1;

  ph_lmcs_enabled_flag = 0;
  ph_lmcs_aps_id = 0;
  ph_chroma_residual_scale_flag = 0;
  ph_explicit_scaling_list_enabled_flag = 0;
  ph_scaling_list_aps_id = 0;

  VirtualBoundariesPresentFlag = 0;
  /** In luma samples, from the SPS or from this header. */
  VirtualBoundaryPosX: number[] = [];
  VirtualBoundaryPosY: number[] = [];

  ph_log2_diff_min_qt_min_cb_intra_slice_luma = 0;
  ph_max_mtt_hierarchy_depth_intra_slice_luma = 0;
  ph_log2_diff_max_bt_min_qt_intra_slice_luma = 0;
  ph_log2_diff_max_tt_min_qt_intra_slice_luma = 0;
  ph_log2_diff_min_qt_min_cb_intra_slice_chroma = 0;
  ph_max_mtt_hierarchy_depth_intra_slice_chroma = 0;
  ph_log2_diff_max_bt_min_qt_intra_slice_chroma = 0;
  ph_log2_diff_max_tt_min_qt_intra_slice_chroma = 0;
  ph_log2_diff_min_qt_min_cb_inter_slice = 0;
  ph_max_mtt_hierarchy_depth_inter_slice = 0;
  ph_log2_diff_max_bt_min_qt_inter_slice = 0;
  ph_log2_diff_max_tt_min_qt_inter_slice = 0;
  ph_cu_qp_delta_subdiv_intra_slice = 0;
  ph_cu_qp_delta_subdiv_inter_slice = 0;
  ph_cu_chroma_qp_offset_subdiv_intra_slice = 0;
  ph_cu_chroma_qp_offset_subdiv_inter_slice = 0;

  ph_temporal_mvp_enabled_flag = 0;
  ph_mmvd_fullpel_only_flag = 0;
  ph_mvd_l1_zero_flag = 1;
  ph_bdof_disabled_flag = 1;
  ph_dmvr_disabled_flag = 1;
  ph_prof_disabled_flag = 1;
  MaxNumSubblockMergeCand = 0;
  ph_joint_cbcr_sign_flag = 0;

  sliceDefaults = new SliceDefaults();
}

/** The values that either the picture header or the slice header carries, as the PPS says. */
export class SliceDefaults {
  sh_alf_enabled_flag = 0;
  sh_num_alf_aps_ids_luma = 0;
  sh_alf_aps_id_luma: number[] = [];
  sh_alf_cb_enabled_flag = 0;
  sh_alf_cr_enabled_flag = 0;
  sh_alf_aps_id_chroma = 0;
  sh_alf_cc_cb_enabled_flag = 0;
  sh_alf_cc_cb_aps_id = 0;
  sh_alf_cc_cr_enabled_flag = 0;
  sh_alf_cc_cr_aps_id = 0;
  sh_sao_luma_used_flag = 0;
  sh_sao_chroma_used_flag = 0;
  sh_deblocking_filter_disabled_flag = 0;
  sh_luma_beta_offset_div2 = 0;
  sh_luma_tc_offset_div2 = 0;
  sh_cb_beta_offset_div2 = 0;
  sh_cb_tc_offset_div2 = 0;
  sh_cr_beta_offset_div2 = 0;
  sh_cr_tc_offset_div2 = 0;
  SliceQpY = 0;
  sh_collocated_from_l0_flag = 1;
  sh_collocated_ref_idx = 0;
  /** Both lists in full: the active entries, then those that only keep a picture in the buffer. */
  refPicLists: RefPicEntry[][] = [[], []];
  /** In a slice header, set exactly when explicit weighted prediction applies to the slice. */
  predWeightTable?: PredWeightTable;
}

/** The values of sh_slice_type. */
export const SliceType = { B: 0, P: 1, I: 2 } as const;

/** A slice header with its effective values, wherever they were sent. */
export class SliceHeader extends SliceDefaults {
  sh_slice_type: number = SliceType.I;
  sh_lmcs_used_flag = 0;
  sh_explicit_scaling_list_used_flag = 0;
  NumRefIdxActive = [0, 0];
  sh_cabac_init_flag = 0;
  initType = 0;
  sh_cb_qp_offset = 0;
  sh_cr_qp_offset = 0;
  sh_joint_cbcr_qp_offset = 0;
  sh_cu_chroma_qp_offset_enabled_flag = 0;
  sh_dep_quant_used_flag = 0;
  sh_sign_data_hiding_used_flag = 0;
  sh_ts_residual_coding_disabled_flag = 0;
  sh_ts_residual_coding_rice_idx_minus1 = 0;
  sh_reverse_last_sig_coeff_flag = 0;

  /** The picture header's partitioning limits for this type of slice. */
  MinQtLog2SizeY = 0;
  MinQtLog2SizeC = 0;
  MaxBtSizeY = 0;
  MaxBtSizeC = 0;
  MaxTtSizeY = 0;
  MaxTtSizeC = 0;
  MaxMttDepthY = 0;
  MaxMttDepthC = 0;
  CuQpDeltaSubdiv = 0;
  CuChromaQpOffsetSubdiv = 0;

  CurrSubpicIdx = 0;
  sps_subpic_treated_as_pic_flag = 0;
  sps_loop_filter_across_subpic_enabled_flag = 0;
  /** The first and last luma sample of the subpicture, which is the whole picture when there is just one. */
  SubpicLeftBoundaryPos = 0;
  SubpicRightBoundaryPos = 0;
  SubpicTopBoundaryPos = 0;
  SubpicBotBoundaryPos = 0;
  /** The raster address of each CTU of the slice, in decoding order. */
  CtbAddrInCurrSlice = new Int32Array(0);
}
