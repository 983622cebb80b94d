// FFmpeg does not name VVC in the manifests that it writes. The codec is then read from the media, and written in.
import type { Representation } from '../../src/containers/manifests/dash.js';
import {
  attributeOf,
  editVariants,
  segmentsOf,
  variantsOf,
  withAttribute,
} from '../../src/containers/manifests/hls.js';
import { resolveUrl, type Resource } from '../../src/containers/manifests/resource.js';
import { Mp4Demuxer } from '../../src/containers/mp4/demuxer.js';
import type { Tracks } from '../../src/containers/types.js';
import type { Load } from './adapter.js';

/** What players assume of sound that a playlist does not name. */
const USUAL_SOUND = 'mp4a.40.2';
/** A live manifest is loaded again and again, but has only a few initialisation segments at a time. */
const KEPT_RESULTS = 64;

/** Finds the codecs that manifests leave out. Where it cannot, the player meets the manifest as it was. */
export class CodecDiscovery {
  private readonly results = new Map<string, Promise<Tracks>>();

  constructor(private readonly load: Load) {}

  /** Gives CODECS to each variant of a master playlist that lacks it and proves to be VVC. */
  async completePlaylist(text: string, url: string): Promise<string> {
    const codecsOf = async ({ attributes, uri }: { attributes: string; uri: string }) => {
      if (attributeOf(attributes, 'CODECS')) return '';
      const variantUrl = resolveUrl(uri, url);
      const playlist = new TextDecoder().decode(await this.load({ url: variantUrl }));
      const { video, audio } = await this.tracksOf(segmentsOf(playlist, variantUrl)[0]?.init);
      const sound = audio?.codec ?? (attributeOf(attributes, 'AUDIO') && USUAL_SOUND);
      return video ? [video.codec, sound].filter(Boolean).join() : '';
    };
    const codecs = await Promise.all(variantsOf(text).map((variant) => codecsOf(variant).catch(() => '')));
    return editVariants(text, (list, i) => (codecs[i] ? withAttribute(list, 'CODECS', codecs[i]) : list));
  }

  /** Does the same for Representations, in their document. Says whether any has changed. */
  async completeRepresentations(representations: readonly Representation[]): Promise<boolean> {
    const complete = async ({ codecs, init, element }: Representation) => {
      const { video, audio } = codecs ? {} : await this.tracksOf(init);
      if (video) element.setAttribute('codecs', [video.codec, audio?.codec].filter(Boolean).join());
      return !!video;
    };
    return (await Promise.all(representations.map(complete))).includes(true);
  }

  private tracksOf(init: Resource | undefined): Promise<Tracks> {
    if (!init) return Promise.resolve({});
    const { results } = this;
    const key = JSON.stringify(init);
    if (results.size > KEPT_RESULTS) results.clear();
    const forget = () => (results.delete(key), {});
    if (!results.has(key)) results.set(key, this.load(init).then(readTracks).catch(forget));
    return results.get(key)!;
  }
}

function readTracks(init: Uint8Array): Tracks {
  let tracks: Tracks = {};
  new Mp4Demuxer((item) => item.kind === 'tracks' && (tracks = item.tracks)).push(init);
  return tracks;
}
