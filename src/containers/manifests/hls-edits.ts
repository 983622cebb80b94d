// Changes to the text of a playlist. m3u8-parser cannot write, and a player must get every other tag as it was.

const VARIANT = /^[ \t]*#EXT-X-STREAM-INF:(.*\S)(?:\s+#.*)*\s+[^#\s].*/gm;

/** The attribute list of each variant of a master playlist. */
export const attributeListsOf = (text: string): string[] => [...text.matchAll(VARIANT)].map(([, list]) => list);

/** Changes the attribute list of each variant. */
export function editVariants(text: string, edit: (list: string, index: number) => string): string {
  let index = 0;
  return text.replace(VARIANT, (whole, list: string) => whole.replace(list, () => edit(list, index++)));
}

/** A master playlist without some of its variants. */
export function withoutVariants(text: string, isUnwanted: (index: number) => boolean): string {
  let index = 0;
  return text.replace(VARIANT, (whole) => (isUnwanted(index++) ? '' : whole));
}

/** An attribute list with a quoted attribute put first, in place of any of that name. */
export const withAttribute = (list: string, name: string, value: string): string =>
  `${name}="${value}",${list.replace(new RegExp(`(^|,)${name}="[^"]*",?`), '$1').replace(/,$/, '')}`;

/** A media playlist for the same segments once they are decrypted and rewritten as fragmented MP4. Each is loaded whole. */
export const asMp4Playlist = (text: string, initUrl: string): string =>
  text
    .replace(/^[ \t]*#EXT-X-(KEY|PART|PART-INF|PRELOAD-HINT|SERVER-CONTROL|RENDITION-REPORT):.*/gm, '')
    .replace(/^[ \t]*#EXT(INF|-X-BYTERANGE):/m, (first) => `#EXT-X-MAP:URI="${initUrl}"\n${first}`);
