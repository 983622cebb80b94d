import type { Fetch } from './settings.js';

/** How far a transfer has come. `total` is 0 if the server does not say. */
export interface Progress {
  response: Response;
  loaded: number;
  total: number;
}

/** Loads a whole response through the page's function, and says how far it is, as players need to judge the bandwidth. */
export async function fetchWhole(
  fetch: Fetch,
  url: string,
  init: RequestInit & { signal: AbortSignal },
  onProgress: (progress: Progress) => void,
): Promise<{ response: Response; bytes: Uint8Array<ArrayBuffer> }> {
  const response = await fetch(url, init);
  const total = Number(response.headers.get('content-length'));
  const reader = response.body?.getReader();
  const chunks: Uint8Array[] = [];
  let loaded = 0;
  for (let next; (next = await reader?.read()) && !next.done;) {
    init.signal.throwIfAborted();
    chunks.push(next.value);
    onProgress({ response, loaded: (loaded += next.value.length), total });
  }
  init.signal.throwIfAborted();
  const bytes = new Uint8Array(loaded);
  chunks.reduce((offset, chunk) => (bytes.set(chunk, offset), offset + chunk.length), 0);
  return { response, bytes };
}

/** A body as XMLHttpRequest would give it for a `responseType`. */
export function bodyAs(type: string | undefined, bytes: Uint8Array<ArrayBuffer>): ArrayBuffer | string | object {
  if (type === 'arraybuffer') return bytes.buffer;
  const text = new TextDecoder().decode(bytes);
  return type === 'json' ? JSON.parse(text) : text;
}
