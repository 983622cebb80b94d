import { catchError, EMPTY, from, map, merge, mergeMap, of, type Observable, type OperatorFunction } from 'rxjs';
import type { Command, Fact } from '../control/messages.js';
import { timestampOf, type QueuedSample } from '../control/pictures.js';
import type { DecoderPort } from '../decoder-port.js';

/** Has the decoder's workers carry out the commands for them, and tells what comes of each picture. */
export function decode(decoder: DecoderPort): OperatorFunction<Command, Fact> {
  const feed = (queued: QueuedSample) => {
    const { sample, span, layers, isWanted, dropReason, omitsFilmGrain, mayOmitDetail } = queued;
    const restarts = span.restarts && sample === span.group.head;
    const times = { timestamp: timestampOf(sample), duration: Math.round(sample.duration * 1e6) };
    return decoder.decode(
      { data: sample.nalUnits, ...times, hidden: !isWanted || !!dropReason },
      {
        outputLayerSet: layers?.outputLayerSet,
        maxTemporalId: layers?.maxTemporalId,
        filmGrain: !omitsFilmGrain,
        mayOmitDetail,
        craAsStart: restarts,
        gdrAsStart: restarts,
      },
    );
  };
  const carryOut = (command: Command): Observable<Fact> => {
    if (command.type === 'restart') decoder.restart();
    if (command.type === 'decode') return of({ ...command, type: 'headers', reports: feed(command.queued) });
    if (command.type !== 'flush') return EMPTY;
    // A restart rejects the flush.
    return from(decoder.flush()).pipe(
      map((): Fact => ({ ...command, type: 'flushed' })),
      catchError(() => EMPTY),
    );
  };
  return (commands$) =>
    merge(
      decoder.frames$.pipe(map((frame): Fact => ({ type: 'frame', frame }))),
      decoder.dequeue$.pipe(map((): Fact => ({ type: 'dequeue', chunks: decoder.queueSize }))),
      commands$.pipe(mergeMap(carryOut)),
    );
}
