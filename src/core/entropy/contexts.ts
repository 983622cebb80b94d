// Initialisation of the context variables, which happens at the start of each slice and tile.

import { CONTEXT_COUNT, INIT_VALUES_0, INIT_VALUES_1, INIT_VALUES_2, SHIFT_IDX } from './context-tables';

/** The two probability estimates of one context, and how fast each adapts. */
@unmanaged
export class ContextVariable {
  pStateIdx0: u16;
  pStateIdx1: u16;
  shift0: u16;
  shift1: u16;

  /** pState in the top 15 bits, so that valMps is the sign. One product weighs and adds both estimates. */
  @inline
  get scaledState(): i32 {
    return load<i32>(changetype<usize>(this)) * ((1 << 21) + 2);
  }

  /** The state transition. Adding (1023 >> shift) is taking off (-1024 >> shift) + 1. */
  @inline
  adapt(binVal: i32): void {
    const pStateIdx0: i32 = this.pStateIdx0;
    const pStateIdx1: i32 = this.pStateIdx1;
    const next0 = pStateIdx0 - binVal - ((pStateIdx0 - (binVal << 10)) >> (<i32>this.shift0));
    const next1 = pStateIdx1 - binVal - ((pStateIdx1 - (binVal << 14)) >> (<i32>this.shift1));
    store<i32>(changetype<usize>(this), next0 | (next1 << 16));
  }

  /** The variable that is `ctxInc` after this one. */
  @inline
  plus(ctxInc: i32): ContextVariable {
    return contextIn(changetype<usize>(this), ctxInc);
  }
}

export const CONTEXT_SET_BYTES = CONTEXT_COUNT * 8;

/** @inline */
export function contextIn(set: usize, ctxIdx: i32): ContextVariable {
  return changetype<ContextVariable>(set + ((<usize>ctxIdx) << 3));
}

export function initialiseContexts(set: usize, initType: i32, SliceQpY: i32): void {
  const initValues = initType == 0 ? INIT_VALUES_0 : initType == 1 ? INIT_VALUES_1 : INIT_VALUES_2;
  const qp = min(max(SliceQpY, 0), 63);
  for (let ctxIdx = 0; ctxIdx < CONTEXT_COUNT; ctxIdx++) {
    const initValue: i32 = initValues[ctxIdx];
    const shiftIdx: i32 = SHIFT_IDX[ctxIdx];
    const m = (initValue >> 3) - 4;
    const n = (initValue & 7) * 18 + 1;
    const preCtxState = min(max(((m * (qp - 16)) >> 1) + n, 1), 127);
    const context = contextIn(set, ctxIdx);
    context.pStateIdx0 = <u16>(preCtxState << 3);
    context.pStateIdx1 = <u16>(preCtxState << 7);
    context.shift0 = <u16>((shiftIdx >> 2) + 2);
    context.shift1 = <u16>((shiftIdx >> 2) + (shiftIdx & 3) + 5);
  }
}
