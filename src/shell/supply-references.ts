import { catchError, concat, defer, EMPTY, filter, map, mergeMap, of, takeUntil, type Observable } from 'rxjs';
import type { FromPlayer, ToPlayer } from '../pipeline/protocol.js';
import { hostOf } from './host.js';

/** Has an element's host load the earlier segments that the worker asks for, and emits the answers. */
export function supplyReferences(video: HTMLVideoElement, messages$: Observable<FromPlayer>): Observable<ToPlayer> {
  const asked$ = messages$.pipe(filter((message) => message.type === 'load-references'));
  return asked$.pipe(
    mergeMap(({ id, request }) => {
      if (!request) return EMPTY;
      const loaded$ = defer(() => hostOf(video).loadReferences?.(request) ?? EMPTY).pipe(catchError(() => EMPTY));
      return concat(loaded$, of(undefined)).pipe(
        map((samples): ToPlayer => ({ type: 'references', id, samples })),
        takeUntil(asked$.pipe(filter((later) => later.id === id))),
      );
    }),
  );
}
