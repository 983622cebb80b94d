// The derivation process of transform block boundaries, for chroma.
// Cuts chroma edges into runs that have one strength and one pair of filter lengths. Positions are in luma samples.

import { ctu, frame, picture, slice } from '../../context';
import { scratch } from '../../memory/heap';
import { CodingUnit } from '../../records/coding-unit';
import { chromaUnitAt } from '../../records/neighbours';
import { TransformUnit } from '../../records/transform-unit';
import { ChromaRun, filterChromaEdge } from './chroma-kernel';
import { across, along, transformUnitAt, vertical } from './direction';
import { changeableSides, hasIntraPrediction } from './strength';
import { betaOf, tcOf } from './thresholds';

const run = changetype<ChromaRun>(scratch(offsetof<ChromaRun>()));

/** Under intra sub-partitions, the last transform unit has the chroma of the whole coding unit. @inline */
function chromaBlockAt(unit: CodingUnit, x: i32, y: i32): TransformUnit {
  if (unit.ispSplit) return transformUnitAt(unit, <i32>unit.x + unit.width - 1, <i32>unit.y + unit.height - 1);
  return transformUnitAt(unit, x, y);
}

/** @inline */
function sizeAcross(unit: CodingUnit, block: TransformUnit): i32 {
  return unit.ispSplit ? across(unit.width, unit.height) : across(block.width, block.height);
}

/** @inline */
function endAlong(unit: CodingUnit, block: TransformUnit): i32 {
  if (unit.ispSplit) return along(unit.x, unit.y) + along(unit.width, unit.height);
  return along(block.x, block.y) + along(block.width, block.height);
}

/** A bit for each of Cb and Cr, as in `codedFlags`, that has a residual. @inline */
function residualPlanes(block: TransformUnit): i32 {
  return block.TuCResMode ? 0b110 : block.codedFlags & 0b110;
}

/** @inline */
function qpPrime(unit: CodingUnit, block: TransformUnit, cIdx: i32): i32 {
  return block.TuCResMode == 2 ? unit.qpPrimeCbCr : cIdx == 1 ? unit.qpPrimeCb : unit.qpPrimeCr;
}

/** Filters the left or top edge of a transform unit's chroma blocks, which lies at `edge` and starts at `start`. */
export function filterChromaTransformEdge(q: CodingUnit, blockQ: TransformUnit, edge: i32, start: i32): void {
  const shiftAcross = across(picture.chromaShiftX, picture.chromaShiftY);
  const shiftAlong = along(picture.chromaShiftX, picture.chromaShiftY);
  const chromaEdge = edge >> shiftAcross;
  if (chromaEdge & 7) return;
  const blockEnd = endAlong(q, blockQ);
  while (start < blockEnd) {
    const x = across(edge - 1, start);
    const y = along(edge - 1, start);
    const p = chromaUnitAt(x, y);
    const blockP = chromaBlockAt(p, x, y);
    run.start = start >> shiftAlong;
    start = min(endAlong(p, blockP), blockEnd);
    run.end = start >> shiftAlong;

    const bS = hasIntraPrediction(p) || hasIntraPrediction(q) ? 2 : 1;
    const planes = bS == 2 ? 0b110 : residualPlanes(blockP) | residualPlanes(blockQ);
    if (!planes || (p.intra_bdpcm_chroma_flag && q.intra_bdpcm_chroma_flag)) continue;
    const isLarge = min(sizeAcross(p, blockP), sizeAcross(q, blockQ)) >> shiftAcross >= 8;
    if (bS == 1 && !isLarge) continue;

    const cbQp = ((qpPrime(p, blockP, 1) + qpPrime(q, blockQ, 1) + 1) >> 1) - picture.QpBdOffset;
    const crQp = ((qpPrime(p, blockP, 2) + qpPrime(q, blockQ, 2) + 1) >> 1) - picture.QpBdOffset;
    run.cbTc = planes & 0b010 ? tcOf(cbQp, bS, slice.sh_cb_tc_offset_div2) : 0;
    run.crTc = planes & 0b100 ? tcOf(crQp, bS, slice.sh_cr_tc_offset_div2) : 0;
    run.cbBeta = betaOf(cbQp, slice.sh_cb_beta_offset_div2);
    run.crBeta = betaOf(crQp, slice.sh_cr_beta_offset_div2);
    run.cb = frame.sample(1, across(chromaEdge, 0), along(chromaEdge, 0));
    run.cr = frame.sample(2, across(chromaEdge, 0), along(chromaEdge, 0));
    run.stride = frame.chromaStride;
    run.lengthQ = isLarge ? 3 : 1;
    run.lengthP = !vertical && edge == ctu.y ? 1 : run.lengthQ;
    run.sides = changeableSides(p, q);
    run.segmentLength = 4 >> shiftAlong;
    run.bitDepth = picture.BitDepth;
    filterChromaEdge(run, vertical);
  }
}
