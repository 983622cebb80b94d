import { patchVideoDecoder } from './patch.js';
import { Relay } from './relay.js';
import type { WebCodecsOptions } from './types.js';

/**
 * Makes `VideoDecoder` accept `vvc1` and `vvi1` in this page or worker, and returns the function that undoes it. Other
 * codecs, and VVC that the browser decodes itself, stay with the browser. It does nothing where there is no WebCodecs.
 */
export function installWebCodecs(options: WebCodecsOptions = {}): () => void {
  return patchVideoDecoder(async () => ({ Relay }), options);
}
