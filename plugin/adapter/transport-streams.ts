// Shaka and video.js cannot demux VVC from MPEG-TS, so their playlists and segments are converted to fragmented MP4.
import { concat } from '../../src/containers/bytes.js';
import { asMp4Playlist, editVariants, withAttribute } from '../../src/containers/manifests/hls-edits.js';
import {
  readMasterPlaylist,
  readMediaPlaylist,
  type MediaPlaylist,
  type PlaylistSegment,
} from '../../src/containers/manifests/hls.js';
import { isRequestFor, resolveUrl, type Resource } from '../../src/containers/manifests/resource.js';
import { Remuxer, type Remuxed } from '../../src/containers/remuxer.js';
import type { Demuxed, Tracks, VideoSample } from '../../src/containers/types.js';
import { opensGroup, videoOf } from '../../src/containers/video-track.js';
import { VvcError } from '../../src/errors.js';
import { hasVvc } from '../../src/mse/codecs.js';
import { failElement } from '../../src/shell/element-error.js';
import { playedCodecOf } from '../../src/sound/support.js';
import type { CurrentMedia } from './adapter.js';
import type { CodecDiscovery } from './codec-discovery.js';
import type { SegmentLoader } from './segment-loader.js';
import { MADE_UP_INIT } from './traffic.js';
import { remux, TsConverter } from './ts-converter.js';

/** A player may load one presentation ahead while it plays another. */
const KEPT_PRESENTATIONS = 2;
/** A player may still ask for segments that a live playlist has dropped. */
const KEPT_DROPPED_SEGMENTS = 32;

/** What a master playlist says of a media playlist. */
interface Listing {
  isVvc: boolean;
  /** Its sound comes from other playlists. */
  isSilent?: boolean;
}

/** A media playlist whose segments are converted. */
interface Playlist {
  initUrl: string;
  /** As its initialisation segment has them. */
  tracks: Tracks;
  segments: PlaylistSegment[];
}

/** A master playlist with its media playlists, or a media playlist alone. Both maps are by URL. */
class Presentation {
  readonly listings = new Map<string, Listing>();
  /** Null for one that has proved to be something else. */
  readonly playlists = new Map<string, Playlist | null>();
  isLive = false;

  constructor(readonly converter: TsConverter) {}
}

function initSegmentOf(tracks: Tracks): Uint8Array {
  const remuxer = new Remuxer();
  remuxer.push({ kind: 'tracks', tracks });
  remuxer.push({ kind: 'video', sample: { nalUnits: [], presentationTime: 0, decodeTime: 0, duration: 0 } });
  return remuxer.take()!.init!;
}

/** Converts the HLS playlists and segments of one player that have VVC in MPEG-TS. */
export class TransportStreams {
  /** Latest first. */
  private presentations: Presentation[] = [];
  private playlistCount = 0;
  private lastConverted?: string;

  constructor(
    private readonly media: CurrentMedia,
    private readonly loader: SegmentLoader,
    private readonly discovery: CodecDiscovery,
    signal: AbortSignal,
  ) {
    this.open();
    signal.addEventListener('abort', () => this.presentations.forEach(({ converter }) => converter.close()));
  }

  /** Starts another presentation. */
  open(): void {
    this.presentations.unshift(new Presentation(new TsConverter(this.media)));
    for (const { converter } of this.presentations.splice(KEPT_PRESENTATIONS)) converter.close();
  }

  /** Takes note of a master playlist. Gives it back with the sound of VVC variants named as the browser will get it. */
  readMaster(text: string, url: string): string {
    const [{ listings }] = this.presentations;
    const { variants, renditionUrls } = readMasterPlaylist(text, url);
    for (const url of renditionUrls) listings.set(url, { isVvc: false });
    for (const { url, codecs, isSilent } of variants) listings.set(url, { isVvc: hasVvc(codecs), isSilent });
    return editVariants(text, (list, i) => {
      const { codecs, isSilent } = variants[i];
      if (!hasVvc(codecs) || isSilent) return list;
      const played = codecs.replace(/[^,\s]+/g, playedCodecOf);
      return played === codecs ? list : withAttribute(list, 'CODECS', played);
    });
  }

  /** Gives the media playlist that the player should read. */
  async readPlaylist(text: string, url: string): Promise<string> {
    const [presentation] = this.presentations;
    const { listings, playlists } = presentation;
    // After a redirect, or with a query of the page's, a playlist may not be found among those that are listed.
    const listing = [...listings].find(([listed]) => isRequestFor({ url }, { url: listed }))?.[1];
    const mayBeVvc = listing?.isVvc ?? (!listings.size || [...listings.values()].some(({ isVvc }) => isVvc));
    if (!mayBeVvc || playlists.get(url) === null || /^\s*#EXT-X-(MAP|I-FRAMES-ONLY)/m.test(text)) return text;
    const read = readMediaPlaylist(text, url);
    const { segments } = read;
    if (!segments.length) return text;

    const playlist = playlists.get(url) ?? (await this.examine(read, url, presentation, listing));
    playlists.set(url, playlist);
    if (!playlist) return text;
    presentation.isLive ||= !read.hasEnded;
    const firstKept = playlist.segments.findIndex((segment) => isRequestFor(segments[0], segment));
    const dropped = playlist.segments.slice(0, firstKept < 0 ? undefined : firstKept).slice(-KEPT_DROPPED_SEGMENTS);
    playlist.segments = [...dropped, ...segments];
    return asMp4Playlist(text, playlist.initUrl);
  }

  /** See `Traffic`. */
  convert(request: Resource, bytes: Uint8Array): Promise<Uint8Array> | undefined {
    const found = this.find(request);
    if (!found) return undefined;
    const { presentation, playlist, segment } = found;
    if (!segment) return Promise.resolve(initSegmentOf(playlist.tracks));
    const convert = async () => {
      const { converter } = presentation;
      const clear = await this.loader.decrypt(segment, bytes);
      const items = converter.read(clear, ...placeOf(presentation, playlist, segment));
      if (!items) throw notVvc(segment);
      const { audio } = playlist.tracks;
      const remuxed = remux(items, audio && (await converter.soundOf(items)), audio);
      return remuxed ? this.withInit(remuxed, playlist, segment, videoOf(items)) : new Uint8Array();
    };
    return convert().catch((error) => {
      if (error instanceof VvcError) this.fail(error);
      throw error;
    });
  }

  /** What the clear bytes of a segment hold, with the times that `convert` gives them. */
  demux(request: Resource, bytes: Uint8Array): Demuxed[] {
    const found = this.find(request);
    if (!found?.segment) return [];
    const { presentation, playlist, segment } = found;
    return presentation.converter.reader.read(bytes, ...placeOf(presentation, playlist, segment)) ?? [];
  }

  /**
   * Prepends the initialisation segment, unless that would separate a group's pictures from its start in the last
   * segment.
   */
  private withInit(
    { init, media }: Remuxed,
    playlist: Playlist,
    { sequence }: PlaylistSegment,
    [first]: VideoSample[],
  ) {
    const idOf = (number: number) => `${playlist.initUrl} ${number} ${init}`;
    const carriesOn = this.lastConverted === idOf(sequence - 1) && !(first && opensGroup(first));
    this.lastConverted = idOf(sequence);
    return carriesOn ? media : concat([init!, media]);
  }

  private async examine(
    read: MediaPlaylist,
    url: string,
    { converter }: Presentation,
    listing?: Listing,
  ): Promise<Playlist | null> {
    const tracks = await this.discovery.tracksOfPlaylist(read);
    if (!tracks.video) {
      // video.js would play the sound alone.
      if (listing?.isVvc) this.fail(new VvcError('invalid-container', `No VVC could be read from a segment of ${url}`));
      return null;
    }
    const hasSound = tracks.audio && !listing?.isSilent;
    if (hasSound) converter.sound.push({ kind: 'tracks', tracks });
    const audio = hasSound ? converter.sound.openingTrack : undefined;
    return {
      initUrl: `${MADE_UP_INIT}${++this.playlistCount}.mp4`,
      tracks: { video: tracks.video, audio },
      segments: [],
    };
  }

  /** The playlist that a request belongs to and, unless that is for its initialisation segment, the segment. */
  private find({ url, range }: Resource) {
    const request = { url: resolveUrl(url, url), range };
    for (const presentation of this.presentations) {
      for (const playlist of presentation.playlists.values()) {
        const segment = playlist?.segments.findLast((each) => isRequestFor(request, each));
        if (!playlist || !(segment || url.startsWith(playlist.initUrl))) continue;
        return { presentation, playlist, segment };
      }
    }
  }

  private fail(error: VvcError): void {
    const media = this.media();
    if (media) failElement(media, error);
  }
}

function placeOf({ isLive }: Presentation, { initUrl }: Playlist, { timeline, sequence, start }: PlaylistSegment) {
  // A live playlist does not say where it starts. The wall clock is good enough for counting timestamp wraps. It is
  // passed as a part, because the reader never moves a part to its playlist position.
  const part = isLive ? { start: performance.now() / 1000 } : undefined;
  return [{ cc: timeline, start, sn: sequence, level: initUrl }, part] as const;
}

function notVvc({ url }: Resource): VvcError {
  const message = `${url} is not VVC in MPEG-TS, as its playlist is. Only hls.js plays a mixture of codecs in MPEG-TS`;
  return new VvcError('invalid-container', message);
}
