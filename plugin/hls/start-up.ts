import type Hls from 'hls.js';
import { EMPTY, Observable, takeUntil } from 'rxjs';
import { override } from '../../src/compat/override.js';
import { isVvcLevel, on } from './events.js';

/**
 * VVC reaches hls.js as MP4, which its transmuxer only passes through, and yet the first segment would wait for the
 * transmuxer's worker to start. So a manifest with only VVC goes without that worker, unless the page has asked for it.
 */
export function skipTransmuxerWorker(hls: Hls): Observable<never> {
  const { enableWorker, workerPath } = hls.userConfig;
  // Without Web Crypto, hls.js decrypts in script, which is work for a worker.
  if (enableWorker || workerPath || !crypto.subtle || !hls.levels.length || !hls.levels.every(isVvcLevel)) return EMPTY;
  const skipping$ = new Observable<never>(() => override(hls.config, { enableWorker: false }));
  return skipping$.pipe(takeUntil(on(hls, 'MANIFEST_LOADING')));
}
