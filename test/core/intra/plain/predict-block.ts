// The general intra sample prediction process: the choices that the standard makes around the modes' own processes.

import { listOf, Log2, type Block } from '../../support/plain-math.js';
import { constants } from '../kernels.js';
import * as plain from './directional.js';
import { mip } from './mip.js';

export interface IntraBlock {
  cIdx: number;
  nTbW: number;
  nTbH: number;
  predModeIntra: number;
  bitDepth: number;
  refIdx?: number;
  /** The size of the coding block, if this is one of its sub-partitions. */
  splitFrom?: [nCbW: number, nCbH: number];
  mipMode?: number;
}

const WHOLE_SAMPLE_SLOPES = [-14, -12, -10, -6, 2, 34, 66, 72, 76, 78, 80];

/** `sample` counts from the block's corner, and gives undefined where none is available. */
export function predictBlock(sample: (x: number, y: number) => number | undefined, block: IntraBlock): Block {
  const { cIdx, nTbW, nTbH, bitDepth, refIdx = 0, splitFrom, mipMode } = block;
  const [nW, nH] = splitFrom ?? [nTbW, nTbH];
  const [refW, refH] = [nW + nTbW, nH + nTbH];
  const unfiltered = plain.substitute(sample, refW, refH, refIdx, bitDepth);
  if (mipMode !== undefined) {
    const [refT, refL] = [listOf(nTbW, (x) => unfiltered(x, -1)), listOf(nTbH, (y) => unfiltered(-1, y))];
    return mip(refT, refL, mipMode, false, bitDepth);
  }

  const mode = plain.wideAngle(block.predModeIntra, nW, nH);
  const refFilterFlag = mode === 0 || WHOLE_SAMPLE_SLOPES.includes(mode);
  const mayFilter = cIdx === 0 && refIdx === 0 && !splitFrom;
  const filtered = mayFilter && refFilterFlag && nTbW * nTbH > 32 ? plain.smooth(unfiltered, refW, refH) : unfiltered;
  const p: plain.References = (x, y) => filtered(Math.min(x, refW - 1), Math.min(y, refH - 1));

  let predSamples;
  if (mode === 0) {
    predSamples = plain.planar(p, nTbW, nTbH);
  } else if (mode === 1) {
    predSamples = plain.dc((x, y) => (x < 0 ? p(x - refIdx, y) : p(x, y - refIdx)), nTbW, nTbH);
  } else {
    const minDistVerHor = Math.min(Math.abs(mode - 50), Math.abs(mode - 18));
    const threshold = constants(Uint8Array, 'intraHorVerDistThres')[((Log2(nTbW) + Log2(nTbH)) >> 1) - 2];
    const lumaFilter = mayFilter && !refFilterFlag && minDistVerHor > threshold ? 'smoothing' : 'sharp';
    predSamples = plain.angular(p, nTbW, nTbH, mode, refIdx, cIdx ? 'linear' : lumaFilter, bitDepth);
  }
  return nTbW >= 4 && nTbH >= 4 && refIdx === 0 ? plain.pdpc(predSamples, p, mode, bitDepth) : predSamples;
}
