import {
  catchError,
  concat,
  EMPTY,
  filter,
  ignoreElements,
  mergeMap,
  NEVER,
  of,
  takeUntil,
  tap,
  timer,
  type Observable,
  type OperatorFunction,
} from 'rxjs';
import type { ReferenceRequest } from '../../mse/reference-request.js';
import type { ReadSample } from '../../mse/sample-reader.js';
import type { SampleStore } from '../../mse/sample-store.js';
import type { Command, Fact } from '../control/messages.js';

/** How long a picture waits for earlier segments to load. After that, the first clean picture is shown instead. */
const WAIT_MILLISECONDS = 5000;

export type ReferenceLoader = (request: ReferenceRequest) => Observable<ReadSample[]>;

/**
 * Loads a picture's missing references through the element's host, and emits a fact when loading ends. A restart
 * cancels the loading for the old target.
 */
export function loadReferences(store: SampleStore, load: ReferenceLoader): OperatorFunction<Command, Fact> {
  return (commands$) => {
    const restarts$ = commands$.pipe(filter(({ type }) => type === 'restart'));
    return commands$.pipe(
      filter((command) => command.type === 'load-references'),
      mergeMap(({ sample, group, isTarget }) => {
        const { head, decodeStart: decodeTime, origin } = group;
        const request = {
          time: head.time,
          decodeTime,
          wantedTime: sample.time,
          timestampOffset: origin.timestampOffset,
        };
        const loading$ = load(request).pipe(
          tap((samples) => store.addReferences(samples, group)),
          takeUntil(timer(WAIT_MILLISECONDS)),
          catchError(() => EMPTY),
          ignoreElements(),
        );
        return concat(loading$, of<Fact>({ type: 'references', sample })).pipe(takeUntil(isTarget ? restarts$ : NEVER));
      }),
    );
  };
}
