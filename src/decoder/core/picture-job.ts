// Turns a coded picture into the structs of src/core/job. Fields with the standard's names are copied by name;
// here are the ones that the core wants in another form.

import * as layout from '../../../build/core-layout.js';
import { AlfAps } from '../../bitstream/syntax/aps.js';
import { SliceType } from '../../bitstream/syntax/headers.js';
import type { CodedPicture, CodedSlice, Reference } from '../../sequence/steps.js';
import type { StructWriter } from './structs.js';

const NO_ALF = new AlfAps();
const NO_LMCS = {
  lmcs_min_bin_idx: 0,
  LmcsMaxBinIdx: 0,
  LmcsPivot: [],
  ScaleCoeff: [],
  InvScaleCoeff: [],
  ChromaScaleCoeff: [],
};

/** Upper bounds for the structs and tables whose size is not in proportion to anything counted below. */
const PICTURE_BYTES = 8192;
const SLICE_BYTES = 4096;
const ALF_LUMA_SET_BYTES = 1024;

/**
 * Skipping BDOF, deblocking and ALF saves time for little loss: a picture stays at 45 dB from the exact one. DMVR is
 * kept, because skipping it can bring that down to 34 dB. References are always exact, so errors do not spread.
 */
const omitsDetail = (picture: CodedPicture) => !!picture.mayOmitDetail && !picture.mayBeReferenced;

/** A size for the block that `writePicture` fills. */
export function pictureJobBytes({ pps, slices }: CodedPicture): number {
  let bytes =
    PICTURE_BYTES + 4 * (pps.tileColBd.length + pps.tileRowBd.length + pps.PicWidthInCtbsY * pps.PicHeightInCtbsY);
  for (const { data, entryPoints, alfLuma } of slices) {
    bytes += SLICE_BYTES + data.length + 4 * entryPoints.length + ALF_LUMA_SET_BYTES * alfLuma.length;
  }
  return bytes;
}

/** The ids of the pictures that a picture predicts from, each once. */
export function referenceIds({ slices }: CodedPicture): number[] {
  const ids = new Set<number>();
  for (const slice of slices) for (const list of slice.references) for (const { id } of list) ids.add(id);
  return [...ids];
}

/** Lays arrays end to end, `stride` entries apart. */
function joined(parts: ArrayLike<number>[], stride: number): ArrayLike<number> {
  const whole = new Int16Array(parts.length * stride);
  parts.forEach((part, index) => whole.set(part, index * stride));
  return whole;
}

/** The short-term reference nearest to the picture on one side of it: before it for a `side` of -1, after it for 1. */
function nearest(list: Reference[], poc: number, side: number): number {
  let best = -1;
  list.forEach((reference, refIdx) => {
    const distance = side * (reference.poc - poc);
    if (!reference.isLongTerm && distance > 0 && (best < 0 || distance < side * (list[best].poc - poc))) best = refIdx;
  });
  return best;
}

/** The pair of references on either side of the picture that symmetric motion vector differences use. */
export function symmetricReferences([list0, list1]: Reference[][], poc: number) {
  for (const side of [-1, 1]) {
    const [RefIdxSymL0, RefIdxSymL1] = [nearest(list0, poc, side), nearest(list1, poc, -side)];
    if (RefIdxSymL0 >= 0 && RefIdxSymL1 >= 0) return { RefIdxSymL0, RefIdxSymL1 };
  }
  return { RefIdxSymL0: -1, RefIdxSymL1: -1 };
}

/** Where the frames of a job are. */
export interface JobFrames {
  frame: number;
  referenceIds: number[];
  referenceFrames: number[];
}

function writeReferences(writer: StructWriter, { sps }: CodedPicture, slice: CodedSlice, frames: JobFrames): number[] {
  const addresses = new Array<number>(2 * layout.MAX_LIST_LENGTH).fill(0);
  const offsetScale = 1 << (sps.BitDepth - 8);
  slice.references.forEach((references, list) =>
    references.forEach((reference, refIdx) => {
      const slot = frames.referenceIds.indexOf(reference.id);
      const weights = slice.header.predWeightTable?.lists[list][refIdx];
      const derived = {
        slot,
        frame: frames.referenceFrames[slot],
        scaleX: reference.RefPicScale[0],
        scaleY: reference.RefPicScale[1],
        scalingWindowLeft: reference.pps_scaling_win_left_offset * sps.SubWidthC,
        scalingWindowTop: reference.pps_scaling_win_top_offset * sps.SubHeightC,
        luma_weight_flag: weights?.luma_weight_flag ?? 0,
        chroma_weight_flag: weights?.chroma_weight_flag ?? 0,
        lumaWeight: weights?.LumaWeight ?? 1,
        cbWeight: weights?.ChromaWeight[0] ?? 1,
        crWeight: weights?.ChromaWeight[1] ?? 1,
        lumaOffset: (weights?.luma_offset ?? 0) * offsetScale,
        cbOffset: (weights?.ChromaOffset[0] ?? 0) * offsetScale,
        crOffset: (weights?.ChromaOffset[1] ?? 0) * offsetScale,
      };
      addresses[list * layout.MAX_LIST_LENGTH + refIdx] = writer.write(layout.Reference, derived, reference);
    }),
  );
  return addresses;
}

function alfFilters({ alfLuma, alfChroma = NO_ALF, alfCcCb, alfCcCr }: CodedSlice) {
  const lumaLength = NO_ALF.AlfCoeffL.length;
  return {
    alfLumaCoeff: joined(
      alfLuma.map((aps) => aps.AlfCoeffL),
      lumaLength,
    ),
    alfLumaClipIdx: joined(
      alfLuma.map((aps) => aps.alf_luma_clip_idx),
      lumaLength,
    ),
    alfChromaFilterCount: alfChroma.alf_chroma_num_alt_filters_minus1 + 1,
    alfChromaCoeff: alfChroma.AlfCoeffC,
    alfChromaClipIdx: alfChroma.alf_chroma_clip_idx,
    ccAlfCbFilterCount: alfCcCb ? alfCcCb.alf_cc_cb_filters_signalled_minus1 + 1 : 0,
    ccAlfCrFilterCount: alfCcCr ? alfCcCr.alf_cc_cr_filters_signalled_minus1 + 1 : 0,
    ccAlfCbCoeff: (alfCcCb ?? NO_ALF).CcAlfApsCoeffCb,
    ccAlfCrCoeff: (alfCcCr ?? NO_ALF).CcAlfApsCoeffCr,
  };
}

function writeSlice(writer: StructWriter, picture: CodedPicture, slice: CodedSlice, frames: JobFrames): number {
  const { sps, pps, poc } = picture;
  const { header, references } = slice;
  const isSubpicture = sps.sps_num_subpics_minus1 > 0 && header.sps_subpic_treated_as_pic_flag > 0;
  const mayBeSymmetric = sps.sps_smvd_enabled_flag && header.sh_slice_type === SliceType.B;
  const derived = {
    data: slice.data,
    dataLength: slice.data.length,
    sh_deblocking_filter_disabled_flag: omitsDetail(picture) || header.sh_deblocking_filter_disabled_flag,
    entryPoints: slice.entryPoints,
    entryPointCount: slice.entryPoints.length,
    NumCtusInCurrSlice: header.CtbAddrInCurrSlice.length,
    references: writeReferences(writer, picture, slice, frames),
    subpicTreatedAsPicture: isSubpicture,
    loopFilterAcrossSubpic: header.sps_loop_filter_across_subpic_enabled_flag,
    boundsLeft: isSubpicture ? header.SubpicLeftBoundaryPos : 0,
    boundsTop: isSubpicture ? header.SubpicTopBoundaryPos : 0,
    boundsRight: isSubpicture ? header.SubpicRightBoundaryPos + 1 : pps.pps_pic_width_in_luma_samples,
    boundsBottom: isSubpicture ? header.SubpicBotBoundaryPos + 1 : pps.pps_pic_height_in_luma_samples,
    cbQpOffset: pps.pps_cb_qp_offset + header.sh_cb_qp_offset,
    crQpOffset: pps.pps_cr_qp_offset + header.sh_cr_qp_offset,
    jointCbCrQpOffset: pps.pps_joint_cbcr_qp_offset_value + header.sh_joint_cbcr_qp_offset,
    NoBackwardPredFlag: references.every((list) => list.every((reference) => reference.poc <= poc)),
    weightedPredFlag: header.predWeightTable !== undefined,
    luma_log2_weight_denom: header.predWeightTable?.luma_log2_weight_denom ?? 0,
    ChromaLog2WeightDenom: header.predWeightTable?.ChromaLog2WeightDenom ?? 0,
  };
  const symmetric = symmetricReferences(mayBeSymmetric ? references : [[], []], poc);
  return writer.write(layout.Slice, derived, header, alfFilters(slice), symmetric);
}

/** Writes a picture with its slices, and returns the address of its `Picture`. */
export function writePicture(writer: StructWriter, picture: CodedPicture, frames: JobFrames, serial: number): number {
  const { sps, pps, ph, scalingList } = picture;
  const derived = {
    frame: frames.frame,
    referenceFrames: frames.referenceFrames,
    referenceFrameCount: frames.referenceFrames.length,
    slices: picture.slices.map((slice) => writeSlice(writer, picture, slice, frames)),
    sliceCount: picture.slices.length,
    serial,
    poc: picture.poc,
    storesMotion: picture.mayBeReferenced,
    ph_bdof_disabled_flag: omitsDetail(picture) || ph.ph_bdof_disabled_flag,
    omitsAlf: omitsDetail(picture),
    width: pps.pps_pic_width_in_luma_samples,
    height: pps.pps_pic_height_in_luma_samples,
    isDeep: sps.BitDepth > 10,
    extendsRiceDerivation: sps.sps_rrc_rice_extension_flag | sps.sps_persistent_rice_adaptation_enabled_flag,
    chromaShiftX: sps.SubWidthC >> 1,
    chromaShiftY: sps.SubHeightC >> 1,
    wraparoundOffset: pps.PpsRefWraparoundOffset * sps.MinCbSizeY,
    scalingWindowLeft: pps.pps_scaling_win_left_offset * sps.SubWidthC,
    scalingWindowTop: pps.pps_scaling_win_top_offset * sps.SubHeightC,
    MaxTsLog2Size: sps.sps_log2_transform_skip_max_size_minus2 + 2,
    chromaQpOffsetLists: pps.pps_cb_qp_offset_list.flatMap((cb, index) => [
      cb,
      pps.pps_cr_qp_offset_list[index],
      pps.pps_joint_cbcr_qp_offset_list[index] ?? 0,
    ]),
    ChromaQpTable: joined(
      [0, 1, 2].map((kind) => sps.ChromaQpTable[kind] ?? []),
      layout.CHROMA_QP_TABLE_LENGTH,
    ),
    ScalingMatrixRec: joined(scalingList?.ScalingMatrixRec ?? [], 64),
    ScalingMatrixDcRec: scalingList?.ScalingMatrixDcRec ?? [],
    ladfIntervalCount: sps.sps_ladf_enabled_flag && sps.sps_num_ladf_intervals_minus2 + 1,
    NumVerVirtualBoundaries: ph.VirtualBoundaryPosX.length,
    NumHorVirtualBoundaries: ph.VirtualBoundaryPosY.length,
    ...(picture.lmcs ?? NO_LMCS),
  };
  return writer.write(layout.Picture, derived, ph, pps, sps);
}
