// FFmpeg does not name VVC in the manifests that it writes. The codec is then read from the media, and written in.
import { detectFormat } from '../../src/containers/detect-format.js';
import type { Representation } from '../../src/containers/manifests/dash.js';
import { editVariants, withAttribute } from '../../src/containers/manifests/hls-edits.js';
import {
  readMasterPlaylist,
  readMediaPlaylist,
  startSegmentOf,
  type MediaPlaylist,
  type Variant,
} from '../../src/containers/manifests/hls.js';
import type { Segment } from '../../src/containers/manifests/resource.js';
import { TsDemuxer } from '../../src/containers/mpeg-ts/demuxer.js';
import type { Demuxed, Tracks } from '../../src/containers/types.js';
import { canPlayAudio, playedCodecOf } from '../../src/sound/support.js';
import type { SegmentLoader } from './segment-loader.js';
import { demuxAsStated, tracksIn } from './stated-media.js';

/** The audio codec that players assume when a playlist names none. */
const USUAL_SOUND = 'mp4a.40.2';
/** A live manifest is loaded again and again, but has only a few initialisation segments at a time. */
const KEPT_RESULTS = 64;
/** The program table, which names the codecs, opens a segment of MPEG-TS. */
const OPENING_BYTES = 188 * 32;

/** Empty unless there is VVC. */
const codecsOf = ({ video, audio }: Tracks, otherSound?: string) =>
  video ? [video.codec, audio ? playedCodecOf(audio.codec) : otherSound].filter(Boolean).join() : '';

/** Finds the codecs that manifests leave out. If it cannot, the player gets the manifest unchanged. */
export class CodecDiscovery {
  private readonly results = new Map<string, Promise<Tracks>>();

  constructor(private readonly loader: SegmentLoader) {}

  /** Gives CODECS to each variant of a master playlist that lacks it and proves to be VVC. */
  async completePlaylist(text: string, url: string): Promise<string> {
    const discover = async (variant: Variant) => {
      if (variant.codecs) return '';
      const playlist = readMediaPlaylist(await this.loader.loadText(variant.url), variant.url);
      return codecsOf(await this.tracksOfPlaylist(playlist), variant.hasAudioGroup ? USUAL_SOUND : undefined);
    };
    const { variants } = readMasterPlaylist(text, url);
    const codecs = await Promise.all(variants.map((variant) => discover(variant).catch(() => '')));
    return editVariants(text, (list, i) => (codecs[i] ? withAttribute(list, 'CODECS', codecs[i]) : list));
  }

  /** A media playlist has no place for CODECS. If it proves to be VVC, this gives a master playlist that has. */
  async masterFor(text: string, url: string): Promise<string | undefined> {
    const codecs = codecsOf(await this.tracksOfPlaylist(readMediaPlaylist(text, url)));
    return codecs ? `#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1,CODECS="${codecs}"\n${url}\n` : undefined;
  }

  /** Likewise sets `codecs` on Representations, in place. Returns whether any has changed. */
  async completeRepresentations(representations: readonly Representation[]): Promise<boolean> {
    const complete = async ({ codecs, init, element }: Representation) => {
      const found = codecs || !init ? '' : codecsOf(await this.tracksOf({ url: init.url, init }));
      if (found) element.setAttribute('codecs', found);
      return !!found;
    };
    return (await Promise.all(representations.map(complete))).includes(true);
  }

  /** The tracks of a media playlist, by the segment that a player would start near. None if that cannot be read. */
  async tracksOfPlaylist(playlist: MediaPlaylist): Promise<Tracks> {
    const segment = startSegmentOf(playlist);
    return segment ? this.tracksOf(segment) : {};
  }

  private tracksOf({ init, url, range, key }: Segment): Promise<Tracks> {
    const { results } = this;
    const id = JSON.stringify(init ?? { url, range });
    if (results.size > KEPT_RESULTS) results.clear();
    if (!results.has(id)) {
      const tracks = init ? this.readInit(init) : this.readTransportStream({ url, range, key });
      results.set(
        id,
        tracks.catch(() => (results.delete(id), {})),
      );
    }
    return results.get(id)!;
  }

  private async readInit(init: Segment): Promise<Tracks> {
    return tracksIn(demuxAsStated([await this.loader.loadClear(init)]));
  }

  /** Of a segment in another codec only the opening is loaded, unless it is encrypted. */
  private async readTransportStream(segment: Segment): Promise<Tracks> {
    const demux = (bytes: Uint8Array, isWhole: boolean) => {
      if (detectFormat(bytes) !== 'mpeg-ts') return { otherVideoCodec: 'not MPEG-TS' };
      const items: Demuxed[] = [];
      const demuxer = new TsDemuxer((item) => items.push(item), { canPlayAudio });
      demuxer.push(bytes);
      if (isWhole) demuxer.end();
      return tracksIn(items);
    };
    const { offset = 0, length = Infinity } = segment.range ?? {};
    const range = { offset, length: Math.min(length, OPENING_BYTES) };
    const opening = segment.key ? undefined : await this.loader.load({ url: segment.url, range }).catch(() => {});
    const tracks = opening && demux(opening.subarray(0, OPENING_BYTES), false);
    return tracks?.otherVideoCodec ? tracks : demux(await this.loader.loadClear(segment), true);
  }
}
