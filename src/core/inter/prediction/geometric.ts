// The decoding process for geometric partitioning mode inter blocks.

import { frame, picture } from '../../context';
import { InterUnit } from '../../records/coding-unit';
import { LUMA_FILTERS } from '../filter-tables';
import { PartitionLine, partitionLine } from '../geometric-partition';
import { blendPredictions } from '../kernels/weighting';
import { Motion, motionOf } from '../motion';
import { blockHeight, blockTarget, blockWidth, componentCount, predictionBuffer, shiftX, shiftY } from './block';
import { keepPrediction } from './interpolate-block';

function blend(line: PartitionLine, cIdx: i32): void {
  blendPredictions(
    predictionBuffer(0, cIdx),
    predictionBuffer(1, cIdx),
    blockWidth >> shiftX(cIdx),
    blockHeight >> shiftY(cIdx),
    blockTarget(cIdx),
    frame.stride(cIdx),
    picture.BitDepth,
    line.atOrigin,
    line.perColumn << shiftX(cIdx),
    line.perRow << shiftY(cIdx),
  );
}

/** Predicts a unit in geometric partitioning mode, which is the current block. */
export function predictGeometric(unit: InterUnit): void {
  const parts = changetype<Motion>(motionOf(unit).model);
  for (let slot = 0; slot < 2; slot++) keepPrediction(slot, parts.plus(slot), parts.plus(slot).firstList, LUMA_FILTERS);
  const line = partitionLine(unit.merge_gpm_partition_idx, unit.width, unit.height);
  for (let cIdx = 0; cIdx < componentCount(); cIdx++) blend(line, cIdx);
}
