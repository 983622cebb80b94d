// Shaka and video.js cannot demux VVC from MPEG-TS. They get a playlist of fragmented MP4, and each segment as that.
import { concat } from '../../src/containers/bytes.js';
import {
  asMp4Playlist,
  attributeOf,
  editVariants,
  hasEnded,
  renditionsOf,
  segmentsOf,
  variantsOf,
  withAttribute,
  type PlaylistSegment,
} from '../../src/containers/manifests/hls.js';
import { isRequestFor, resolveUrl, type Resource } from '../../src/containers/manifests/resource.js';
import { Remuxer, type Remuxed } from '../../src/containers/remuxer.js';
import type { AudioTrack, Demuxed, Tracks, VideoSample } from '../../src/containers/types.js';
import { opensGroup, videoOf } from '../../src/containers/video-track.js';
import { VvcError } from '../../src/errors.js';
import { hasVvc } from '../../src/mse/codecs.js';
import { failElement } from '../../src/shell/element-error.js';
import { installedOptions } from '../../src/shell/install.js';
import { outletOf } from '../../src/shell/output.js';
import { SEGMENT_SKEW } from '../../src/sound/gap-filler.js';
import type { SoundRun } from '../../src/sound/runs.js';
import { SoundPath } from '../../src/sound/sound-path.js';
import { playedCodecOf } from '../../src/sound/support.js';
import type { Warning } from '../../src/warnings.js';
import { TsReader } from '../hls/ts-reader.js';
import type { Adapter } from './adapter.js';
import type { CodecDiscovery } from './codec-discovery.js';
import type { SegmentLoader } from './segment-loader.js';

/** The URL of each initialisation segment that is made here opens with this. */
export const MADE_UP_INIT = 'data:video/mp4,vvc-init-';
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
  readonly reader = new TsReader();
  isLive = false;
}

/** Writes pictures and sound as one segment. Its tracks may differ from those of the one before. */
function remux(items: Demuxed[], runs: SoundRun[], opening?: AudioTrack): Remuxed | undefined {
  const remuxer = new Remuxer();
  // Players read the times of each segment with the timescales of the playlist's initialisation segment.
  const soundOf = (run?: SoundRun) => opening && { ...(run?.track ?? opening), timescale: opening.timescale };
  let video: Tracks['video'];
  for (const item of items) {
    if (item.kind === 'tracks') {
      video = item.tracks.video ?? video;
      remuxer.push({ kind: 'tracks', tracks: { video, audio: soundOf(runs[0]) } });
    } else if (item.kind !== 'audio') {
      remuxer.push(item);
    }
  }
  for (const run of runs) {
    remuxer.push({ kind: 'tracks', tracks: { video, audio: soundOf(run) } });
    for (const sample of run.samples) remuxer.push({ kind: 'audio', sample });
  }
  return remuxer.take();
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
  private presentations = [new Presentation()];
  private readonly sound: SoundPath;
  private playlistCount = 0;
  private lastConverted?: string;

  constructor(
    private readonly media: Adapter['media'],
    private readonly loader: SegmentLoader,
    private readonly discovery: CodecDiscovery,
    signal: AbortSignal,
  ) {
    const baseUrl = () => installedOptions().baseUrl;
    this.sound = new SoundPath({ warn: (warning) => this.warn(warning), baseUrl, signal });
  }

  /** Starts another presentation. */
  open(): void {
    this.presentations = [new Presentation(), ...this.presentations].slice(0, KEPT_PRESENTATIONS);
    this.sound.restart();
  }

  /** Takes note of a master playlist. Gives it back with the sound of VVC variants named as the browser will get it. */
  readMaster(text: string, url: string): string {
    const [{ listings }] = this.presentations;
    const renditions = renditionsOf(text);
    const isSilent = (attributes: string) => {
      const id = attributeOf(attributes, 'AUDIO');
      const group = renditions.filter(
        (it) => attributeOf(it, 'TYPE') === 'AUDIO' && attributeOf(it, 'GROUP-ID') === id,
      );
      return group.length > 0 && group.every((rendition) => attributeOf(rendition, 'URI'));
    };
    for (const uri of renditions.flatMap((rendition) => attributeOf(rendition, 'URI') ?? [])) {
      listings.set(resolveUrl(uri, url), { isVvc: false });
    }
    for (const { attributes, uri } of variantsOf(text)) {
      const isVvc = hasVvc(attributeOf(attributes, 'CODECS'));
      listings.set(resolveUrl(uri, url), { isVvc, isSilent: isSilent(attributes) });
    }
    return editVariants(text, (attributes) => {
      const codecs = attributeOf(attributes, 'CODECS') ?? '';
      if (!hasVvc(codecs) || isSilent(attributes)) return attributes;
      const played = codecs.replace(/[^,\s]+/g, playedCodecOf);
      return played === codecs ? attributes : withAttribute(attributes, 'CODECS', played);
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
    const segments = segmentsOf(text, url);
    if (!segments.length) return text;

    const playlist = playlists.get(url) ?? (await this.examine(text, url, listing));
    playlists.set(url, playlist);
    if (!playlist) return text;
    presentation.isLive ||= !hasEnded(text);
    const firstKept = playlist.segments.findIndex((segment) => isRequestFor(segments[0], segment));
    const dropped = playlist.segments.slice(0, firstKept < 0 ? undefined : firstKept).slice(-KEPT_DROPPED_SEGMENTS);
    playlist.segments = [...dropped, ...segments];
    return asMp4Playlist(text, playlist.initUrl);
  }

  /** See `Traffic`. */
  convert(request: Resource, bytes: Uint8Array): Promise<Uint8Array> | undefined {
    const found = this.find(request);
    if (!found) return undefined;
    const { playlist, segment, read } = found;
    if (!segment) return Promise.resolve(initSegmentOf(playlist.tracks));
    const convert = async () => {
      const items = read(await this.loader.decrypt(segment, bytes));
      const { audio } = playlist.tracks;
      for (const item of items) {
        if (audio) this.sound.push(item);
        if (item.kind === 'warning') this.warn(item.warning);
        if (item.kind === 'damage') this.reportDamage(item.error);
      }
      const remuxed = remux(items, audio ? await this.sound.take(SEGMENT_SKEW) : [], audio);
      return remuxed ? this.withInit(remuxed, playlist, segment, videoOf(items)) : new Uint8Array();
    };
    return convert().catch((error) => {
      if (error instanceof VvcError) this.fail(error);
      throw error;
    });
  }

  /** What the clear bytes of a segment hold, with the times that `convert` gives them. */
  demux(request: Resource, bytes: Uint8Array): Demuxed[] {
    const { segment, read } = this.find(request) ?? {};
    return segment && read ? read(bytes) : [];
  }

  /** An initialisation segment would part the pictures of a group from its start in the segment before. */
  private withInit(
    { init, media }: Remuxed,
    playlist: Playlist,
    { sequence }: PlaylistSegment,
    [first]: VideoSample[],
  ) {
    const placeOf = (number: number) => `${playlist.initUrl} ${number} ${init}`;
    const carriesOn = this.lastConverted === placeOf(sequence - 1) && !(first && opensGroup(first));
    this.lastConverted = placeOf(sequence);
    return carriesOn ? media : concat([init!, media]);
  }

  private async examine(text: string, url: string, listing?: Listing): Promise<Playlist | null> {
    const tracks = await this.discovery.tracksOfPlaylist(text, url);
    if (!tracks.video) {
      // video.js would play the sound alone.
      if (listing?.isVvc) this.fail(new VvcError('invalid-container', `No VVC could be read from a segment of ${url}`));
      return null;
    }
    const hasSound = tracks.audio && !listing?.isSilent;
    if (hasSound) this.sound.push({ kind: 'tracks', tracks });
    const audio = hasSound ? this.sound.openingTrack : undefined;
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
        return { playlist, segment, read: (bytes: Uint8Array) => read(presentation, playlist, segment!, bytes) };
      }
    }
  }

  private warn(warning: Warning): void {
    const media = this.media();
    if (media) outletOf(media).warn(warning);
  }

  private reportDamage(error: VvcError): void {
    const media = this.media();
    if (media) outletOf(media).events$.next({ type: 'damage', time: media.currentTime, error });
  }

  private fail(error: VvcError): void {
    const media = this.media();
    if (media) failElement(media, error);
  }
}

function read({ reader, isLive }: Presentation, { initUrl }: Playlist, segment: PlaylistSegment, bytes: Uint8Array) {
  const { url, timeline, sequence, start } = segment;
  // A live playlist does not say where it starts. The time of day will do to count the wraps of the stream's clock, and
  // the reader moves no part to where the playlist has it.
  const part = isLive ? { start: performance.now() / 1000 } : undefined;
  const items = reader.read(bytes, { cc: timeline, start, sn: sequence, level: initUrl }, part);
  if (items) return items;
  const message = `${url} is not VVC in MPEG-TS, as its playlist is. Only hls.js plays a mixture of codecs in MPEG-TS`;
  throw new VvcError('invalid-container', message);
}
