// The arithmetic decoding process.
//
// ivlCurrRange and ivlOffset sit in the top 9 bits of 64, so that renormalising is a shift by the leading zeros. Below
// ivlOffset come the bits that have been read ahead, then a 1 that marks their end. When the mark leaves the lower
// half, 32 more bits are read: no count is kept, and the whole engine fits two registers.

import { Fault } from '../job/fault';
import { contextIn, ContextVariable } from './contexts';

/** The place of the lowest of the 9 bits. */
const UNIT = 55;
/** The most bypass bins that are always read ahead. */
const MAX_BYPASS_BINS = 22;

let ivlCurrRange: u64 = 0;
let ivlOffset: u64 = 0;
let position: usize = 0;
let end: usize = 0;
let contexts: usize = 0;
let fault = Fault.None;

// The engine while a function holds it. The build makes each `held` variable a local of the functions that use it, so
// between `holdEngine` and `releaseEngine` bins may be read only through inlined functions.
let heldRange: u64 = 0;
let heldOffset: u64 = 0;

/** The engine between two tasks of a substream. */
@unmanaged
export class CabacState {
  ivlCurrRange: u64;
  ivlOffset: u64;
  position: usize;
}

/**
 * Points the engine at a set of contexts and the end of a slice's data, after which 4 more bytes must be readable.
 * `startEngine` or `resumeEngine` follows.
 */
export function attachEngine(contextSet: usize, dataEnd: usize): void {
  contexts = contextSet;
  end = dataEnd;
  fault = Fault.None;
}

export function startEngine(start: usize): void {
  position = start;
  ivlCurrRange = (<u64>510) << UNIT;
  ivlOffset = refilled((<u64>1) << 63);
  if (ivlOffset >= ivlCurrRange) {
    rejectValue();
    ivlOffset -= ivlCurrRange;
  }
}

export function suspendEngine(saved: CabacState): void {
  saved.ivlCurrRange = ivlCurrRange;
  saved.ivlOffset = ivlOffset;
  saved.position = position;
}

export function resumeEngine(saved: CabacState): void {
  ivlCurrRange = saved.ivlCurrRange;
  ivlOffset = saved.ivlOffset;
  position = saved.position;
}

/** Takes the engine into registers, for a run of bins. @inline */
export function holdEngine(): void {
  heldRange = ivlCurrRange;
  heldOffset = ivlOffset;
}

/** @inline */
export function releaseEngine(): void {
  ivlCurrRange = heldRange;
  ivlOffset = heldOffset;
}

/** Notes a forbidden value. The caller goes on with a harmless one, and parsing stops at the end of the CTU. */
export function rejectValue(): void {
  fault = Fault.ValueOutOfRange;
}

/** @inline */
function bitsReadAhead(): i32 {
  return UNIT - 1 - <i32>ctz(ivlOffset);
}

/** The first byte of which no bit has been used. @inline */
export function nextWholeByte(): usize {
  return position - <usize>(bitsReadAhead() >> 3);
}

/** Eight times the address of the first bit that has not been used, modulo 2 ** 32. @inline */
export function bitsRead(): u32 {
  return ((<u32>position) << 3) - bitsReadAhead();
}

/** @inline */
export function currentRange(): u32 {
  return <u32>(ivlCurrRange >> UNIT);
}

/** What has gone wrong since the engine was attached. */
export function engineFault(): Fault {
  return nextWholeByte() > end ? Fault.DataEndsEarly : fault;
}

/** Puts the next 32 bits and a new mark in place of the mark. @inline */
function refilled(offset: u64): u64 {
  const word = <u64>bswap<u32>(load<u32>(min(position, end)));
  position += 4;
  return (offset & (offset - 1)) | ((2 * word + 1) << (ctz(offset) - 32));
}

/** @inline */
function advance(offset: u64, bits: u64): void {
  heldOffset = offset << bits;
  if (<u32>heldOffset == 0) heldOffset = refilled(heldOffset);
}

/** The context variable with an index, from which `decodeHeldBin` can count on. @inline */
export function contextAt(ctxIdx: i32): ContextVariable {
  return contextIn(contexts, ctxIdx);
}

/**
 * DecodeDecision without the state transition, which the caller must make with `adapt`. One that branches on the bin
 * does so in each branch: then the next bin of the same context need not wait for this one.
 * @inline
 */
export function readHeldBin(context: ContextVariable): i32 {
  const pState = context.scaledState;
  const lpsProbability = (<u32>(pState ^ (pState >> 31))) >> 26;
  const lpsRange = (((heldRange >> (UNIT + 5)) * lpsProbability + 8) >> 1) << UNIT;
  const mpsRange = heldRange - lpsRange;
  const isLps = heldOffset >= mpsRange;
  const range = select(lpsRange, mpsRange, isLps);
  const offset = select(heldOffset - mpsRange, heldOffset, isLps);
  heldRange = range << clz(range);
  advance(offset, clz(range));
  return (pState >>> 31) ^ (<i32>isLps);
}

/** DecodeDecision, with no branch on the bin. @inline */
export function decodeHeldBin(context: ContextVariable): i32 {
  const binVal = readHeldBin(context);
  context.adapt(binVal);
  return binVal;
}

/** The next `count` bypass bins, first bin highest. They are the digits of a long division, so one gives them all. @inline */
export function peekHeldBins(count: i32): u32 {
  return <u32>(heldOffset >> (<u64>(UNIT - count))) / <u32>(heldRange >> UNIT);
}

/** Moves past `count` bypass bins, which are `bins`. @inline */
export function skipHeldBins(bins: u32, count: i32): void {
  advance(heldOffset - (heldRange >> (<u64>count)) * bins, count);
}

/** Up to MAX_BYPASS_BINS bypass bins. @inline */
export function decodeHeldBits(count: i32): i32 {
  const bins = peekHeldBins(count);
  skipHeldBins(bins, count);
  return bins;
}

/** Bypass bins up to and including the first 0, or `limit` ones. Returns how many were ones. @inline */
export function decodeHeldOnes(limit: i32): i32 {
  const bins = peekHeldBins(MAX_BYPASS_BINS);
  const ones = min(<i32>clz(~(bins << (32 - MAX_BYPASS_BINS))), limit);
  const used = min(ones + 1, limit);
  skipHeldBins(bins >> (MAX_BYPASS_BINS - used), used);
  return ones;
}

/** @inline */
export function decodeHeldBypass(): i32 {
  const half = heldRange >> 1;
  const isOne = heldOffset >= half;
  advance(select(heldOffset - half, heldOffset, isOne), 1);
  return <i32>isOne;
}

// The same for callers that do not hold the engine.

export function decodeBin(ctxIdx: i32): i32 {
  holdEngine();
  const binVal = decodeHeldBin(contextAt(ctxIdx));
  releaseEngine();
  return binVal;
}

/** @inline */
export function decodeFlag(ctxIdx: i32): bool {
  return decodeBin(ctxIdx) != 0;
}

export function decodeBypass(): i32 {
  holdEngine();
  const binVal = decodeHeldBypass();
  releaseEngine();
  return binVal;
}

export function decodeBypassBits(count: i32): i32 {
  holdEngine();
  const bins = decodeHeldBits(count);
  releaseEngine();
  return bins;
}

export function decodeBypassOnes(limit: i32): i32 {
  holdEngine();
  const ones = decodeHeldOnes(limit);
  releaseEngine();
  return ones;
}

/** Reads the terminating bin of a slice, tile or wavefront row, and checks the alignment bits that end with it. */
export function decodeSubstreamEnd(): bool {
  if (ivlOffset < ivlCurrRange - ((<u64>2) << UNIT) || nextWholeByte() > end) return false;
  const paddingBits = bitsReadAhead() & 7;
  return ((<i32>load<u8>(nextWholeByte() - 1)) & ((2 << paddingBits) - 1)) == 1 << paddingBits;
}
