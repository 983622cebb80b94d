// last_sig_coeff_x_prefix, last_sig_coeff_y_prefix and their suffixes. The engine must be held.

import { Table } from '../memory/table';
import { contextAt, decodeHeldBits, readHeldBin } from './cabac';

/** The first luma context, by Log2 of the block's side. */
const LUMA_CTX_OFFSETS = changetype<Table<u8>>(memory.data<u8>([0, 0, 0, 3, 6, 10, 15]));
const CHROMA_CTX_OFFSET = 20;

/** `log2CodedSide` is of the part of the side that can have coefficients. @inline */
export function decodeLastPrefix(firstCtx: i32, log2Side: i32, log2CodedSide: i32, isChroma: bool): i32 {
  if (!log2Side) return 0;
  const ctxIdx = firstCtx + select<i32>(CHROMA_CTX_OFFSET, LUMA_CTX_OFFSETS[log2Side], isChroma);
  const ctxShift = select<i32>(min((1 << log2Side) >> 3, 2), (log2Side + 1) >> 2, isChroma);
  const cMax = 2 * log2CodedSide - 1;
  let prefix = 0;
  do {
    const context = contextAt(ctxIdx + (prefix >> ctxShift));
    if (!readHeldBin(context)) {
      context.adapt(0);
      break;
    }
    context.adapt(1);
  } while (++prefix < cMax);
  return prefix;
}

/** Reads any suffix, and gives the coordinate. @inline */
export function decodeLastSuffix(prefix: i32): i32 {
  if (prefix <= 3) return prefix;
  const length = (prefix >> 1) - 1;
  return ((2 + (prefix & 1)) << length) + decodeHeldBits(length);
}
