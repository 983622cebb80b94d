import type { Demuxed } from '../containers/types.js';
import { VvcError } from '../errors.js';

/** The SourceBuffers that have been opened for VVC. */
export const adopted = new WeakMap<SourceBuffer, { appendSamples(items: readonly Demuxed[]): void }>();

/**
 * Like `appendBuffer`, with the same events and exceptions, but for samples that are already demuxed and have had their
 * timestamps repaired. Tracks come before the first samples, and again when they change or after an `abort`.
 */
export function appendSamples(buffer: SourceBuffer, items: readonly Demuxed[]): void {
  const target = adopted.get(buffer);
  if (!target) throw new VvcError('invalid-call', 'Samples can only be appended to a SourceBuffer for VVC');
  target.appendSamples(items);
}
