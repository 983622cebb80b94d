// The parts of the parser that the tests call directly.

import { holdEngine, releaseEngine } from '../../../src/core/entropy/cabac';
import { decodeHeldRemainder } from '../../../src/core/entropy/rice-coding';

export { decodeExpGolomb, decodeTruncatedBinary } from '../../../src/core/entropy/binarization';
export {
  attachEngine,
  decodeBin,
  decodeBypass,
  decodeBypassBits,
  decodeBypassOnes,
  engineFault,
  startEngine,
} from '../../../src/core/entropy/cabac';
export { initialiseContexts } from '../../../src/core/entropy/contexts';
export { diagonalScan, log2SubblockSide } from '../../../src/core/entropy/scan-order';
export { hiddenSign, isSignHidden } from '../../../src/core/entropy/sign-hiding';
export { firstQState, nextQState, roundingOf, significanceSetOf } from '../../../src/core/entropy/quantiser-state';

export function decodeRemainder(cRiceParam: i32, Log2TransformRange: i32): i32 {
  holdEngine();
  const value = decodeHeldRemainder(cRiceParam, Log2TransformRange);
  releaseEngine();
  return value;
}
