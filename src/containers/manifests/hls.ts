// As much of an HLS playlist as an adapter needs. The player that it serves does the real parsing.
import { resolveUrl, type Resource, type Segment } from './resource.js';

/** A segment, and whether it starts another timeline. */
export interface PlaylistSegment extends Segment {
  isDiscontinuous: boolean;
}

const VARIANT = /^[ \t]*#EXT-X-STREAM-INF:(.*)(?:\s+#.*)*\s+([^#\s].*)/gm;

/** The value of an attribute in the list of a tag, without its quotes. */
export function attributeOf(list: string, name: string): string | undefined {
  for (const [, key, quoted, plain] of list.matchAll(/([A-Z\d-]+)=(?:"([^"]*)"|([^,\s]*))/g)) {
    if (key === name) return quoted ?? plain;
  }
}

/** The variants of a master playlist: each one's attribute list and URI. */
export const variantsOf = (text: string): { attributes: string; uri: string }[] =>
  [...text.matchAll(VARIANT)].map(([, attributes, uri]) => ({ attributes, uri: uri.trim() }));

/** Changes the attribute list of each variant. */
export function editVariants(text: string, edit: (attributes: string, index: number) => string): string {
  let index = 0;
  return text.replace(VARIANT, (whole, attributes: string) =>
    whole.replace(attributes, () => edit(attributes, index++)),
  );
}

/** An attribute list with a quoted attribute put first, in place of any of that name. */
export const withAttribute = (list: string, name: string, value: string): string =>
  `${name}="${value}",${list.replace(new RegExp(`(^|,)${name}="[^"]*",?`), '$1').replace(/,$/, '')}`;

/** Reads "length@offset". Without an offset, a range follows the one before. */
function byteRange(text: string | undefined, before?: Resource['range']): Resource['range'] {
  const [length, offset = before ? before.offset + before.length : 0] = text?.split('@').map(Number) ?? [];
  return length ? { offset, length } : undefined;
}

/** The segments of a media playlist. Encrypted ones are left out. */
export function segmentsOf(text: string, url: string): PlaylistSegment[] {
  const segments: PlaylistSegment[] = [];
  let init: Resource | undefined;
  let isEncrypted = false;
  let next: Partial<PlaylistSegment> = {};
  for (const line of text.split(/[\r\n]+/).map((each) => each.trim())) {
    const [, tag, value = ''] = /^#EXT-X-([A-Z-]+)(?::(.*))?/.exec(line) ?? [];
    if (tag === 'MAP') {
      init = {
        url: resolveUrl(attributeOf(value, 'URI') ?? '', url),
        range: byteRange(attributeOf(value, 'BYTERANGE')),
      };
    }
    if (tag === 'KEY') isEncrypted = attributeOf(value, 'METHOD') !== 'NONE';
    if (tag === 'BYTERANGE') next.range = byteRange(value, segments.at(-1)?.range);
    if (tag === 'DISCONTINUITY' || isEncrypted) next.isDiscontinuous = true;
    if (!line || line.startsWith('#') || isEncrypted) continue;
    segments.push({ url: resolveUrl(line, url), init, isDiscontinuous: false, ...next });
    next = {};
  }
  return segments;
}
