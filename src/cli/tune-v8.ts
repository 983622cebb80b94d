import { setFlagsFromString } from 'node:v8';

/** A later V8 may have dropped a flag, and would say so on standard error. */
const NEWEST_KNOWN_V8 = 13;

function setFlags(flags: string): void {
  // Bun states a version of V8, although it has another engine.
  if (!process.versions.bun && parseInt(process.versions.v8) <= NEWEST_KNOWN_V8) setFlagsFromString(flags);
}

/**
 * Tunes V8 for a process that only decodes. Its JavaScript only parses headers, so optimising it takes more time from
 * the decoding threads than it saves, and a larger heap only holds more garbage. Each worker that starts resets the
 * growth factor, so call this now and then.
 */
export const tuneV8 = (): void => setFlags('--no-opt --optimize-for-size --semi-space-growth-factor=1');

/** Packaging keeps little, so collecting sooner costs no time. By default the heap grows to four times what is kept. */
export const collectSooner = (): void => setFlags('--heap-growing-percent=60');
