// The fractional sample interpolation process, from a scaled reference.

import { picture } from '../../context';
import { Reference } from '../../job/reference';
import { scratch } from '../../memory/heap';
import {
  CHROMA_FILTERS,
  CHROMA_PHASE_BITS,
  CHROMA_TAPS,
  FILTER_SET_BYTES,
  LUMA_FILTERS,
  LUMA_PHASE_BITS,
  LUMA_TAPS,
  SMOOTH_LUMA_FILTERS,
} from '../filter-tables';
import { interpolateScaledStrip, SCALED_STRIP, ScaledAxis } from '../kernels/scaled-interpolation';
import { POSITION_BITS, scaledFilterSet, scaledStart, scaledStep, UNSCALED } from '../reference-scaling';
import { chromaVector, shiftX, shiftY } from './block';
import { findWindow, windowStride } from './reference-window';

const FRACTION_MASK = (1 << POSITION_BITS) - 1;

const across = changetype<ScaledAxis>(scratch(offsetof<ScaledAxis>()));
const down = changetype<ScaledAxis>(scratch(offsetof<ScaledAxis>()));

/** The smoothing filter is used only along an axis that is not scaled. @inline */
function chooseFilters(filters: usize, scale: i32): usize {
  if (filters == SMOOTH_LUMA_FILTERS && scale != UNSCALED) filters = LUMA_FILTERS;
  return filters + <usize>(scaledFilterSet(scale) * FILTER_SET_BYTES);
}

/**
 * Interpolates a block of one component from a scaled reference. The block is in the component's samples.
 * `lumaFilters` is the set that luma would take from an unscaled reference. At least four columns are written.
 */
export function interpolateScaled(
  reference: Reference,
  cIdx: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  mvX: i32,
  mvY: i32,
  lumaFilters: usize,
  prediction: usize,
): void {
  const taps = cIdx ? CHROMA_TAPS : LUMA_TAPS;
  const phaseBits = cIdx ? CHROMA_PHASE_BITS : LUMA_PHASE_BITS;
  const sx = shiftX(cIdx);
  const sy = shiftY(cIdx);
  const filters = cIdx ? CHROMA_FILTERS : lumaFilters;
  const scaleX = min(reference.scaleX, 2 * UNSCALED);
  const scaleY = min(reference.scaleY, 2 * UNSCALED);
  let refX = scaledStart(
    ((x - (picture.scalingWindowLeft >> sx)) << phaseBits) + (cIdx ? chromaVector(mvX, sx) : mvX),
    phaseBits,
    scaleX,
    reference.scalingWindowLeft >> sx,
    cIdx != 0 && !picture.sps_chroma_horizontal_collocated_flag,
  );
  const refY = scaledStart(
    ((y - (picture.scalingWindowTop >> sy)) << phaseBits) + (cIdx ? chromaVector(mvY, sy) : mvY),
    phaseBits,
    scaleY,
    reference.scalingWindowTop >> sy,
    cIdx != 0 && !picture.sps_chroma_vertical_collocated_flag,
  );
  across.step = scaledStep(scaleX);
  across.filters = chooseFilters(filters, scaleX);
  down.step = scaledStep(scaleY);
  down.filters = chooseFilters(filters, scaleY);
  down.fraction = refY & FRACTION_MASK;
  const before = (taps >> 1) - 1;
  const top = (refY >> POSITION_BITS) - before;
  const lines = down.extent(taps, height);
  const stripWidth = min(max(width, 4), SCALED_STRIP);
  for (let column = 0; column < width; column += SCALED_STRIP, refX += SCALED_STRIP * across.step) {
    across.fraction = refX & FRACTION_MASK;
    const left = (refX >> POSITION_BITS) - before;
    const window = findWindow(reference, cIdx, left, top, across.extent(taps, stripWidth), lines);
    const target = prediction + <usize>(column << 1);
    interpolateScaledStrip(taps, window, windowStride, stripWidth, height, across, down, target, picture.BitDepth);
  }
}
