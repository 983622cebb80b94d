import type Hls from 'hls.js';
import { EMPTY, Observable, takeUntil, tap } from 'rxjs';
import { renewTransmuxers } from '../../src/compat/hls-transmuxer.js';
import { override } from '../../src/compat/override.js';
import { isVvcLevel, on } from './events.js';

/**
 * VVC reaches hls.js as MP4, which its transmuxer only passes through, and yet the first segment would wait for the
 * transmuxer's worker to start. So a manifest of VVC alone goes without, unless the page has asked for a worker.
 */
export function skipTransmuxerWorker(hls: Hls): Observable<never> {
  const { enableWorker, workerPath } = hls.userConfig;
  // Without Web Crypto, hls.js decrypts in script, which is work for a worker.
  if (enableWorker || workerPath || !crypto.subtle || !hls.levels.length || !hls.levels.every(isVvcLevel)) return EMPTY;
  return new Observable<never>(() => override(hls.config, { enableWorker: false })).pipe(
    takeUntil(on(hls, 'MANIFEST_LOADING').pipe(tap(() => renewTransmuxers(hls)))),
  );
}
