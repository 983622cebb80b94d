import { setFlagsFromString } from 'node:v8';

/** A later V8 may have dropped a flag, and would say so on standard error. */
const NEWEST_KNOWN_V8 = 13;
const FLAGS = '--no-opt --optimize-for-size --semi-space-growth-factor=1';

/**
 * Tunes V8 for a process that only decodes. Its JavaScript only parses headers, so optimising it takes more time from
 * the decoding threads than it saves, and a larger heap only holds more garbage. Each worker that starts resets the
 * growth factor, so call this now and then.
 */
export function tuneV8(): void {
  if (parseInt(process.versions.v8) <= NEWEST_KNOWN_V8) setFlagsFromString(FLAGS);
}
