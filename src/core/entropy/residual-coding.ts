// residual_coding(): the coefficients of a transformed block, sub-block by sub-block from the last back to the first.

import { picture, slice } from '../context';
import { scratch } from '../memory/heap';
import { TransformBlock } from '../records/transform-unit';
import { contextAt, decodeBin, decodeHeldBin, decodeHeldBits, holdEngine, readHeldBin, releaseEngine } from './cabac';
import { Ctx } from './context-tables';
import { decodeLastPrefix, decodeLastSuffix } from './last-position';
import {
  diagonalsOf,
  lastCoefficientCtxInc,
  magnitudeOffsets,
  significanceCtxIncs,
  significanceOffsets,
  sumOfNeighbours,
} from './level-contexts';
import { addTiles, beginTiles, cellAt, endTiles, LEVEL_SHIFT, MAX_LEVEL } from './level-plane';
import { firstQState, nextQState, roundingOf, significanceSetOf } from './quantiser-state';
import {
  beginExtendedRice,
  decodeHeldRemainder,
  extendedRiceParameter,
  recordRiceValue,
  riceParameter,
  sumOfTemplate,
} from './rice-coding';
import { diagonalScan, scanIndexOf, scanX, scanY, subblockBit } from './scan-order';
import { hiddenSign, isSignHidden } from './sign-hiding';
import { countHiddenSigns } from './unit-log';
import { SubblockShape, subblockShape } from './subblock-shape';

/** What the places of a unit's coefficients say about LFNST and MTS. Each is the opposite of a flag of the standard. */
export const enum Spread {
  LfnstBeyondDc = 1,
  BeyondLfnstRegion = 2,
  MtsBeyondDc = 4,
  BeyondMtsRegion = 8,
}

/** The context-coded bins that one coefficient can take. */
const MAX_BINS_OF_COEFFICIENT = 4;
/** Sub-blocks in a line of `summaries`: eight, and one that is never coded. */
const SUMMARIES_ACROSS = 9;
/** A summary holds this beside the level of a coefficient, so that one sum of summaries also counts them. */
const SIGNIFICANT = 32;

/** The block being read. */
@unmanaged
class BlockState {
  /** ctxInc by scan index in the current sub-block: of sig_coeff_flag, and of the flags that follow it. */
  significanceCtxIncs: v128;
  magnitudeCtxIncs: v128;
  shape: SubblockShape;
  isChroma: bool;
  QState: i32;
  remBinsPass1: i32;
  /** The corner of the current sub-block, and its cell in the level plane. */
  x: i32;
  y: i32;
  corner: usize;
  /** The scan index that has no sig_coeff_flag if it is reached before any coefficient, or -1. */
  certainAt: i32;
  /** The signs that belong to tiles not yet added: how many, and their bits from bit 15 down. */
  signCount: i32;
  signs: i32;
  /** A bit for each scan index whose level needs an abs_remainder. */
  unfinished: i32;
}

// The first pass looks one byte before the contexts.
const state = changetype<BlockState>(scratch(16 + offsetof<BlockState>()) + 16);
/** For each sub-block, a byte by scan index: 0, or SIGNIFICANT plus AbsLevelPass1. All zeros between blocks. */
const summaries = scratch(SUMMARIES_ACROSS * SUMMARIES_ACROSS * 16);

/** @inline */
function summaryAt(position: i32): usize {
  return summaries + <usize>((scanY(position) * SUMMARIES_ACROSS + scanX(position)) << 4);
}

/** What the sub-blocks already read add to the templates of the one with this summary. @inline */
function templatesAround(summary: usize, shape: SubblockShape): v128 {
  const below = summary + SUMMARIES_ACROSS * 16;
  return sumOfNeighbours(shape, v128.load(summary, 16), v128.load(below), v128.load(below, 16));
}

/**
 * Reads the context-coded bins of a sub-block from scan index `n` down, and returns the index at which they ran out,
 * or -1. What is seldom needed stays in `state`, as the loop is short of registers.
 */
function decodeFirstPass(summary: usize, templates: v128, n: i32, startsAtLast: bool): i32 {
  const block = state;
  const ctxIncs = changetype<usize>(block);
  const shape = block.shape;
  const diagonals = diagonalsOf(shape, block.x + block.y);
  const significanceBases = significanceOffsets(diagonals, block.isChroma);
  const magnitudeBases = magnitudeOffsets(diagonals, block.isChroma);
  const significanceCaps = i8x16.add(significanceBases, i8x16.splat(3));
  const magnitudeCaps = i8x16.add(magnitudeBases, i8x16.splat(4));
  const locSumAbsPass1 = v128.and(templates, i8x16.splat(<i8>(SIGNIFICANT - 1)));
  const locNumSig = i16x8.shr_u(v128.xor(templates, locSumAbsPass1), 5);
  let sums = i8x16.add(locSumAbsPass1, i8x16.add(significanceBases, significanceBases));
  let excesses = i8x16.add(i8x16.sub(locSumAbsPass1, locNumSig), magnitudeBases);
  block.significanceCtxIncs = significanceCtxIncs(sums, significanceCaps);
  block.magnitudeCtxIncs = i8x16.min_u(excesses, magnitudeCaps);
  if (startsAtLast) store<u8>(ctxIncs + n, lastCoefficientCtxInc(block.isChroma), 16);

  let QState = block.QState;
  let ctxInc = significanceSetOf(QState) + load<u8>(ctxIncs + n);
  let binsLeft = block.remBinsPass1 - MAX_BINS_OF_COEFFICIENT;
  holdEngine();
  do {
    let context = contextAt(ctxInc).plus(Ctx.sig_coeff_flag);
    if (n != block.certainAt) {
      // What follows a 0 is fetched before the branch, which is as often mispredicted as any.
      const afterZero = nextQState(QState, 0);
      ctxInc = significanceSetOf(afterZero) + load<u8>(ctxIncs + n - 1);
      binsLeft--;
      if (!readHeldBin(context)) {
        context.adapt(0);
        QState = afterZero;
        continue;
      }
      context.adapt(1);
    }
    block.certainAt = -1;
    context = contextAt(load<u8>(ctxIncs + n, 16));
    const watchers = block.shape.watchers(n);
    let level = 1;
    sums = i8x16.sub(sums, watchers);
    block.significanceCtxIncs = significanceCtxIncs(sums, significanceCaps);
    binsLeft--;
    if (readHeldBin(context.plus(Ctx.abs_level_gtx_flag))) {
      context.plus(Ctx.abs_level_gtx_flag).adapt(1);
      const par_level_flag = decodeHeldBin(context.plus(Ctx.par_level_flag));
      const isAbove3 = decodeHeldBin(context.plus(Ctx.abs_level_gtx_flag + 32));
      binsLeft -= 2;
      level = 2 + par_level_flag + 2 * isAbove3;
      block.unfinished |= isAbove3 << n;
      const excess = v128.and(watchers, i8x16.splat(<i8>(level - 1)));
      sums = i8x16.add(sums, excess);
      excesses = i8x16.add(excesses, excess);
      block.significanceCtxIncs = significanceCtxIncs(sums, significanceCaps);
      block.magnitudeCtxIncs = i8x16.min_u(excesses, magnitudeCaps);
    } else {
      context.plus(Ctx.abs_level_gtx_flag).adapt(0);
    }
    store<u8>(summary + n, SIGNIFICANT + level);
    store<i32>(
      block.corner + block.shape.cellOffset(n),
      (level << LEVEL_SHIFT) + roundingOf(QState) + block.signCount++,
    );
    QState = nextQState(QState, level & 1);
    ctxInc = significanceSetOf(QState) + load<u8>(ctxIncs + n - 1);
  } while ((--n | binsLeft) >= 0);
  binsLeft += MAX_BINS_OF_COEFFICIENT;
  releaseEngine();
  block.QState = QState;
  block.remBinsPass1 = binsLeft;
  return n;
}

/** cRiceParam at scan index `n`. `isExtended` is a constant. @inline */
function riceParameterAt(cell: usize, n: i32, isRemainder: bool, isExtended: bool): i32 {
  if (!isExtended) return riceParameter(sumOfTemplate(cell), isRemainder ? 4 : 0);
  const position: i32 = diagonalScan(state.shape.log2Width, state.shape.log2Height)[n];
  return extendedRiceParameter(sumOfTemplate(cell), state.x + scanX(position), state.y + scanY(position), isRemainder);
}

/** Reads abs_remainder where the first pass asks for it, and dec_abs_level from scan index `n` down. @inline */
function decodeBypassLevels(summary: usize, n: i32, isExtended: bool): void {
  const block = state;
  const shape = block.shape;
  const corner = block.corner;
  const Log2TransformRange: i32 = picture.Log2TransformRange;
  holdEngine();
  for (let unfinished = block.unfinished; unfinished;) {
    const index = 31 - clz(unfinished);
    unfinished ^= 1 << index;
    const cell = corner + shape.cellOffset(index);
    const abs_remainder = decodeHeldRemainder(riceParameterAt(cell, index, true, isExtended), Log2TransformRange);
    if (isExtended) recordRiceValue(abs_remainder, true);
    store<i32>(cell, load<i32>(cell) + (min(2 * abs_remainder, MAX_LEVEL) << LEVEL_SHIFT));
  }
  block.unfinished = 0;

  let QState = block.QState;
  for (; n >= 0; n--) {
    const cell = corner + shape.cellOffset(n);
    const cRiceParam = riceParameterAt(cell, n, false, isExtended);
    const ZeroPos = (1 + <i32>(roundingOf(QState) != 0)) << cRiceParam;
    const dec_abs_level = decodeHeldRemainder(cRiceParam, Log2TransformRange);
    if (isExtended) recordRiceValue(dec_abs_level, false);
    const isSignificant = dec_abs_level != ZeroPos;
    const level = select(min(dec_abs_level + <i32>(dec_abs_level < ZeroPos), MAX_LEVEL), 0, isSignificant);
    // Contexts are of no more use in this block, but a hidden sign needs the parity.
    store<u8>(summary + n, select(SIGNIFICANT + (level & 1), 0, isSignificant));
    store<i32>(cell, select((level << LEVEL_SHIFT) + roundingOf(QState) + block.signCount, 0, isSignificant));
    block.signCount += <i32>isSignificant;
    QState = nextQState(QState, level & 1);
  }
  block.QState = QState;
  releaseEngine();
}

function decodeLevelsByRice(summary: usize, n: i32): void {
  decodeBypassLevels(summary, n, false);
}

function decodeLevelsByExtendedRice(summary: usize, n: i32): void {
  decodeBypassLevels(summary, n, true);
}

/** Reads the signs of the last `count` coefficients. @inline */
function decodeSigns(summary: usize, count: i32): void {
  let hidden = 0;
  let signs = 0;
  if (slice.sh_sign_data_hiding_used_flag) {
    const significant = i8x16.bitmask(i16x8.shl(v128.load(summary), 2));
    hidden = <i32>isSignHidden(ctz(significant), 31 - clz(significant));
    signs = hidden & hiddenSign(popcnt(i8x16.bitmask(i16x8.shl(v128.load(summary), 7))));
    countHiddenSigns(hidden);
  }
  holdEngine();
  signs |= decodeHeldBits(count - hidden) << hidden;
  releaseEngine();
  state.signs |= signs << (16 - state.signCount);
}

/** Reads a coded sub-block from scan index `n` down. @inline */
function decodeSubblock(summary: usize, templates: v128, n: i32, startsAtLast: bool): void {
  const signsBefore = state.signCount;
  if (state.remBinsPass1 >= MAX_BINS_OF_COEFFICIENT) n = decodeFirstPass(summary, templates, n, startsAtLast);
  if (state.unfinished | (n + 1)) {
    if (picture.extendsRiceDerivation) decodeLevelsByExtendedRice(summary, n);
    else decodeLevelsByRice(summary, n);
  }
  decodeSigns(summary, state.signCount - signsBefore);
}

/** @inline */
function spreadOf(log2Width: i32, log2Height: i32, isChroma: bool, lastSubBlock: i32, lastScanPos: i32): i32 {
  let spread = !isChroma && (lastSubBlock | lastScanPos) != 0 ? Spread.MtsBeyondDc : 0;
  if (log2Width < 2 || log2Height < 2) return spread;
  if (lastSubBlock > 0) return spread | Spread.BeyondLfnstRegion;
  if (lastScanPos > 0) spread |= Spread.LfnstBeyondDc;
  if (lastScanPos > 7 && log2Width == log2Height && log2Width <= 3) spread |= Spread.BeyondLfnstRegion;
  return spread;
}

/**
 * Reads a block into `block` and returns its `Spread`.
 * `log2MaxSide` is 5, or 4 where a sub-block transform keeps only 16 coefficients of 32.
 */
export function parseResidual(
  block: TransformBlock,
  log2Width: i32,
  log2Height: i32,
  cIdx: i32,
  log2MaxSide: i32,
): i32 {
  const isChroma = cIdx != 0;
  const log2ZoWidth = min(log2Width, log2MaxSide);
  const log2ZoHeight = min(log2Height, log2MaxSide);
  holdEngine();
  const xPrefix = decodeLastPrefix(Ctx.last_sig_coeff_x_prefix, log2Width, log2ZoWidth, isChroma);
  const yPrefix = decodeLastPrefix(Ctx.last_sig_coeff_y_prefix, log2Height, log2ZoHeight, isChroma);
  let lastX = decodeLastSuffix(xPrefix);
  let lastY = decodeLastSuffix(yPrefix);
  releaseEngine();
  if (slice.sh_reverse_last_sig_coeff_flag) {
    lastX = (1 << log2ZoWidth) - 1 - lastX;
    lastY = (1 << log2ZoHeight) - 1 - lastY;
  }

  const shape = subblockShape(log2ZoWidth, log2ZoHeight);
  const log2SbW = shape.log2Width;
  const log2SbH = shape.log2Height;
  const subblockScan = diagonalScan(log2ZoWidth - log2SbW, log2ZoHeight - log2SbH);
  const lastSubBlock = scanIndexOf(log2ZoWidth - log2SbW, log2ZoHeight - log2SbH, lastX >> log2SbW, lastY >> log2SbH);
  const lastScanPos = scanIndexOf(log2SbW, log2SbH, lastX & ((1 << log2SbW) - 1), lastY & ((1 << log2SbH) - 1));
  let spread = spreadOf(log2ZoWidth, log2ZoHeight, isChroma, lastSubBlock, lastScanPos);

  state.shape = shape;
  state.isChroma = isChroma;
  state.QState = firstQState(slice.sh_dep_quant_used_flag, isChroma);
  state.remBinsPass1 = (7 << (log2ZoWidth + log2ZoHeight)) >> 2;
  if (picture.extendsRiceDerivation) beginExtendedRice(cIdx, log2Width, log2Height);
  beginTiles((lastSubBlock + 1) << abs(log2SbW - 2));
  let codedSubblocks: u64 = 0;

  for (let i = lastSubBlock; i >= 0; i--) {
    const position: i32 = subblockScan[i];
    const summary = summaryAt(position);
    const bit = subblockBit(position);
    const isLast = i == lastSubBlock;
    let templates = i8x16.splat(0);
    if (!isLast) {
      const isBesideCoded = (codedSubblocks & (select<u64>(bit << 1, 0, scanX(position) < 7) | (bit << 8))) != 0;
      // An even number of zeros leaves QState as it was.
      if (i && !decodeBin(Ctx.sb_coded_flag + 2 * <i32>isChroma + <i32>isBesideCoded)) continue;
      templates = templatesAround(summary, shape);
    }
    codedSubblocks |= bit;
    if (!isChroma && (scanX(position) | scanY(position)) > 3) spread |= Spread.BeyondMtsRegion;
    state.x = scanX(position) << log2SbW;
    state.y = scanY(position) << log2SbH;
    state.corner = cellAt(state.x, state.y);
    state.certainAt = isLast ? lastScanPos : i ? 0 : -1;
    decodeSubblock(summary, templates, isLast ? lastScanPos : shape.size - 1, isLast);
    // Sub-blocks of 2x2 share their tile.
    if (shape.size < 16 && i) continue;
    addTiles(state.x, state.y, log2SbW, log2SbH, state.signs, <i32>slice.sh_dep_quant_used_flag);
    state.signs = state.signCount = 0;
  }

  for (let i = 0; i <= lastSubBlock; i++) v128.store(summaryAt(subblockScan[i]), i8x16.splat(0));
  endTiles(block);
  if (!(lastX | lastY)) block.maxX = block.maxY = 0;
  return spread;
}
