// The derivation of NoOutputBeforeRecoveryFlag, in the decoding process for a coded picture.

import { isIdr, NalType } from '../bitstream/nal-unit.js';
import type { FlagReason, SequenceOptions } from './types.js';

/** Where a layer stands: no picture decoded yet, just past an end of sequence, or within a sequence. */
export type LayerPosition = 'first' | 'after-end' | 'within';

/** NoOutputBeforeRecoveryFlag with its reason. */
export interface RandomAccessFlag {
  noOutputBeforeRecovery: boolean;
  flagReason: FlagReason;
}

/**
 * Derives NoOutputBeforeRecoveryFlag for an IRAP or GDR picture, from its own layer alone. With the flag set, the
 * picture starts a sequence: its RASL pictures are dropped, or its recovering pictures are not output.
 */
export function randomAccessFlag(
  nalType: number,
  position: LayerPosition,
  { craAsStart, gdrAsStart }: SequenceOptions,
): RandomAccessFlag {
  let flagReason: FlagReason = 'continues-sequence';
  if (isIdr(nalType)) flagReason = 'idr';
  else if (position === 'first') flagReason = 'first-in-layer';
  else if (position === 'after-end') flagReason = 'after-end-of-sequence';
  else if (nalType === NalType.CRA ? craAsStart : gdrAsStart) flagReason = 'handled-as-start';
  return { noOutputBeforeRecovery: flagReason !== 'continues-sequence', flagReason };
}

/** The flag of a CRA or GDR picture that has to start a sequence, as it does not continue what was decoded. */
export const FORCED_START: RandomAccessFlag = { noOutputBeforeRecovery: true, flagReason: 'handled-as-start' };
