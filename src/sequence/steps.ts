import type { ParsedSlice } from '../bitstream/picture-reader.js';
import type { LmcsTables, ScalingListAps } from '../bitstream/syntax/aps.js';
import type { PictureHeader } from '../bitstream/syntax/headers.js';
import type { Pps } from '../bitstream/syntax/pps.js';
import type { PictureHash } from '../bitstream/syntax/sei.js';
import type { Sps } from '../bitstream/syntax/sps.js';
import type { VvcError } from '../errors.js';
import type { GrainModel } from './film-grain.js';
import type { PictureReport, Presentation } from './types.js';

/** An active entry of a reference picture list. */
export interface Reference {
  /** The id of an earlier `decode` or `generate` step, with the same bit depth and chroma format. */
  id: number;
  poc: number;
  /** True of inter-layer references too. */
  isLongTerm: boolean;
  isInterLayer: boolean;
  /** Horizontal and vertical size of its scaling window over the current one, where 1 << 14 means equal. */
  RefPicScale: [number, number];
  RprConstraintsActiveFlag: number;
  /** From the reference's own PPS. */
  pps_scaling_win_left_offset: number;
  pps_scaling_win_top_offset: number;
}

/** A slice with all that it refers to. */
export interface CodedSlice extends ParsedSlice {
  /** The active entries of lists 0 and 1. */
  references: Reference[][];
}

/** All that decoding one picture needs but the samples of its references. It survives structured cloning. */
export interface CodedPicture {
  /** Unique within a `Sequence`. */
  id: number;
  poc: number;
  layerId: number;
  /** Parameter sets are never changed, and stay the same object while their content stays the same. */
  sps: Sps;
  pps: Pps;
  ph: PictureHeader;
  /** Set when ph_lmcs_enabled_flag is. */
  lmcs?: LmcsTables;
  /** Set when ph_explicit_scaling_list_enabled_flag is. */
  scalingList?: ScalingListAps;
  /** In decoding order. They cover each CTU exactly once. */
  slices: CodedSlice[];
  /** False when no later picture will read its samples or motion. */
  mayBeReferenced: boolean;
  /** Whether to save time by leaving out its refinements, if nothing refers to it. */
  mayOmitDetail?: boolean;
  hash?: PictureHash;
}

/** The part of a picture that is shown, in luma samples. */
export interface Crop {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** The film grain of one picture, whose order count seeds it. */
export interface PictureGrain {
  model: GrainModel;
  poc: number;
}

/** Outputs a picture, or weaves two fields of the same size and outputs the frame. */
export interface OutputStep<Tag> {
  kind: 'output';
  /** The picture, or the top field. */
  id: number;
  bottomFieldId?: number;
  poc: number;
  layerId: number;
  /** Of each field, when there are two. */
  crop: Crop;
  presentation: Presentation;
  /** Set when grain is to be added. */
  grain?: PictureGrain;
  tag: Tag;
}

/** One thing for a decoder to do. `Tag` is whatever came with the access unit. */
export type Step<Tag> =
  | { kind: 'decode'; picture: CodedPicture; tag: Tag }
  /** Make a stand-in for a missing reference, in the format of these sets: mid-grey, and intra-coded throughout. */
  | { kind: 'generate'; id: number; poc: number; sps: Sps; pps: Pps }
  | OutputStep<Tag>
  /** No later step names this picture. Every picture that was decoded or generated is released once. */
  | { kind: 'release'; id: number }
  | { kind: 'report'; report: PictureReport; tag: Tag }
  | { kind: 'damage'; error: VvcError; tag: Tag };
