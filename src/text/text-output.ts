import type { Warning } from '../warnings.js';

/** Where text is shown, until `signal` aborts. */
export interface TextOutput {
  video: HTMLMediaElement;
  signal: AbortSignal;
  warn(warning: Warning): void;
}
