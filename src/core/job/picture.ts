import { Arena } from '../memory/arena';
import { Table } from '../memory/table';
import { Frame } from './frame';
import { Slice } from './slice';

/** Entries of each of the three tables in `ChromaQpTable`. */
export const CHROMA_QP_TABLE_LENGTH = 88;

/** Everything about a coded picture that is the same for all its slices. The host fills it in by field name. */
@unmanaged
export class Picture {
  frame: Frame;
  slices: Table<Slice>;
  sliceCount: i32;
  /** Each frame that any slice refers to, once. */
  referenceFrames: Table<Frame>;
  referenceFrameCount: i32;
  /** Differs from that of every other picture. */
  serial: i32;
  poc: i32;

  /** In luma samples; multiples of 8. */
  width: i32;
  height: i32;
  PicWidthInCtbsY: i32;
  PicHeightInCtbsY: i32;
  /** Tile boundaries in CTBs, each ending with the picture's edge. */
  tileColBd: Table<i32>;
  tileRowBd: Table<i32>;

  sps_chroma_format_idc: u8;
  /** Log2 of SubWidthC and SubHeightC. */
  chromaShiftX: u8;
  chromaShiftY: u8;
  BitDepth: u8;
  /** BitDepth is above 10, which takes kernels with wider lanes. */
  isDeep: bool;
  QpBdOffset: u8;
  CtbLog2SizeY: u8;
  MinCbLog2SizeY: u8;
  MaxTbLog2SizeY: u8;
  sps_qtbtt_dual_tree_intra_flag: bool;
  sps_entropy_coding_sync_enabled_flag: bool;

  sps_mrl_enabled_flag: bool;
  sps_isp_enabled_flag: bool;
  sps_mip_enabled_flag: bool;
  sps_cclm_enabled_flag: bool;
  sps_chroma_horizontal_collocated_flag: bool;
  sps_chroma_vertical_collocated_flag: bool;
  sps_bdpcm_enabled_flag: bool;
  sps_palette_enabled_flag: bool;
  sps_act_enabled_flag: bool;
  sps_ibc_enabled_flag: bool;
  MaxNumIbcMergeCand: u8;

  MaxNumMergeCand: u8;
  MaxNumSubblockMergeCand: u8;
  MaxNumGpmMergeCand: u8;
  Log2ParMrgLevel: u8;
  sps_amvr_enabled_flag: bool;
  sps_affine_enabled_flag: bool;
  sps_6param_affine_enabled_flag: bool;
  sps_affine_amvr_enabled_flag: bool;
  sps_sbtmvp_enabled_flag: bool;
  sps_mmvd_enabled_flag: bool;
  sps_bcw_enabled_flag: bool;
  sps_ciip_enabled_flag: bool;
  sps_gpm_enabled_flag: bool;
  ph_temporal_mvp_enabled_flag: bool;
  ph_mmvd_fullpel_only_flag: bool;
  ph_mvd_l1_zero_flag: bool;
  /** Each of these is also set when the SPS has the tool off. */
  ph_bdof_disabled_flag: bool;
  ph_dmvr_disabled_flag: bool;
  ph_prof_disabled_flag: bool;
  /** A later picture may take this one as its collocated picture, so its motion must be stored. */
  storesMotion: bool;
  /** ALF is parsed, but not applied. The picture is then not exact. */
  omitsAlf: bool;
  pps_ref_wraparound_enabled_flag: bool;
  /** PpsRefWraparoundOffset, in luma samples. */
  wraparoundOffset: i32;
  /** Offsets of the scaling window, in luma samples. */
  scalingWindowLeft: i32;
  scalingWindowTop: i32;

  Log2TransformRange: u8;
  sps_rrc_rice_extension_flag: bool;
  sps_persistent_rice_adaptation_enabled_flag: bool;
  /** Either of those two flags. */
  extendsRiceDerivation: bool;
  sps_transform_skip_enabled_flag: bool;
  MaxTsLog2Size: u8;
  QpPrimeTsMin: u8;
  sps_mts_enabled_flag: bool;
  sps_explicit_mts_intra_enabled_flag: bool;
  sps_explicit_mts_inter_enabled_flag: bool;
  sps_lfnst_enabled_flag: bool;
  sps_sbt_enabled_flag: bool;
  sps_joint_cbcr_enabled_flag: bool;
  ph_joint_cbcr_sign_flag: bool;
  pps_cu_qp_delta_enabled_flag: bool;
  pps_chroma_qp_offset_list_len_minus1: u8;
  /** As [cu_chroma_qp_offset_idx][Cb, Cr, joint]. */
  chromaQpOffsetLists: Table<i8>;
  /** As [Cb, Cr, joint][qp + QpBdOffset]. */
  ChromaQpTable: Table<i8>;

  sps_scaling_matrix_for_lfnst_disabled_flag: bool;
  sps_scaling_matrix_for_alternative_colour_space_disabled_flag: bool;
  sps_scaling_matrix_designated_colour_space_flag: bool;
  /** 64 entries for each of the 28 ids, which start with the 2x2, 4x4 or 8x8 matrix, line by line. */
  ScalingMatrixRec: Table<u8>;
  /** By id - 14. */
  ScalingMatrixDcRec: Table<u8>;

  ph_lmcs_enabled_flag: bool;
  ph_chroma_residual_scale_flag: bool;
  lmcs_min_bin_idx: u8;
  LmcsMaxBinIdx: u8;
  /** 17 pivots, and 16 of each scale. */
  LmcsPivot: Table<i32>;
  ScaleCoeff: Table<i32>;
  InvScaleCoeff: Table<i32>;
  ChromaScaleCoeff: Table<i32>;

  pps_loop_filter_across_tiles_enabled_flag: bool;
  pps_loop_filter_across_slices_enabled_flag: bool;
  /** 0 when luma-adaptive deblocking is off, else sps_num_ladf_intervals_minus2 + 1. */
  ladfIntervalCount: u8;
  sps_ladf_lowest_interval_qp_offset: i8;
  sps_ladf_qp_offset: Table<i8>;
  /** One entry more than there are offsets, starting with 0. */
  SpsLadfIntervalLowerBound: Table<i32>;
  NumVerVirtualBoundaries: u8;
  NumHorVirtualBoundaries: u8;
  /** In luma samples. */
  VirtualBoundaryPosX: Table<i32>;
  VirtualBoundaryPosY: Table<i32>;
}

/** What the core keeps about a picture while it decodes it. */
@unmanaged
export class PictureState {
  /** A `Ctu` for each CTB, in raster order. */
  ctus: usize;
  /** The coding unit of each 4x4 luma block; see records/neighbours.ts. */
  lumaUnits: usize;
  chromaUnits: usize;
  /** Bytes from one line of those maps to the next. */
  unitMapStride: i32;
  /** The last line of the CTU row above for each component, before any filter; see records/neighbours.ts. */
  linesAbove: usize;
  /** What the loop filters carry from one CTU row to the next. */
  filterState: usize;
  /** For the motion of sub-blocks. */
  motionArena: Arena;
}
