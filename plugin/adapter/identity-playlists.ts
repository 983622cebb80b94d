// video.js mistakes SAMPLE-AES with an identity key for AES-128. So it gets a playlist without keys, and clear
// segments.
import { readMediaPlaylist } from '../../src/containers/manifests/hls.js';
import { isRequestFor, resolveUrl, type Resource, type Segment } from '../../src/containers/manifests/resource.js';
import { withoutSampleKeys } from '../../src/containers/manifests/sample-keys.js';
import { VvcError } from '../../src/errors.js';
import { failElement } from '../../src/shell/element-error.js';
import type { CurrentMedia } from './adapter.js';
import type { SampleDecryption } from './sample-decryption.js';

/** More than any ladder has. */
const KEPT_PLAYLISTS = 64;
/** A player may still ask for segments that a live playlist has dropped. */
const KEPT_DROPPED_SEGMENTS = 32;

/** Decrypts the fragmented MP4 of the playlists of one player that have identity keys. */
export class IdentityPlaylists {
  /** By URL, latest last. */
  private readonly playlists = new Map<string, Segment[]>();

  constructor(
    private readonly media: CurrentMedia,
    private readonly decryption: SampleDecryption,
  ) {}

  /** Gives the media playlist that the player should read. */
  read(text: string, url: string): string {
    const { playlists } = this;
    const earlier = playlists.get(url);
    const segments = earlier || text.includes('METHOD=SAMPLE-AES') ? readMediaPlaylist(text, url).segments : [];
    if (!segments.length || (!earlier && !segments.some(({ init, sampleKey }) => init && sampleKey))) return text;
    const firstKept = earlier?.findIndex((segment) => isRequestFor(segments[0], segment)) ?? 0;
    const dropped = earlier?.slice(0, firstKept < 0 ? undefined : firstKept).slice(-KEPT_DROPPED_SEGMENTS) ?? [];
    playlists.delete(url);
    playlists.set(url, [...dropped, ...segments]);
    if (playlists.size > KEPT_PLAYLISTS) playlists.delete([...playlists.keys()][0]);
    return withoutSampleKeys(text);
  }

  /** See `Traffic`. */
  convert({ url, range }: Resource, bytes: Uint8Array): Promise<Uint8Array> | undefined {
    const request = { url: resolveUrl(url, document.baseURI), range };
    const segments = [...this.playlists.values()].flat().filter(({ init, key }) => init && !key);
    const segment = segments.findLast((each) => isRequestFor(request, each));
    const init = segment ? undefined : segments.findLast((each) => isRequestFor(request, each.init!))?.init;
    if (init) return Promise.resolve(this.decryption.initForPlayer(init, bytes));
    return (
      segment &&
      this.decryption.segmentForPlayer(segment, bytes).catch((error) => {
        const media = this.media();
        if (media && error instanceof VvcError && error.code === 'encrypted')
          failElement(media, error, { isFinal: true });
        throw error;
      })
    );
  }
}
