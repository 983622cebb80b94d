import type Hls from 'hls.js';
import { Observable, startWith, switchMap } from 'rxjs';
import { on } from './events.js';

/** Calls `end` when hls.js leaves a source for another, and on unsubscribing. */
export const atEndOfEachSource = (hls: Hls, end: () => void): Observable<never> =>
  on(hls, 'MANIFEST_LOADING').pipe(
    startWith(undefined),
    switchMap(() => new Observable<never>(() => end)),
  );
