// The EXT-X-KEY tags of Common Encryption. The parsers of hls.js and video.js each drop or misread some of them.

/** The URI of each key that is in force for a segment, by its KEYFORMAT. */
export type SampleKeys = ReadonlyMap<string, string>;

const SAMPLE_KEY_TAG = /^[ \t]*#EXT-X-KEY:.*METHOD=SAMPLE-AES.*/gm;

const quoted = (tag: string, name: string) => new RegExp(`[:,]\\s*${name}="([^"]*)`).exec(tag)?.[1];

/** Those of each segment of a media playlist, and last those of the segment that is still to come. */
export function sampleKeysOf(text: string): SampleKeys[] {
  const all: SampleKeys[] = [];
  let keys = new Map<string, string>();
  for (const [line] of text.matchAll(/^[ \t]*(#EXT-X-KEY:|[^#\s]).*/gm)) {
    if (!line.includes('#EXT-X-KEY:')) all.push(keys);
    else if (!line.includes('METHOD=SAMPLE-AES')) keys = new Map();
    else keys = new Map(keys).set(quoted(line, 'KEYFORMAT') ?? 'identity', quoted(line, 'URI') ?? '');
  }
  return [...all, keys];
}

/** A media playlist for the same segments once their samples are decrypted. Each is loaded whole. */
export const withoutSampleKeys = (text: string): string =>
  text
    .replace(SAMPLE_KEY_TAG, '')
    .replace(/^[ \t]*#EXT-X-(PART|PART-INF|PRELOAD-HINT|SERVER-CONTROL|RENDITION-REPORT):.*/gm, '');
