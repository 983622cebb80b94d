// The fractional sample interpolation process, from a reference that is not scaled.
// Interpolates the current block from one list of a translational motion.
// `anchor` is the motion whose window may be read: `motion` itself, unless DMVR has moved it.

import { frame, picture } from '../../context';
import { Reference } from '../../job/reference';
import { scratch } from '../../memory/heap';
import { CHROMA_PHASE_BITS, CHROMA_TAPS, LUMA_PHASE_BITS, LUMA_TAPS } from '../filter-tables';
import { COPY_STRIDE, copyMoved } from '../kernels/clamped-copy';
import { interpolateChroma, interpolateLuma, Interpolation, Output } from '../kernels/interpolation';
import { addBorder } from '../kernels/optical-flow';
import { Motion } from '../motion';
import { isScaled } from '../reference-scaling';
import {
  blockHeight,
  blockTarget,
  blockWidth,
  blockX,
  blockY,
  chromaVector,
  componentCount,
  hasChroma,
  predictionBuffer,
  shiftX,
  shiftY,
} from './block';
import { findWindow, windowStride } from './reference-window';
import { interpolateScaled } from './scaled-block';

const interpolation = changetype<Interpolation>(scratch(offsetof<Interpolation>()));
/** For the window of a sub-block of DMVR. */
const paddedCopy = scratch((16 + LUMA_TAPS) * COPY_STRIDE) + 16;

/**
 * Whether a filter reads outside a window that was meant for the phases of one sample, at `phase` from that sample.
 * Just beyond them it does not, because its outer tap is 0 there.
 * @inline
 */
function leavesWindow(taps: i32, phase: i32): bool {
  return taps == LUMA_TAPS ? <u32>(phase + 4) > 16 + 2 * 4 : <u32>(phase + 2) > 32 + 2 * 2;
}

/** Points `block` at a reference. (x, y) is the anchor's whole sample, and the phases count from it. @inline */
function aim(
  block: Interpolation,
  taps: i32,
  reference: Reference,
  cIdx: i32,
  x: i32,
  y: i32,
  phaseX: i32,
  phaseY: i32,
): void {
  const phaseBits = taps == LUMA_TAPS ? LUMA_PHASE_BITS : CHROMA_PHASE_BITS;
  const before = (taps >> 1) - 1;
  const columns = block.width + taps - 1;
  const lines = block.height + taps - 1;
  const dx = phaseX >> phaseBits;
  const dy = phaseY >> phaseBits;
  const window = findWindow(reference, cIdx, x - before, y - before, columns, lines);
  const stride = windowStride;
  if ((<i32>leavesWindow(taps, phaseX)) | (<i32>leavesWindow(taps, phaseY))) {
    // What DMVR brings into view repeats the window's edges.
    block.source = copyMoved(window, stride, columns, lines, dx, dy, paddedCopy) + <usize>before * (COPY_STRIDE + 2);
    block.sourceStride = COPY_STRIDE;
  } else {
    block.source = window + <usize>(before + dy) * stride + <usize>((before + dx) << 1);
    block.sourceStride = stride;
  }
}

/** The reference must not be scaled. `withBorder` prepares the prediction for BDOF. */
export function interpolateBlockLuma(
  output: Output,
  slot: i32,
  motion: Motion,
  list: i32,
  anchor: Motion,
  filters: usize,
  withBorder: bool,
): void {
  const block = interpolation;
  block.output = output;
  block.width = blockWidth;
  block.height = blockHeight;
  block.prediction = predictionBuffer(slot, 0);
  block.target = blockTarget(0);
  block.targetStride = frame.lumaStride;
  block.bitDepth = picture.BitDepth;
  const wholeX = anchor.mvX(list) >> 4;
  const wholeY = anchor.mvY(list) >> 4;
  const phaseX = motion.mvX(list) - (wholeX << 4);
  const phaseY = motion.mvY(list) - (wholeY << 4);
  aim(block, LUMA_TAPS, motion.reference(list), 0, blockX + wholeX, blockY + wholeY, phaseX, phaseY);

  const xFrac = <usize>(phaseX & 15);
  const yFrac = <usize>(phaseY & 15);
  if (withBorder) {
    const nearest = block.source + (yFrac >> 3) * block.sourceStride + ((xFrac >> 3) << 1);
    addBorder(nearest, block.sourceStride, block.width, block.height, block.prediction, block.bitDepth);
  }
  interpolateLuma(
    block,
    select<usize>(filters + (xFrac << 4), 0, xFrac),
    select<usize>(filters + (yFrac << 4), 0, yFrac),
  );
}

/** Both chroma planes. The reference must not be scaled. */
export function interpolateBlockChroma(output: Output, slot: i32, motion: Motion, list: i32, anchor: Motion): void {
  const sx: i32 = picture.chromaShiftX;
  const sy: i32 = picture.chromaShiftY;
  const block = interpolation;
  block.output = output;
  block.width = blockWidth >> sx;
  block.height = blockHeight >> sy;
  block.prediction = predictionBuffer(slot, 1);
  block.target = blockTarget(1);
  block.targetStride = frame.chromaStride;
  block.bitDepth = picture.BitDepth;
  const wholeX = anchor.mvX(list) >> (4 + sx);
  const wholeY = anchor.mvY(list) >> (4 + sy);
  const phaseX = chromaVector(motion.mvX(list), sx) - (wholeX << 5);
  const phaseY = chromaVector(motion.mvY(list), sy) - (wholeY << 5);
  const x = (blockX >> sx) + wholeX;
  const y = (blockY >> sy) + wholeY;
  const reference = motion.reference(list);
  aim(block, CHROMA_TAPS, reference, 1, x, y, phaseX, phaseY);
  interpolateChroma(block, phaseX & 31, phaseY & 31);

  block.prediction = predictionBuffer(slot, 2);
  block.target += frame.cr - frame.cb;
  // No frame has the stride of a copy, and in a frame Cr lies just as Cb does.
  if (block.sourceStride == COPY_STRIDE) aim(block, CHROMA_TAPS, reference, 2, x, y, phaseX, phaseY);
  else block.source += reference.frame.cr - reference.frame.cb;
  interpolateChroma(block, phaseX & 31, phaseY & 31);
}

/** Interpolates all components into the buffers of a slot, from any kind of reference. */
export function keepPrediction(slot: i32, motion: Motion, list: i32, filters: usize): void {
  const reference = motion.reference(list);
  if (!isScaled(reference)) {
    interpolateBlockLuma(Output.Kept, slot, motion, list, motion, filters, false);
    if (hasChroma()) interpolateBlockChroma(Output.Kept, slot, motion, list, motion);
    return;
  }
  for (let cIdx = 0; cIdx < componentCount(); cIdx++) {
    const sx = shiftX(cIdx);
    const sy = shiftY(cIdx);
    const prediction = predictionBuffer(slot, cIdx);
    interpolateScaled(
      reference,
      cIdx,
      blockX >> sx,
      blockY >> sy,
      blockWidth >> sx,
      blockHeight >> sy,
      motion.mvX(list),
      motion.mvY(list),
      filters,
      prediction,
    );
  }
}
