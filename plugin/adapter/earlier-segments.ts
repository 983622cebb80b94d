import { concatMap, defer, EMPTY, expand, filter, finalize, from, last, map, take, type Observable } from 'rxjs';
import type { Segment } from '../../src/containers/manifests/resource.js';
import type { Demuxed } from '../../src/containers/types.js';
import { MAX_EARLIER_SEGMENTS, reachBack, type ReferenceRequest } from '../../src/mse/reference-request.js';
import { readSamples, type ReadSample } from '../../src/mse/sample-reader.js';

/** A random-access picture is shown at most this many pictures after the last of the segment before. */
const MAX_LEADING_PICTURES = 65;

/** A segment, and its bytes in the clear. */
export type Loaded<Listed extends Segment = Segment> = [segment: Listed, bytes: Uint8Array];

/** Knows which segment comes before another. */
export interface Directory<Listed extends Segment> {
  /** True if it knows where each segment was appended, so that its candidates need no checking. */
  readonly isCertain: boolean;
  /** The segments that may come just before a group, likeliest first. */
  candidates(request: ReferenceRequest, signal: AbortSignal): Promise<Listed[]>;
  /** The previous segment of the same programme. */
  before(segment: Listed, signal: AbortSignal): Promise<Listed | undefined>;
}

/** Loads the segments before one that a player has appended, for the pictures that refer back to it. */
export class EarlierSegments<Listed extends Segment = Segment> {
  constructor(
    private readonly directory: Directory<Listed>,
    private readonly load: (segment: Listed, signal: AbortSignal) => Promise<Uint8Array>,
    private readonly demux: (run: Loaded<Listed>[], signal: AbortSignal) => Demuxed[] | Promise<Demuxed[]>,
  ) {}

  /** The samples that lead up to a group. Unsubscribing stops what is being loaded for them. */
  before(request: ReferenceRequest): Observable<ReadSample[]> {
    return defer(() => {
      const loading = new AbortController();
      return this.loadBefore(request, loading.signal).pipe(finalize(() => loading.abort()));
    });
  }

  private loadBefore(request: ReferenceRequest, signal: AbortSignal): Observable<ReadSample[]> {
    const [time, decodeTime] = [request.time, request.decodeTime].map((each) => each - request.timestampOffset);
    const leadsUp = (samples: ReadSample[]) => {
      const { duration = NaN, decodeTime: lastDecoded = NaN } = samples.at(-1) ?? {};
      const lastShown = Math.max(...samples.map(({ presentationTime }) => presentationTime));
      const isDecodedNext = Math.abs(lastDecoded + duration - decodeTime) < duration / 2;
      return isDecodedNext || (lastShown < time && time - lastShown < MAX_LEADING_PICTURES * duration);
    };
    const extend = async (run: Loaded<Listed>[], segment?: Listed) => {
      signal.throwIfAborted();
      if (segment) run = [[segment, await this.load(segment, signal)], ...run];
      return {
        run,
        samples: readSamples(await this.demux(run, signal)),
        isAll: !segment || run.length >= MAX_EARLIER_SEGMENTS,
      };
    };
    return defer(() => this.directory.candidates(request, signal)).pipe(
      concatMap((segments) => segments),
      concatMap((segment) => extend([], segment)),
      filter(({ samples }) => this.directory.isCertain || leadsUp(samples)),
      take(1),
      expand(({ run, samples, isAll }) =>
        isAll || reachBack(samples, request)
          ? EMPTY
          : from(this.directory.before(run[0][0], signal).then((earlier) => extend(run, earlier))),
      ),
      last(),
      map(({ samples }) => samples),
    );
  }
}
