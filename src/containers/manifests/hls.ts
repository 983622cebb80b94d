// As much of an HLS playlist as an adapter needs, from m3u8-parser.
import { Parser, type ByteRange, type Manifest, type Segment as Listed } from 'm3u8-parser';
import { resolveUrl, type Segment } from './resource.js';
import { sampleKeysOf } from './sample-keys.js';

/** A segment, and its place in its playlist. */
export interface PlaylistSegment extends Segment {
  /** Its discontinuity sequence number. */
  timeline: number;
  /** Its media sequence number. */
  sequence: number;
  /** The seconds that the playlist has before it. */
  start: number;
}

export interface MediaPlaylist {
  /** Those of MPEG-TS whose samples are encrypted are left out. */
  segments: PlaylistSegment[];
  /** It will get no more segments. */
  hasEnded: boolean;
}

/** A variant of a master playlist. */
export interface Variant {
  url: string;
  /** Empty if the playlist does not say. */
  codecs: string;
  size: { width?: number; height?: number; frameRate?: number };
  hasAudioGroup: boolean;
  /** All of its sound comes from other playlists. */
  isSilent: boolean;
  /** It says which captions it has, or that it has none. */
  declaresCaptions: boolean;
}

export interface MasterPlaylist {
  /** In the order of the text. */
  variants: Variant[];
  /** Of the playlists that EXT-X-MEDIA tags name. */
  renditionUrls: string[];
}

/** The parser only takes an IV of 32 digits, and does not say which segments the key of a DRM system is for. */
const plainKey = (tag: string) =>
  tag.replace(/,?KEYFORMAT="[^"]*"/, '').replace(/(IV=0x)([\da-f]*)/i, (_, name, hex) => name + hex.padStart(32, '0'));

function parse(text: string, uri: string): Manifest {
  const parser = new Parser({ uri });
  for (const line of text.replace(/#EXT-X-KEY:.*/g, plainKey).split(/[\r\n]+/)) {
    try {
      parser.parseStream.push(line);
    } catch {
      // A tag that it cannot read is passed over, as players do.
    }
  }
  return parser.manifest;
}

export function readMasterPlaylist(text: string, url: string): MasterPlaylist {
  const { playlists = [], mediaGroups = {} } = parse(text, url);
  const variants = playlists
    .filter(({ attributes }) => attributes)
    .map(({ uri, attributes }) => {
      const sound = Object.values(mediaGroups.AUDIO[attributes.AUDIO ?? ''] ?? {});
      return {
        url: resolveUrl(uri, url),
        codecs: attributes.CODECS ?? '',
        size: { ...attributes.RESOLUTION, frameRate: attributes['FRAME-RATE'] },
        hasAudioGroup: !!attributes.AUDIO,
        isSilent: sound.length > 0 && sound.every((rendition) => rendition.uri),
        declaresCaptions: !!attributes['CLOSED-CAPTIONS'],
      };
    });
  const renditions = Object.values(mediaGroups).flatMap((groups) => Object.values(groups).flatMap(Object.values));
  return { variants, renditionUrls: renditions.flatMap(({ uri }) => (uri ? resolveUrl(uri, url) : [])) };
}

/** Without one of its own, a key takes the segment's sequence number for its IV. */
function ivOf({ iv }: NonNullable<Listed['key']>, sequence: number): Uint8Array {
  const words = iv ?? [0, 0, sequence / 2 ** 32, sequence % 2 ** 32];
  return Uint8Array.from({ length: 16 }, (_, i) => words[i >> 2] >>> (24 - 8 * (i & 3)));
}

const isWhole = ({ method }: NonNullable<Listed['key']>) => /^AES-(128|256)$/.test(method);

export function readMediaPlaylist(text: string, url: string): MediaPlaylist {
  const { segments: listed, mediaSequence = 0, skip, endList, playlistType } = parse(text, url);
  const segmentOf = (entry: Pick<Listed, 'uri' | 'key'> & { byterange?: Partial<ByteRange> }, sequence: number) => {
    const { uri = '', key, byterange: { offset = 0, length = 0 } = {} } = entry;
    return {
      url: resolveUrl(uri, url),
      range: length ? { offset, length } : undefined,
      key: !key || !isWhole(key) ? undefined : { url: resolveUrl(key.uri, url), iv: ivOf(key, sequence) },
    };
  };
  const first = mediaSequence + (Number(skip?.skippedSegments) || 0);
  const segments: PlaylistSegment[] = [];
  const sampleKeys = sampleKeysOf(text);
  let init: Segment | undefined;
  let start = 0;
  listed.forEach((entry, index) => {
    const { map, key, timeline = 0, duration = 0 } = entry;
    const sequence = first + index;
    if (map !== listed[index - 1]?.map) init = map && segmentOf(map, sequence);
    const keyUri = sampleKeys[index]?.get('identity');
    const sampleKey = keyUri ? { url: resolveUrl(keyUri, url) } : undefined;
    if (!key || isWhole(key) || init)
      segments.push({ ...segmentOf(entry, sequence), init, sampleKey, timeline, sequence, start });
    start += duration;
  });
  return { segments, hasEnded: !!endList || playlistType === 'VOD' };
}

/** The segment that a player would start near. */
export const startSegmentOf = ({ segments, hasEnded }: MediaPlaylist): PlaylistSegment | undefined =>
  segments.at(hasEnded ? 0 : -1);
