// The decoding process for inter blocks, for a block with one motion and no refinement.

import { Output } from '../kernels/interpolation';
import { Motion } from '../motion';
import { isScaled } from '../reference-scaling';
import { hasChroma } from './block';
import { interpolateBlockChroma, interpolateBlockLuma, keepPrediction } from './interpolate-block';
import { applyWeights, Weighting } from './weights';

/** @inline */
export function usesScaledReference(motion: Motion): bool {
  return (motion.uses(0) && isScaled(motion.reference(0))) || (motion.uses(1) && isScaled(motion.reference(1)));
}

/** The plain average of both lists' luma, straight into the frame. @inline */
export function averageLuma(motion: Motion, anchor: Motion, filters: usize): void {
  interpolateBlockLuma(Output.Kept, 0, motion, 0, anchor, filters, false);
  interpolateBlockLuma(Output.Averaged, 0, motion, 1, anchor, filters, false);
}

/** The plain average of both lists' chroma, straight into the frame. @inline */
export function averageChroma(motion: Motion, anchor: Motion): void {
  if (!hasChroma()) return;
  interpolateBlockChroma(Output.Kept, 0, motion, 0, anchor);
  interpolateBlockChroma(Output.Averaged, 0, motion, 1, anchor);
}

function predictThroughBuffers(motion: Motion, weighting: Weighting, filters: usize): void {
  for (let list = 0; list < 2; list++) if (motion.uses(list)) keepPrediction(list, motion, list, filters);
  applyWeights(motion, weighting, motion.firstList, motion.lastList);
}

/** Predicts the current block, all of which moves alike, with a set of luma filters. */
export function predictTranslational(motion: Motion, weighting: Weighting, filters: usize): void {
  if (weighting == Weighting.Explicit || usesScaledReference(motion)) {
    predictThroughBuffers(motion, weighting, filters);
  } else if (!motion.isBi || motion.repeatsItself) {
    interpolateBlockLuma(Output.Rounded, 0, motion, motion.firstList, motion, filters, false);
    if (hasChroma()) interpolateBlockChroma(Output.Rounded, 0, motion, motion.firstList, motion);
  } else if (weighting == Weighting.Bcw) {
    predictThroughBuffers(motion, weighting, filters);
  } else {
    averageLuma(motion, motion, filters);
    averageChroma(motion, motion);
  }
}
