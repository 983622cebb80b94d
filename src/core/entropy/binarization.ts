// The binarization processes: the ways in which values are spelt in bins.

import { decodeBin, decodeBypass, decodeBypassBits, decodeBypassOnes, rejectValue } from './cabac';

/** Truncated unary in bypass bins. */
export function decodeUnaryBypass(cMax: i32): i32 {
  let value = 0;
  while (value < cMax && decodeBypass()) value++;
  return value;
}

/** Truncated unary, with a context for the first bin alone. */
export function decodeUnaryFirstCoded(ctxIdx: i32, cMax: i32): i32 {
  return cMax > 0 && decodeBin(ctxIdx) ? 1 + decodeUnaryBypass(cMax - 1) : 0;
}

/** Truncated unary, with each bin's context `ctxStep` after the one before. */
export function decodeUnaryCoded(ctxIdx: i32, ctxStep: i32, cMax: i32): i32 {
  let value = 0;
  while (value < cMax && decodeBin(ctxIdx + value * ctxStep)) value++;
  return value;
}

export function decodeTruncatedBinary(cMax: i32): i32 {
  const k = 31 - clz(cMax + 1);
  const shortCodes = (2 << k) - (cMax + 1);
  const value = decodeBypassBits(k);
  return value < shortCodes ? value : ((value << 1) | decodeBypass()) - shortCodes;
}

/** Exp-Golomb of order `k`, up to 5. No element coded so may come near the longest prefix read here. */
export function decodeExpGolomb(k: i32): i32 {
  const prefix = decodeBypassOnes(16);
  if (prefix == 16) rejectValue();
  return (((1 << prefix) - 1) << k) + decodeBypassBits(prefix + k);
}

export function decodeLimitedExpGolomb(k: i32, maxPreExtLen: i32, truncSuffixLen: i32): i32 {
  const preExtLen = decodeBypassOnes(maxPreExtLen);
  const escapeLength = preExtLen == maxPreExtLen ? truncSuffixLen : preExtLen + k;
  return (((1 << preExtLen) - 1) << k) + decodeBypassBits(escapeLength);
}
