// Every browser: script cannot construct a SourceBuffer, so one that takes VVC is a real one with methods of ours.
import { override } from './override.js';

/** The methods through which media comes and goes. */
export type SourceBufferMethods = Pick<SourceBuffer, 'appendBuffer' | 'remove' | 'changeType' | 'abort'>;

/** Sends a buffer's calls elsewhere, until `signal` aborts. */
export function takeOverMethods(buffer: SourceBuffer, methods: SourceBufferMethods, signal: AbortSignal): void {
  signal.addEventListener('abort', override(buffer, methods));
}
