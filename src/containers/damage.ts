import { VvcError } from '../errors.js';
import type { DemuxSink } from './types.js';

/** Reports bytes that were lost or made no sense. */
export const reportDamage = (sink: DemuxSink, message: string): void =>
  sink({ kind: 'damage', error: new VvcError('invalid-container', message) });

/** Runs `parse`. If the bytes break the container's rules, it reports that and gives nothing. Limits still throw. */
export function orDamage<T>(sink: DemuxSink, parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof VvcError) || error.code !== 'invalid-container') throw error;
    sink({ kind: 'damage', error });
  }
}

/** Runs `parse` on bytes that can be done without, and gives nothing if they make no sense. */
export function unlessDamaged<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof VvcError)) throw error;
  }
}
