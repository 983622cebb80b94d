import { concatMap, defer, filter, take, type Observable } from 'rxjs';
import { isRequestFor, type Resource, type Segment } from '../../src/containers/manifests/resource.js';
import type { Demuxed } from '../../src/containers/types.js';
import { readSamples, type ReadSample } from '../../src/mse/sample-reader.js';
import type { SegmentDirectory } from './segment-directory.js';

/** Enough to reach back over a full buffer of picture and sound. */
const KEPT_REQUESTS = 128;
/** As a rule the wanted segment opened the latest stretch of loading. No more than this many are tried. */
const MAX_TRIES = 4;
/** A random-access picture is shown at most this many pictures after the last of the segment before. */
const MAX_LEADING_PICTURES = 65;

/** Loads the segment before one that a player has appended, for the pictures that refer back to it. */
export class EarlierSegments {
  /** Latest first. */
  private requests: Resource[] = [];

  constructor(
    private readonly directory: SegmentDirectory,
    private readonly demux: (segment: Segment) => Promise<Demuxed[]>,
  ) {}

  note(request: Resource): void {
    this.requests = [request, ...this.requests.slice(0, KEPT_REQUESTS - 1)];
  }

  /** The samples that lead up to the random-access picture at a time on the media's own clock. */
  before(mediaTime: number): Observable<ReadSample[]> {
    const leadsUp = (samples: ReadSample[]) => {
      const last = Math.max(...samples.map(({ presentationTime }) => presentationTime));
      return last < mediaTime && mediaTime - last < MAX_LEADING_PICTURES * samples[0]?.duration;
    };
    return defer(() => this.candidates()).pipe(
      concatMap((segments) => segments),
      concatMap(async (segment) => readSamples(await this.demux(segment))),
      filter(leadsUp),
      take(1),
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
