import type { Representation } from '../../src/containers/manifests/dash.js';
import { readMediaPlaylist, type PlaylistSegment } from '../../src/containers/manifests/hls.js';
import { isRequestFor, type Resource, type Segment } from '../../src/containers/manifests/resource.js';
import { indexedSegments } from '../../src/containers/manifests/segment-index.js';
import type { ReferenceRequest } from '../../src/mse/reference-request.js';
import type { Load } from './adapter.js';
import type { Directory } from './earlier-segments.js';
import { indexBefore } from './programme.js';

/** More than any ladder has. */
const KEPT_PLAYLISTS = 64;
/** Enough to reach back over a full buffer of picture and sound. */
const KEPT_REQUESTS = 128;
/** The wanted segment usually precedes the latest run of loaded segments. At most this many are tried. */
const MAX_TRIES = 4;
/** A low-latency playlist is asked for with another query each time. */
const LOW_LATENCY_QUERY = /[?&]_HLS_\w+=[^&]*/g;

/** Knows from a player's manifests which segment comes before another. They are only read when that is asked. */
export class SegmentDirectory implements Directory<Segment> {
  readonly isCertain = false;
  private readonly playlists = new Map<string, { text: string; url: string; segments?: PlaylistSegment[] }>();
  /** Latest first. */
  private requests: Resource[] = [];
  private representations: readonly Representation[] = [];

  constructor(private readonly load: Load) {}

  addPlaylist(text: string, url: string): void {
    const { playlists } = this;
    const key = url.replace(LOW_LATENCY_QUERY, '');
    playlists.delete(key);
    playlists.set(key, { text, url });
    if (playlists.size > KEPT_PLAYLISTS) playlists.delete([...playlists.keys()][0]);
  }

  setRepresentations(representations: readonly Representation[]): void {
    this.representations = representations;
  }

  /** Takes note of a segment that the player has loaded. */
  note(request: Resource): void {
    this.requests = [request, ...this.requests.slice(0, KEPT_REQUESTS - 1)];
  }

  /** The segment just before each run of consecutive segments that the player has loaded. */
  async candidates(_: ReferenceRequest, signal: AbortSignal): Promise<Segment[]> {
    const { requests } = this;
    const found: Segment[] = [];
    for (const [index, request] of requests.entries()) {
      const earlier = await this.before(request, signal);
      // Video and audio requests alternate, so if the previous segment was loaded, it is among the last few.
      const wasLoaded =
        earlier && requests.slice(index, index + MAX_TRIES).some((other) => isRequestFor(other, earlier));
      if (earlier && !wasLoaded && found.push(earlier) === MAX_TRIES) break;
    }
    return found;
  }

  /** The segment before the one that a request is for, in the same programme. */
  async before(request: Resource, signal?: AbortSignal): Promise<Segment | undefined> {
    const indexIn = (segments: Resource[]) => segments.findIndex((segment) => isRequestFor(request, segment));
    for (const playlist of this.playlists.values()) {
      const segments = (playlist.segments ??= readMediaPlaylist(playlist.text, playlist.url).segments);
      const index = indexIn(segments);
      if (index >= 0) return segments[indexBefore(segments, index)];
    }
    for (const [order, { init, index, segments, urlBefore }] of this.representations.entries()) {
      const url = urlBefore(request.url);
      if (url) return { url, init };
      const isIndexed = index && request.url.startsWith(index.url);
      const listed = isIndexed ? indexedSegments(await this.load(index, { signal }), index) : segments();
      const place = indexIn(listed);
      // A programme that returns after an advert does so in a new Period, with the same initialisation segment.
      const isSame = (other: Representation, i: number) => i < order && other.init?.url === init?.url;
      const earlier = place ? listed[place - 1] : this.representations.findLast(isSame)?.segments().at(-1);
      if (earlier) return { ...earlier, init };
    }
  }
}
