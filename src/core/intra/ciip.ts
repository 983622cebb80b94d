// Combined inter and intra prediction: its planar prediction, and the weight of its weighted sample prediction process.

import { frame, picture } from '../context';
import { scratch } from '../memory/heap';
import { CodingUnit, IntraMode, PredMode } from '../records/coding-unit';
import { lumaUnitAt } from '../records/neighbours';
import { hasAbove, hasLeft } from './availability';
import { blendIntraPrediction } from './blend';
import { predictChroma, predictLuma } from './predict-block';

/** Two blocks of 64x64. */
const planar = scratch(2 * 64 * 64 * 2);

/** Blends a planar prediction into the unit's inter prediction in the frame. */
export function combineWithIntra(unit: CodingUnit): void {
  const x: i32 = unit.x;
  const y: i32 = unit.y;
  const width: i32 = unit.width;
  const height: i32 = unit.height;
  let weight = 1;
  if (hasLeft(x) && lumaUnitAt(x - 1, y + height - 1).predMode == PredMode.Intra) weight++;
  if (hasAbove(y) && lumaUnitAt(x + width - 1, y - 1).predMode == PredMode.Intra) weight++;

  predictLuma(unit, x, y, width, height, IntraMode.Planar, planar);
  blendIntraPrediction(frame.sample(0, x, y), frame.lumaStride, planar, width, height, weight);

  const shiftX: i32 = picture.chromaShiftX;
  const shiftY: i32 = picture.chromaShiftY;
  const chromaWidth = width >> shiftX;
  const chromaHeight = height >> shiftY;
  if (picture.sps_chroma_format_idc == 0 || chromaWidth < 4) return;
  predictChroma(unit, x, y, width, height, IntraMode.Planar, planar);
  for (let cIdx = 1; cIdx < 3; cIdx++) {
    const target = frame.sample(cIdx, x >> shiftX, y >> shiftY);
    const intra = planar + <usize>(((cIdx - 1) * chromaWidth * chromaHeight) << 1);
    blendIntraPrediction(target, frame.chromaStride, intra, chromaWidth, chromaHeight, weight);
  }
}
