/** A file on a server, or a range of it. */
export interface Resource {
  url: string;
  range?: { offset: number; length: number };
}

/** A media or initialisation segment, with what it takes to read it. */
export interface Segment extends Resource {
  init?: Segment;
  /** Set if it is encrypted whole, with AES-CBC. */
  key?: { url: string; iv: Uint8Array };
  /** Where its key is, if its samples are under Common Encryption and a playlist gives the key as it is. */
  sampleKey?: Resource;
}

/** Makes a URL absolute. One that makes no sense stays as it is, to fail when it is loaded. */
export function resolveUrl(url: string, base: string): string {
  try {
    return new URL(url, base).href;
  } catch {
    return url;
  }
}

/** Reads "first-last", as DASH and HTTP write a range. */
export function parseRange(text: string | null | undefined): Resource['range'] {
  const [, first, last] = /(\d+)-(\d+)/.exec(text ?? '') ?? [];
  return first ? { offset: Number(first), length: Number(last) - Number(first) + 1 } : undefined;
}

/** The headers that ask for a resource's range. */
export const rangeHeaders = ({ range }: Resource): Record<string, string> =>
  range ? { Range: `bytes=${range.offset}-${range.offset + range.length - 1}` } : {};

/** Whether a request is for a resource. Players and their pages may add query parameters of their own. */
export const isRequestFor = (request: Resource, { url, range }: Resource): boolean =>
  (request.range?.offset ?? 0) === (range?.offset ?? 0) &&
  request.url.startsWith(url) &&
  /^([?&]|$)/.test(request.url.slice(url.length));
