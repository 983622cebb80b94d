import { createReadStream, statSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { DOMParser } from '@xmldom/xmldom';
import { type Manifest, Parser } from 'm3u8-parser';
import { demuxStream } from '../containers/demux-stream.js';
import { videoRepresentations } from '../containers/manifests/dash.js';
import { httpSource } from '../containers/sources/http.js';
import type { VideoSample } from '../containers/types.js';
import { requireVideo } from '../containers/video-track.js';
import { VvcError } from '../errors.js';
import { checkLimit } from '../limits.js';
import { fileError } from './faults.js';
import { Input } from './input.js';

const MAX_PLAYLIST_BYTES = 1 << 24;
/** By their byte order marks. */
const UTF_16: Record<number, string | undefined> = { 0xfffe: 'utf-16le', 0xfeff: 'utf-16be' };

const mayBeVvc = (codecs?: string) => !codecs || /vv[ci]1/.test(codecs);
const encryptedSegments = () => new VvcError('encrypted', 'The segments are encrypted; check the ladder before that');

/** One rung of a ladder. */
export interface Rendition {
  name: string;
  samples(onDamage: (error: VvcError) => void): AsyncIterable<VideoSample>;
}

interface Piece {
  url: URL;
  byterange?: { offset: number; length: number };
}

/** The renditions that an argument stands for: the VVC variants of a master playlist or DASH manifest, or else just itself. */
export async function renditionsOf(name: string): Promise<Rendition[]> {
  const isRemote = /^https?:\/\//i.test(name);
  const url = isRemote ? resolve(name) : pathToFileURL(name);
  // Looking into a pipe would use up its first bytes.
  const text = isRemote || statSync(name, { throwIfNoEntry: false })?.isFile() ? await readManifest(url) : undefined;
  if (text?.startsWith('<')) return representationsOf(text, url);
  const playlist = parsePlaylist(text);
  if (!playlist)
    return [isRemote ? joined(name, [{ url }]) : { name, samples: (onDamage) => new Input(name).samples(onDamage) }];
  if (!playlist.playlists?.length) return [joined(name, piecesOf(playlist, url))];

  const variants = (playlist.playlists as { uri?: string; attributes: { CODECS?: string } }[]).filter(
    ({ attributes }) => mayBeVvc(attributes.CODECS),
  );
  // Variants that differ only in their audio share a playlist.
  const uris = [...new Set(variants.flatMap(({ uri }) => uri ?? []))];
  return Promise.all(
    uris.map(async (uri) => {
      const variantUrl = resolve(uri, url);
      const variant = parsePlaylist(await readManifest(variantUrl));
      if (!variant) throw new VvcError('invalid-container', `${uri} is not an HLS playlist`);
      return joined(uri, piecesOf(variant, variantUrl));
    }),
  );
}

/** The VVC Representations of a DASH manifest's first Period that has any. */
function representationsOf(text: string, url: URL): Rendition[] {
  const refuse = (reason: unknown) => {
    throw new VvcError('invalid-container', `The manifest is not well-formed XML: ${`${reason}`.replace(/\s+/g, ' ')}`);
  };
  const mpd = new DOMParser({ errorHandler: { error: refuse, fatalError: refuse } }).parseFromString(text, 'text/xml');
  const periods = videoRepresentations(mpd, url.href).map((all) => all.filter(({ codecs }) => mayBeVvc(codecs)));
  return (periods.find(({ length }) => length) ?? []).map(({ id, isProtected, init, index, segments }) => {
    if (isProtected) throw encryptedSegments();
    const resources = init && !index ? [init, ...segments()] : segments();
    return joined(
      id,
      resources.map((resource) => ({ url: resolve(resource.url, url), byterange: resource.range })),
    );
  });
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
function piecesOf({ segments }: Manifest, base: URL): Piece[] {
  if (segments.some(({ key }) => key)) throw encryptedSegments();
  return segments
    .flatMap((segment, i) => (segment.map && segment.map !== segments[i - 1]?.map ? [segment.map, segment] : [segment]))
    .map(({ uri, byterange }) => ({ url: resolve(uri, base), byterange }));
}

/** A playlist on a server can name only what is on servers. */
function resolve(uri: string, base?: URL): URL {
  const url = URL.canParse(uri, base?.href) ? new URL(uri, base) : undefined;
  if (url && (/^https?:$/.test(url.protocol) || url.protocol === base?.protocol)) return url;
  throw new VvcError('load-failed', `Cannot load ${uri}: it is not an HTTP URL`);
}

function joined(name: string, pieces: Piece[]): Rendition {
  async function* chunks() {
    for (const piece of pieces) yield* read(piece);
  }
  async function* samples(onDamage: (error: VvcError) => void) {
    for await (const batch of demuxStream(chunks())) {
      for (const item of batch) {
        if (item.kind === 'tracks') requireVideo(item.tracks);
        else if (item.kind === 'video') yield item.sample;
        else if (item.kind === 'damage') onDamage(item.error);
      }
    }
  }
  return { name, samples };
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
