import { concatMap, defer, EMPTY, expand, filter, finalize, from, last, map, take, type Observable } from 'rxjs';
import { isRequestFor, type Resource, type Segment } from '../../src/containers/manifests/resource.js';
import type { Demuxed } from '../../src/containers/types.js';
import { MAX_EARLIER_SEGMENTS, reachBack, type ReferenceRequest } from '../../src/mse/reference-request.js';
import { readSamples, type ReadSample } from '../../src/mse/sample-reader.js';
import type { SegmentDirectory } from './segment-directory.js';

/** Enough to reach back over a full buffer of picture and sound. */
const KEPT_REQUESTS = 128;
/** As a rule the wanted segment opened the latest stretch of loading. No more than this many are tried. */
const MAX_TRIES = 4;
/** A random-access picture is shown at most this many pictures after the last of the segment before. */
const MAX_LEADING_PICTURES = 65;

/** A segment, and its bytes in the clear. */
export type Loaded = [segment: Segment, bytes: Uint8Array];

/** Loads the segments before one that a player has appended, for the pictures that refer back to it. */
export class EarlierSegments {
  /** Latest first. */
  private requests: Resource[] = [];

  constructor(
    private readonly directory: SegmentDirectory,
    private readonly load: (segment: Segment, signal: AbortSignal) => Promise<Uint8Array>,
    private readonly demux: (run: Loaded[], signal: AbortSignal) => Promise<Demuxed[]>,
  ) {}

  note(request: Resource): void {
    this.requests = [request, ...this.requests.slice(0, KEPT_REQUESTS - 1)];
  }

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
    const extend = async (run: Loaded[], segment?: Segment) => {
      if (segment) run = [[segment, await this.load(segment, signal)], ...run];
      return {
        run,
        samples: readSamples(await this.demux(run, signal)),
        isAll: !segment || run.length >= MAX_EARLIER_SEGMENTS,
      };
    };
    return defer(() => this.candidates()).pipe(
      concatMap((segments) => segments),
      concatMap((segment) => extend([], segment)),
      filter(({ samples }) => leadsUp(samples)),
      take(1),
      expand(({ run, samples, isAll }) =>
        isAll || reachBack(samples, request)
          ? EMPTY
          : from(this.directory.before(run[0][0]).then((earlier) => extend(run, earlier))),
      ),
      last(),
      map(({ samples }) => samples),
    );
  }

  /** The segments that come before the stretches that the player has loaded. */
  private async candidates(): Promise<Segment[]> {
    const { requests } = this;
    const found: Segment[] = [];
    for (const [index, request] of requests.entries()) {
      const earlier = await this.directory.before(request);
      // Picture and sound take turns, so the one before it in the same stretch is among the last few.
      const wasLoaded =
        earlier && requests.slice(index, index + MAX_TRIES).some((other) => isRequestFor(other, earlier));
      if (earlier && !wasLoaded && found.push(earlier) === MAX_TRIES) break;
    }
    return found;
  }
}
