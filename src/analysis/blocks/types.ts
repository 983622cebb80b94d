/** A motion vector, or the block vector of intra block copy, before any refinement by DMVR. */
export interface BlockVector {
  list: 0 | 1;
  /** In 1/16 luma samples. */
  x: number;
  y: number;
  /** The index in the list, and the order count of that reference picture. Both are absent for a block vector. */
  refIdx?: number;
  poc?: number;
}

/** How a block chooses its prediction, within its mode. */
export type BlockPrediction =
  | 'planar'
  | 'dc'
  | 'angular'
  | 'mip'
  | 'bdpcm'
  | 'palette'
  | 'amvp'
  | 'merge'
  | 'mmvd'
  | 'ciip'
  | 'gpm'
  | 'sbtmvp'
  | 'affine-amvp'
  | 'affine-merge';

/** A coding tool that a block uses. */
export type BlockTool =
  | 'resampled-reference'
  | 'dmvr'
  | 'bdof'
  | 'prof'
  | 'bcw'
  | 'smvd'
  | 'transform-skip'
  | 'sign-hiding'
  | 'scaling-list'
  | 'isp'
  | 'mrl'
  | 'lfnst'
  | 'mts'
  | 'sbt'
  | 'act';

/** A luma coding unit. Its place and size are in luma samples of the coded picture, before cropping. */
export interface ProbedBlock {
  x: number;
  y: number;
  width: number;
  height: number;
  /** The index of its slice in the picture. */
  slice: number;
  mode: 'intra' | 'inter' | 'ibc' | 'palette';
  prediction: BlockPrediction;
  /** cu_skip_flag. */
  skip: boolean;
  /** IntraPredModeY or, under MIP, intra_mip_mode. */
  intraMode?: number;
  /** QpY. */
  qp: number;
  /** All that was read since the previous block, and its share by area of any separate chroma tree. */
  bits: number;
  tools: BlockTool[];
  /** Those at its top left sample; for GPM, those of its two parts. */
  vectors: BlockVector[];
  /** Where motion varies inside the block: the vectors of each square of `size` samples, in raster order. */
  subblocks?: { size: number; vectors: BlockVector[][] };
}

/** The coding of one picture. */
export interface PictureBlocks {
  /** The coded size, which the blocks tile. */
  width: number;
  height: number;
  ctuSize: number;
  /** The length of all slice data, without emulation prevention bytes. */
  sliceDataBits: number;
  /** In decoding order. */
  blocks: ProbedBlock[];
}
