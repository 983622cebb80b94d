// As much of an HLS playlist as an adapter needs. The player that it serves does the real parsing.
import { resolveUrl, type Resource, type Segment } from './resource.js';

/** A segment, and its place in its playlist. */
export interface PlaylistSegment extends Segment {
  /** Its discontinuity sequence number. */
  timeline: number;
  /** Its media sequence number. */
  sequence: number;
  /** The seconds that the playlist has before it. */
  start: number;
}

/** A variant of a master playlist. */
export interface Variant {
  attributes: string;
  uri: string;
}

const VARIANT = /^[ \t]*#EXT-X-STREAM-INF:(.*)(?:\s+#.*)*\s+([^#\s].*)/gm;

/** The value of an attribute in the list of a tag, without its quotes. */
export function attributeOf(list: string, name: string): string | undefined {
  for (const [, key, quoted, plain] of list.matchAll(/([A-Z\d-]+)=(?:"([^"]*)"|([^,\s]*))/g)) {
    if (key === name) return quoted ?? plain;
  }
}

/** The variants of a master playlist: each one's attribute list and URI. */
export const variantsOf = (text: string): Variant[] =>
  [...text.matchAll(VARIANT)].map(([, attributes, uri]) => ({ attributes, uri: uri.trim() }));

/** Changes the attribute list of each variant. */
export function editVariants(text: string, edit: (attributes: string, index: number) => string): string {
  let index = 0;
  return text.replace(VARIANT, (whole, attributes: string) =>
    whole.replace(attributes, () => edit(attributes, index++)),
  );
}

/** A master playlist without the variants whose attribute lists pass a test. */
export const withoutVariants = (text: string, isUnwanted: (attributes: string) => boolean): string =>
  text.replace(VARIANT, (whole, attributes: string) => (isUnwanted(attributes) ? '' : whole));

/** The attribute lists of a master playlist's EXT-X-MEDIA tags. */
export const renditionsOf = (text: string): string[] =>
  [...text.matchAll(/^[ \t]*#EXT-X-MEDIA:(.*)/gm)].map(([, attributes]) => attributes);

/** Whether a media playlist will get no more segments. */
export const hasEnded = (text: string): boolean => /^\s*#EXT-X-(ENDLIST|PLAYLIST-TYPE:VOD)/m.test(text);

/** An attribute list with a quoted attribute put first, in place of any of that name. */
export const withAttribute = (list: string, name: string, value: string): string =>
  `${name}="${value}",${list.replace(new RegExp(`(^|,)${name}="[^"]*",?`), '$1').replace(/,$/, '')}`;

/** Reads "length@offset". Without an offset, a range follows the one before. */
function byteRange(text: string | undefined, before?: Resource['range']): Resource['range'] {
  const [length, offset = before ? before.offset + before.length : 0] = text?.split('@').map(Number) ?? [];
  return length ? { offset, length } : undefined;
}

/** The segments of a media playlist. Those under DRM are left out. */
export function segmentsOf(text: string, url: string): PlaylistSegment[] {
  const segments: PlaylistSegment[] = [];
  const uriIn = (list: string) => resolveUrl(attributeOf(list, 'URI') ?? '', url);
  let [sequence, timeline, start, duration] = [0, 0, 0, 0];
  let init: Segment | undefined;
  let range: Resource['range'];
  let keyTag = 'METHOD=NONE';
  const key = () => {
    if (attributeOf(keyTag, 'METHOD') === 'NONE') return undefined;
    return { url: uriIn(keyTag), iv: attributeOf(keyTag, 'IV')?.slice(2) ?? sequence.toString(16) };
  };
  for (const line of text.split(/[\r\n]+/).map((each) => each.trim())) {
    const [, tag, value = ''] = /^#EXT(?:-X-)?([A-Z-]+)(?::(.*))?/.exec(line) ?? [];
    if (tag === 'MEDIA-SEQUENCE') sequence = parseInt(value) || 0;
    if (tag === 'DISCONTINUITY-SEQUENCE') timeline = parseInt(value) || 0;
    if (tag === 'DISCONTINUITY') timeline++;
    if (tag === 'INF') duration = parseFloat(value) || 0;
    if (tag === 'KEY') keyTag = value;
    if (tag === 'MAP') init = { url: uriIn(value), range: byteRange(attributeOf(value, 'BYTERANGE')), key: key() };
    if (tag === 'BYTERANGE') range = byteRange(value, segments.at(-1)?.range);
    if (!line || line.startsWith('#')) continue;
    if (/^(NONE|AES-(128|256))$/.test(attributeOf(keyTag, 'METHOD') ?? '')) {
      segments.push({ url: resolveUrl(line, url), range, init, key: key(), timeline, sequence, start });
    }
    sequence++;
    start += duration;
    range = undefined;
  }
  return segments;
}

/** A media playlist for the same segments once they are decrypted and rewritten as fragmented MP4. Each is loaded whole. */
export const asMp4Playlist = (text: string, initUrl: string): string =>
  text
    .replace(/^[ \t]*#EXT-X-(KEY|PART|PART-INF|PRELOAD-HINT|SERVER-CONTROL|RENDITION-REPORT):.*/gm, '')
    .replace(/^[ \t]*#EXT(INF|-X-BYTERANGE):/m, (first) => `#EXT-X-MAP:URI="${initUrl}"\n${first}`);
