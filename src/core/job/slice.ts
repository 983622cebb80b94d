import { Table } from '../memory/table';
import { Reference } from './reference';

export const enum SliceType {
  B = 0,
  P = 1,
  I = 2,
}

/** Entries that `references` keeps for each list. */
export const MAX_LIST_LENGTH = 16;

/** A slice's data, and the values in force for it whichever header or parameter set sent them. */
@unmanaged
export class Slice {
  /** slice_data(), without emulation prevention bytes. A few bytes after it are read too, and ignored. */
  data: Table<u8>;
  dataLength: i32;
  /** Where each substream after the first starts in `data`; none when entry points are not sent. */
  entryPoints: Table<i32>;
  entryPointCount: i32;
  CtbAddrInCurrSlice: Table<i32>;
  NumCtusInCurrSlice: i32;

  /** List 0, then list 1 from entry MAX_LIST_LENGTH on. */
  references: Table<Reference>;
  NumRefIdxActive: Table<u8>;

  CurrSubpicIdx: i32;
  /** The luma area that inter prediction may read: the subpicture if it is treated as a picture, else the picture. */
  boundsLeft: i32;
  boundsTop: i32;
  /** One past the last column and line. */
  boundsRight: i32;
  boundsBottom: i32;
  /** sps_subpic_treated_as_pic_flag, and false when the picture has just one subpicture. */
  subpicTreatedAsPicture: bool;
  loopFilterAcrossSubpic: bool;

  sh_slice_type: u8;
  initType: u8;
  SliceQpY: i8;
  /** The PPS's and the slice's offsets, added. */
  cbQpOffset: i8;
  crQpOffset: i8;
  jointCbCrQpOffset: i8;
  sh_cu_chroma_qp_offset_enabled_flag: bool;
  sh_dep_quant_used_flag: bool;
  sh_sign_data_hiding_used_flag: bool;
  sh_ts_residual_coding_disabled_flag: bool;
  sh_ts_residual_coding_rice_idx_minus1: u8;
  sh_reverse_last_sig_coeff_flag: bool;
  sh_explicit_scaling_list_used_flag: bool;
  sh_lmcs_used_flag: bool;

  /** Partitioning limits for this slice type, the chroma ones for the chroma tree of intra slices. */
  MinQtLog2SizeY: u8;
  MaxBtSizeY: u8;
  MaxTtSizeY: u8;
  MaxMttDepthY: u8;
  MinQtLog2SizeC: u8;
  MaxBtSizeC: u8;
  MaxTtSizeC: u8;
  MaxMttDepthC: u8;
  CuQpDeltaSubdiv: u8;
  CuChromaQpOffsetSubdiv: u8;

  sh_collocated_from_l0_flag: bool;
  sh_collocated_ref_idx: u8;
  /** No reference follows the current picture in output order. */
  NoBackwardPredFlag: bool;
  /** -1 when symmetric motion vector differences cannot be used. */
  RefIdxSymL0: i8;
  RefIdxSymL1: i8;
  /** pps_weighted_pred_flag in a P slice, pps_weighted_bipred_flag in a B slice. */
  weightedPredFlag: bool;
  luma_log2_weight_denom: u8;
  ChromaLog2WeightDenom: u8;

  sh_deblocking_filter_disabled_flag: bool;
  sh_luma_beta_offset_div2: i8;
  sh_luma_tc_offset_div2: i8;
  sh_cb_beta_offset_div2: i8;
  sh_cb_tc_offset_div2: i8;
  sh_cr_beta_offset_div2: i8;
  sh_cr_tc_offset_div2: i8;
  sh_sao_luma_used_flag: bool;
  sh_sao_chroma_used_flag: bool;

  sh_alf_enabled_flag: bool;
  sh_alf_cb_enabled_flag: bool;
  sh_alf_cr_enabled_flag: bool;
  sh_num_alf_aps_ids_luma: u8;
  alfChromaFilterCount: u8;
  /** 0 when the cross-component filter is off for the component. */
  ccAlfCbFilterCount: u8;
  ccAlfCrFilterCount: u8;
  /** As [AlfCtbFiltSetIdxY - 16][class][12]. */
  alfLumaCoeff: Table<i16>;
  alfLumaClipIdx: Table<u8>;
  /** As [alf_ctb_filter_alt_idx][6]. */
  alfChromaCoeff: Table<i16>;
  alfChromaClipIdx: Table<u8>;
  /** As [alf_ctb_cc_idc - 1][7]. */
  ccAlfCbCoeff: Table<i16>;
  ccAlfCrCoeff: Table<i16>;

  /** RefPicList[list][refIdx]. */
  @inline
  reference(list: i32, refIdx: i32): Reference {
    return this.references[list * MAX_LIST_LENGTH + refIdx];
  }
}
