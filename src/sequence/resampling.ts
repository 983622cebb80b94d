// RefPicScale and RprConstraintsActiveFlag, of the decoding process for reference picture lists construction.

import type { Pps } from '../bitstream/syntax/pps.js';
import type { Sps } from '../bitstream/syntax/sps.js';

/** The parameter sets that give a picture its size and format. */
export interface PictureFormat {
  sps: Sps;
  pps: Pps;
}

/** The value of RefPicScale for windows of equal size. */
export const UNSCALED = 1 << 14;

const GEOMETRY = [
  'pps_pic_width_in_luma_samples',
  'pps_pic_height_in_luma_samples',
  'pps_scaling_win_left_offset',
  'pps_scaling_win_right_offset',
  'pps_scaling_win_top_offset',
  'pps_scaling_win_bottom_offset',
] as const;

/** RefPicScale: the width and height of the reference's scaling window over those of the current one. */
export function referenceScale(current: Pps, reference: Pps): [number, number] {
  const ratio = (side: 'CurrPicScalWinWidthL' | 'CurrPicScalWinHeightL') =>
    Math.floor((reference[side] * UNSCALED + (current[side] >> 1)) / current[side]);
  return [ratio('CurrPicScalWinWidthL'), ratio('CurrPicScalWinHeightL')];
}

/**
 * RprConstraintsActiveFlag. When it is set, blocks that use the reference go without DMVR, BDOF and PROF, and the
 * reference cannot be the collocated picture.
 */
export function rprConstraintsActive(current: PictureFormat, reference: PictureFormat): boolean {
  return (
    GEOMETRY.some((field) => current.pps[field] !== reference.pps[field]) ||
    current.sps.sps_num_subpics_minus1 !== reference.sps.sps_num_subpics_minus1
  );
}

/** Whether a reference is at most 2 times larger and at most 8 times smaller than the current picture. */
export function isWithinScalingLimits(current: Pps, reference: Pps): boolean {
  return (['CurrPicScalWinWidthL', 'CurrPicScalWinHeightL'] as const).every(
    (side) => reference[side] <= 2 * current[side] && current[side] <= 8 * reference[side],
  );
}
