// QState, the state of dependent quantisation, as the offset of a row that holds all that depends on it.

import { ROUNDS_DOWN } from './level-plane';

const ROW_BYTES: u8 = 4;
const CHROMA: u8 = 4 * ROW_BYTES;
const OFF: u8 = 8 * ROW_BYTES;

/**
 * In a row: the next state after an even level and after an odd one, which is QStateTransTable; what the state adds to
 * the ctxInc of sig_coeff_flag; and whether it rounds down. Four rows for luma, four for chroma, and one that stays.
 */
// prettier-ignore
const ROWS = memory.data<u8>([
           0 * ROW_BYTES,          2 * ROW_BYTES,  0, 0,
           2 * ROW_BYTES,          0 * ROW_BYTES,  0, 0,
           1 * ROW_BYTES,          3 * ROW_BYTES, 12, <u8>ROUNDS_DOWN,
           3 * ROW_BYTES,          1 * ROW_BYTES, 24, <u8>ROUNDS_DOWN,
  CHROMA + 0 * ROW_BYTES, CHROMA + 2 * ROW_BYTES,  0, 0,
  CHROMA + 2 * ROW_BYTES, CHROMA + 0 * ROW_BYTES,  0, 0,
  CHROMA + 1 * ROW_BYTES, CHROMA + 3 * ROW_BYTES,  8, <u8>ROUNDS_DOWN,
  CHROMA + 3 * ROW_BYTES, CHROMA + 1 * ROW_BYTES, 16, <u8>ROUNDS_DOWN,
                     OFF,                    OFF,  0, 0,
]);

/** @inline */
export function firstQState(usesDependentQuantisation: bool, isChroma: bool): i32 {
  return usesDependentQuantisation ? <i32>isChroma * CHROMA : OFF;
}

/** @inline */
export function nextQState(QState: i32, parity: i32): i32 {
  return load<u8>(QState + parity, ROWS);
}

/** @inline */
export function significanceSetOf(QState: i32): i32 {
  return load<u8>(QState, ROWS + 2);
}

/** ROUNDS_DOWN in the states 2 and 3, else 0. @inline */
export function roundingOf(QState: i32): i32 {
  return load<u8>(QState, ROWS + 3);
}
