// What can be done for the first picture once the manifest is known.
import type Hls from 'hls.js';
import { EMPTY, merge, Observable, takeUntil, tap } from 'rxjs';
import { renewTransmuxers } from '../../src/compat/hls-transmuxer.js';
import { override } from '../../src/compat/override.js';
import { warmDecoder$ } from '../../src/shell/install.js';
import { isVvcLevel, on } from './events.js';

/** hls.js only opens a SourceBuffer once it has a segment. The decoder can be fetched and compiled in the meantime. */
export function warmUp(hls: Hls, prefersNative: boolean): Observable<never> {
  const expectsVvc = prefersNative ? hls.levels.every(isVvcLevel) : hls.levels.some(isVvcLevel);
  const end$ = merge(on(hls, 'BUFFER_CREATED'), on(hls, 'MANIFEST_LOADING'), on(hls, 'MEDIA_DETACHED'));
  return expectsVvc ? warmDecoder$.pipe(takeUntil(end$)) : EMPTY;
}

/**
 * VVC reaches hls.js as MP4, which its transmuxer only passes through, and yet the first segment would wait for the
 * transmuxer's worker to start. So a manifest of VVC alone goes without, unless the page has asked for a worker.
 */
export function skipTransmuxerWorker(hls: Hls): Observable<never> {
  const { enableWorker, workerPath } = hls.userConfig;
  // Without Web Crypto, hls.js decrypts in script, which is work for a worker.
  if (enableWorker || workerPath || !crypto.subtle || !hls.levels.every(isVvcLevel)) return EMPTY;
  return new Observable<never>(() => override(hls.config, { enableWorker: false })).pipe(
    takeUntil(on(hls, 'MANIFEST_LOADING').pipe(tap(() => renewTransmuxers(hls)))),
  );
}
