// residual_ts_coding(): the samples of a block whose transform is skipped, from the first to the last.

import { picture, slice } from '../context';
import { Table } from '../memory/table';
import { TransformBlock } from '../records/transform-unit';
import { contextAt, decodeBin, decodeHeldBin, decodeHeldBypass, holdEngine, releaseEngine } from './cabac';
import { Ctx } from './context-tables';
import {
  addTiles,
  beginTiles,
  CELL_BYTES,
  cellAt,
  endTiles,
  LEVEL_SHIFT,
  MAX_LEVEL,
  PLANE_STRIDE,
} from './level-plane';
import { decodeHeldRemainder } from './rice-coding';
import { diagonalScan, scanX, scanY, subblockBit } from './scan-order';
import { SubblockShape, subblockShape } from './subblock-shape';

// A cell of the level plane has one of two sign numbers, chosen so that the sum of two tells what both are.
const POSITIVE = 1;
const NEGATIVE = 3;
const SIGN_BITS = 0x8000 >> NEGATIVE;
const ONE = 1 << LEVEL_SHIFT;

/** By the sum of the sign numbers to the left and above: locNumSig, and ctxInc of coeff_sign_flag. */
const SIGNIFICANT_NEIGHBOURS = changetype<Table<u8>>(memory.data<u8>([0, 1, 2, 1, 2, 0, 2]));
const SIGN_CTX_INC = changetype<Table<u8>>(memory.data<u8>([0, 1, 1, 2, 0, 0, 2]));

// The block being read.
let isBdpcm = false;
let RemCcbs = 0;
/** A bit for each scan index of the sub-block whose level is above 0, and above 1. */
let significant = 0;
let aboveOne = 0;

/** The first pass: significance, sign, greater than 1 and parity. Returns how many positions it reached. */
function decodeFirstPass(corner: usize, shape: SubblockShape): i32 {
  const contexts = contextAt(0);
  const signContexts = contexts.plus(Ctx.coeff_sign_flag + (isBdpcm ? 3 : 0));
  let binsLeft = RemCcbs;
  let certainAt = shape.size - 1;
  let n = 0;
  significant = aboveOne = 0;
  holdEngine();
  for (; n < shape.size && binsLeft >= 4; n++) {
    const cell = corner + shape.cellOffset(n);
    const signs = (load<i32>(cell - CELL_BYTES) + load<i32>(cell - PLANE_STRIDE)) & 7;
    const locNumSig: i32 = SIGNIFICANT_NEIGHBOURS[signs];
    if (n != certainAt) {
      binsLeft--;
      if (!decodeHeldBin(contexts.plus(locNumSig).plus(Ctx.sig_coeff_flag + 60))) continue;
    }
    certainAt = -1;
    significant |= 1 << n;
    let word = ONE + POSITIVE + (NEGATIVE - POSITIVE) * decodeHeldBin(signContexts.plus(SIGN_CTX_INC[signs]));
    binsLeft -= 2;
    if (decodeHeldBin(contexts.plus(select(3, locNumSig, isBdpcm)).plus(Ctx.abs_level_gtx_flag + 64))) {
      word += ONE << decodeHeldBin(contexts.plus(Ctx.par_level_flag + 32));
      aboveOne |= 1 << n;
      binsLeft--;
    }
    store<i32>(cell, word);
  }
  releaseEngine();
  RemCcbs = binsLeft;
  return n;
}

/** The second pass: greater than 3, 5, 7 and 9. Returns a bit for each scan index that needs an abs_remainder. */
function decodeSecondPass(corner: usize, shape: SubblockShape): i32 {
  const contexts = contextAt(Ctx.abs_level_gtx_flag + 68);
  let binsLeft = RemCcbs;
  let waiting = aboveOne;
  let aboveNine = 0;
  holdEngine();
  for (; waiting && binsLeft >= 4; waiting &= waiting - 1) {
    let ones = 0;
    while (ones < 4 && decodeHeldBin(contexts.plus(ones))) ones++;
    binsLeft -= min(ones + 1, 4);
    aboveNine |= (ones >> 2) << ctz(waiting);
    const cell = corner + shape.cellOffset(ctz(waiting));
    store<i32>(cell, load<i32>(cell) + 2 * ONE * ones);
  }
  releaseEngine();
  RemCcbs = binsLeft;
  return aboveNine | waiting;
}

/** Levels are sent so that repeating the larger neighbour costs least. @inline */
function unmapLevel(level: i32, cell: usize): i32 {
  const predCoeff = max(load<i32>(cell - CELL_BYTES), load<i32>(cell - PLANE_STRIDE)) >> LEVEL_SHIFT;
  return select(max(predCoeff, 1), level - <i32>(level <= predCoeff), level == 1);
}

/** The third pass: the remainders, and from scan index `n` on, whole levels with their signs. */
function decodeThirdPass(corner: usize, shape: SubblockShape, unfinished: i32, n: i32): void {
  const cRiceParam = <i32>slice.sh_ts_residual_coding_rice_idx_minus1 + 1;
  const Log2TransformRange: i32 = picture.Log2TransformRange;
  holdEngine();
  for (let waiting = isBdpcm ? unfinished : significant; waiting; waiting &= waiting - 1) {
    const cell = corner + shape.cellOffset(ctz(waiting));
    let level = load<i32>(cell) >> LEVEL_SHIFT;
    if (unfinished & waiting & -waiting) {
      level = min(level + 2 * decodeHeldRemainder(cRiceParam, Log2TransformRange), MAX_LEVEL);
    }
    if (!isBdpcm) level = unmapLevel(level, cell);
    store<i32>(cell, (level << LEVEL_SHIFT) + load<u8>(cell));
  }
  for (; n < shape.size; n++) {
    const level = min(decodeHeldRemainder(cRiceParam, Log2TransformRange), MAX_LEVEL);
    if (!level) continue;
    const sign = POSITIVE + (NEGATIVE - POSITIVE) * decodeHeldBypass();
    store<i32>(corner + shape.cellOffset(n), (level << LEVEL_SHIFT) + sign);
  }
  releaseEngine();
}

export function parseTransformSkipResidual(block: TransformBlock, log2Width: i32, log2Height: i32, bdpcm: bool): void {
  isBdpcm = bdpcm;
  RemCcbs = (7 << (log2Width + log2Height)) >> 2;
  const shape = subblockShape(log2Width, log2Height);
  const log2SbW = shape.log2Width;
  const log2SbH = shape.log2Height;
  const subblockScan = diagonalScan(log2Width - log2SbW, log2Height - log2SbH);
  const lastSubBlock = (1 << (log2Width + log2Height - log2SbW - log2SbH)) - 1;
  beginTiles((lastSubBlock + 1) << abs(log2SbW - 2));
  let codedSubblocks: u64 = 0;

  for (let i = 0; i <= lastSubBlock; i++) {
    const position: i32 = subblockScan[i];
    const bit = subblockBit(position);
    const x = scanX(position) << log2SbW;
    const y = scanY(position) << log2SbH;
    const ctxInc = 4 + <i32>(x > 0 && (codedSubblocks & (bit >> 1)) != 0) + <i32>((codedSubblocks & (bit >> 8)) != 0);
    const isInferred = i == lastSubBlock && codedSubblocks == 0;
    if (!isInferred && !decodeBin(Ctx.sb_coded_flag + ctxInc)) continue;
    codedSubblocks |= bit;
    const corner = cellAt(x, y);
    const firstPassEnd = decodeFirstPass(corner, shape);
    decodeThirdPass(corner, shape, decodeSecondPass(corner, shape), firstPassEnd);
    if (shape.size == 16) addTiles(x, y, log2SbW, log2SbH, SIGN_BITS, 0);
  }
  // Sub-blocks of 2x2 share their tile.
  if (shape.size < 16) addTiles(0, 0, log2SbW, log2SbH, SIGN_BITS, 0);
  endTiles(block);
}
