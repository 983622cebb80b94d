import type { Representation } from '../../src/containers/manifests/dash.js';
import { segmentsOf } from '../../src/containers/manifests/hls.js';
import { isRequestFor, type Resource, type Segment } from '../../src/containers/manifests/resource.js';
import { indexedSegments } from '../../src/containers/manifests/segment-index.js';
import type { Load } from './adapter.js';
import { indexBefore } from './programme.js';

/** More than any ladder has. */
const KEPT_PLAYLISTS = 64;
/** A low-latency playlist is asked for with another query each time. */
const LOW_LATENCY_QUERY = /[?&]_HLS_\w+=[^&]*/g;

/** Knows from a player's manifests which segment comes before another. They are only read when that is asked. */
export class SegmentDirectory {
  private readonly playlists = new Map<string, { text: string; url: string }>();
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

  /** The segment before the one that a request is for, in the same programme. */
  async before(request: Resource): Promise<Segment | undefined> {
    const indexIn = (segments: Resource[]) => segments.findIndex((segment) => isRequestFor(request, segment));
    for (const { text, url } of this.playlists.values()) {
      const segments = segmentsOf(text, url);
      const index = indexIn(segments);
      if (index >= 0) return segments[indexBefore(segments, index)];
    }
    for (const [order, { init, index, segments, urlBefore }] of this.representations.entries()) {
      const url = urlBefore(request.url);
      if (url) return { url, init };
      const isIndexed = index && request.url.startsWith(index.url);
      const listed = isIndexed ? indexedSegments(await this.load(index), index) : segments();
      const place = indexIn(listed);
      // A programme that returns after an advert does so in a new Period, with the same initialisation segment.
      const isSame = (other: Representation, i: number) => i < order && other.init?.url === init?.url;
      const earlier = place ? listed[place - 1] : this.representations.findLast(isSame)?.segments().at(-1);
      if (earlier) return { ...earlier, init };
    }
  }
}
