import { createReadStream, statSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { DOMParser } from '@xmldom/xmldom';
import { type Manifest, Parser } from 'm3u8-parser';
import type { Claims, SegmentPlace } from '../analysis/packaging.js';
import { concat } from '../containers/bytes.js';
import { unlessDamaged } from '../containers/damage.js';
import { demuxStream } from '../containers/demux-stream.js';
import { decryptStream } from '../containers/encryption/decrypt.js';
import type { KeyLookup } from '../containers/encryption/types.js';
import { videoRepresentations } from '../containers/manifests/dash.js';
import type { Resource } from '../containers/manifests/resource.js';
import { indexedSegments } from '../containers/manifests/segment-index.js';
import { httpSource } from '../containers/sources/http.js';
import type { VideoSample, VideoTrack } from '../containers/types.js';
import { requireVideo } from '../containers/video-track.js';
import { VvcError } from '../errors.js';
import { checkLimit } from '../limits.js';
import { fileError } from '../media/file-error.js';
import { Input } from './input.js';

const MAX_PLAYLIST_BYTES = 1 << 24;
/** By their byte order marks. */
const UTF_16: Record<number, string | undefined> = { 0xfffe: 'utf-16le', 0xfeff: 'utf-16be' };

const mayBeVvc = (codecs?: string) => !codecs || /vv[ci]1/.test(codecs);
const encryptedSegments = (advice = 'give --key') => new VvcError('encrypted', `The segments are encrypted; ${advice}`);

/** One rung of a ladder. */
export interface Rendition {
  name: string;
  /** Set for a variant of a master playlist, and for a Representation. */
  claims?: Claims;
  /** Its media segments, and what its container says. Both are learnt as the samples are read. */
  segments: SegmentPlace[];
  track?: VideoTrack;
  samples(onDamage: (error: VvcError) => void): AsyncIterable<VideoSample>;
}

interface Piece {
  url: URL;
  byterange?: { offset: number; length: number };
  /** False for an initialisation segment, and for a file that no manifest cuts. */
  isSegment?: boolean;
}

/** What the parser of playlists gives for a variant. */
interface Variant {
  uri?: string;
  attributes: { CODECS?: string; BANDWIDTH?: number; RESOLUTION?: Claims['resolution']; AUDIO?: string };
}

/** The renditions that an argument stands for: the VVC variants of a master playlist or DASH manifest, or else just itself. */
export async function renditionsOf(name: string, keyOf?: KeyLookup): Promise<Rendition[]> {
  const isRemote = /^https?:\/\//i.test(name);
  const url = isRemote ? resolve(name) : pathToFileURL(name);
  // Looking into a pipe would use up its first bytes.
  const text = isRemote || statSync(name, { throwIfNoEntry: false })?.isFile() ? await readManifest(url) : undefined;
  if (text?.startsWith('<')) return representationsOf(text, url, keyOf);
  const playlist = parsePlaylist(text);
  if (!playlist && isRemote) return [joined(name, [{ url }], keyOf)];
  if (!playlist) return [{ name, segments: [], samples: (onDamage) => new Input(name, { keyOf }).samples(onDamage) }];
  if (!playlist.playlists?.length) return [joined(name, piecesOf(playlist, url, keyOf), keyOf)];

  const variants = (playlist.playlists as Variant[]).filter(({ attributes }) => mayBeVvc(attributes.CODECS));
  // Variants that differ only in their audio share a playlist.
  const uris = [...new Set(variants.flatMap(({ uri }) => uri ?? []))];
  return Promise.all(
    uris.map(async (uri) => {
      const variantUrl = resolve(uri, url);
      const variant = parsePlaylist(await readManifest(variantUrl));
      if (!variant) throw new VvcError('invalid-container', `${uri} is not an HLS playlist`);
      const { attributes } = variants.find((each) => each.uri === uri)!;
      return joined(uri, piecesOf(variant, variantUrl, keyOf), keyOf, {
        format: 'hls',
        codecs: attributes.CODECS,
        resolution: attributes.RESOLUTION,
        bandwidth: attributes.BANDWIDTH,
        window: variant.targetDuration,
        hasSeparateSound: !!attributes.AUDIO,
        isIndependent: [playlist, variant].some((each) => 'independentSegments' in each),
      });
    }),
  );
}

/** The VVC Representations of a DASH manifest's first Period that has any. */
function representationsOf(text: string, url: URL, keyOf?: KeyLookup): Promise<Rendition[]> {
  const refuse = (reason: unknown) => {
    throw new VvcError('invalid-container', `The manifest is not well-formed XML: ${`${reason}`.replace(/\s+/g, ' ')}`);
  };
  const mpd = new DOMParser({ errorHandler: { error: refuse, fatalError: refuse } }).parseFromString(text, 'text/xml');
  const periods = videoRepresentations(mpd, url.href).map((all) => all.filter(({ codecs }) => mayBeVvc(codecs)));
  const [, minutes = 0, seconds] =
    /(?:(\d+)M)?([\d.]+)S$/.exec(mpd.documentElement?.getAttribute('minBufferTime') ?? '') ?? [];
  const pieceOf = ({ url: address, range }: Resource, isSegment?: boolean): Piece => ({
    url: resolve(address, url),
    byterange: range,
    isSegment,
  });

  /** A file with a segment index is read by the segments that it lists, after all that comes before them. */
  async function indexedPieces(index: Resource): Promise<Piece[]> {
    const chunks: Uint8Array[] = [];
    checkLimit('The size of a segment index', index.range!.length, MAX_PLAYLIST_BYTES);
    for await (const chunk of read(pieceOf(index))) chunks.push(chunk);
    const segments = unlessDamaged(() => indexedSegments(concat(chunks), index)) ?? [];
    const range = segments[0]?.range && { offset: 0, length: segments[0].range.offset };
    return [pieceOf({ url: index.url, range }), ...segments.map((segment) => pieceOf(segment, true))];
  }

  const representations = periods.find(({ length }) => length) ?? [];
  return Promise.all(
    representations.map(async ({ id, element, codecs, size, isProtected, init, index, segments }) => {
      if (isProtected && !keyOf) throw encryptedSegments();
      const pieces = index
        ? await indexedPieces(index)
        : [...(init ? [pieceOf(init)] : []), ...segments().map((segment) => pieceOf(segment, true))];
      return joined(id, pieces, keyOf, {
        format: 'dash',
        codecs,
        resolution: size.width && size.height ? size : undefined,
        bandwidth: Number(element.getAttribute('bandwidth')) || undefined,
        window: 60 * Number(minutes) + Number(seconds) || undefined,
      });
    }),
  );
}

/** Reads a playlist or an XML document, or gives nothing as soon as the bytes prove to be something else. */
async function readManifest(url: URL): Promise<string | undefined> {
  let decoder: TextDecoder | undefined;
  let text = '';
  for await (const chunk of read({ url })) {
    // The decoder drops the byte order mark.
    decoder ??= new TextDecoder(UTF_16[(chunk[0] << 8) | chunk[1]] ?? 'utf-8');
    text = (text + decoder.decode(chunk, { stream: true })).trimStart();
    if (!'#EXTM3U'.startsWith(text.slice(0, 7)) && !/^<([!?a-z][ -~\s]|.?$)/i.test(text)) return undefined;
    checkLimit('The size of a playlist', text.length, MAX_PLAYLIST_BYTES);
  }
  return /^#EXTM3U|<(\w+:)?MPD\b/.test(text) ? text : undefined;
}

function parsePlaylist(text: string | undefined): Manifest | undefined {
  if (!text?.startsWith('#EXTM3U')) return undefined;
  const parser = new Parser();
  parser.push(text.replace(/\r\n?/g, '\n'));
  parser.end();
  return parser.manifest;
}

/** The segments of a media playlist, each after its init segment if that is new. */
function piecesOf({ segments }: Manifest, base: URL, keyOf?: KeyLookup): Piece[] {
  if (segments.some(({ key, map }) => key && !(map && key.method.startsWith('SAMPLE-AES'))))
    throw encryptedSegments('check the ladder before that');
  if (!keyOf && segments.some(({ key }) => key)) throw encryptedSegments();
  const pieceOf = ({ uri, byterange }: { uri: string } & Pick<Piece, 'byterange'>) => ({
    url: resolve(uri, base),
    byterange,
  });
  return segments.flatMap((segment, i) => [
    ...(segment.map && segment.map !== segments[i - 1]?.map ? [pieceOf(segment.map)] : []),
    { ...pieceOf(segment), isSegment: true },
  ]);
}

/** A playlist on a server can name only what is on servers. */
function resolve(uri: string, base?: URL): URL {
  const url = URL.canParse(uri, base?.href) ? new URL(uri, base) : undefined;
  if (url && (/^https?:$/.test(url.protocol) || url.protocol === base?.protocol)) return url;
  throw new VvcError('load-failed', `Cannot load ${uri}: it is not an HTTP URL`);
}

function joined(name: string, pieces: Piece[], keyOf?: KeyLookup, claims?: Claims): Rendition {
  const rendition: Rendition = { name, claims, segments: [], samples };
  async function* chunks() {
    let position = 0;
    for (const piece of pieces) {
      const place = { position, bytes: 0 };
      if (piece.isSegment) rendition.segments.push(place);
      for await (const chunk of read(piece)) {
        place.bytes += chunk.length;
        yield chunk;
      }
      position += place.bytes;
    }
  }
  async function* samples(onDamage: (error: VvcError) => void) {
    for await (const batch of demuxStream(keyOf ? decryptStream(chunks(), { keyOf, videoOnly: true }) : chunks())) {
      for (const item of batch) {
        if (item.kind === 'tracks') rendition.track = requireVideo(item.tracks);
        else if (item.kind === 'video') yield item.sample;
        else if (item.kind === 'damage') onDamage(item.error);
      }
    }
  }
  return rendition;
}

async function* read({ url, byterange }: Piece): AsyncGenerator<Uint8Array> {
  const start = byterange?.offset ?? 0;
  let remaining = byterange?.length ?? Infinity;
  for await (const chunk of url.protocol === 'file:' ? readFile(url, start) : httpSource(url).read(start)) {
    yield chunk.subarray(0, remaining);
    if ((remaining -= chunk.length) <= 0) return;
  }
}

async function* readFile(url: URL, start: number): AsyncGenerator<Uint8Array> {
  try {
    yield* createReadStream(fileURLToPath(url), { start });
  } catch (error) {
    throw fileError('read', decodeURI(url.pathname), error);
  }
}
