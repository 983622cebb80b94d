// Every browser: script cannot construct a SourceBuffer, so one that takes VVC is a real one with methods of ours.
// WebKitGTK has no `changeType`, and goes by the initialisation segments that a buffer is given.
import { inherited, override } from './override.js';

/** The methods through which media comes and goes. */
export type SourceBufferMethods = Pick<SourceBuffer, 'appendBuffer' | 'remove' | 'changeType' | 'abort'>;

/** Sends a buffer's calls elsewhere, until `signal` aborts. */
export function takeOverMethods(buffer: SourceBuffer, methods: SourceBufferMethods, signal: AbortSignal): void {
  const existing = Object.entries(methods).filter(([name]) => name in buffer);
  signal.addEventListener('abort', override(buffer, Object.fromEntries(existing)));
}

/** Calls the browser's own `changeType`, if it has one. */
export function changeNativeType(buffer: SourceBuffer, type: string): void {
  inherited(buffer, 'changeType')?.call(buffer, type);
}
