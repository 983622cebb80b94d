import { bodyAs, fetchWhole, type Progress } from './fetch-whole.js';
import type { Fetch } from './settings.js';

/** What dash.js gives its loaders. */
interface DashRequest {
  url: string;
  method?: string;
  responseType?: string;
  headers?: Record<string, string | undefined>;
  body?: BodyInit | null;
  timeout?: number;
  customData: {
    onprogress?(event: { lengthComputable: boolean; loaded: number; total: number }): void;
    onloadend?(): void;
    onabort?(): void;
    abort?(): void;
  };
}

/** The methods by which a loader of dash.js makes its requests through the page's function. */
export function dashFetchLoader(fetch: Fetch, credentials: RequestCredentials) {
  let abortLatest: (() => void) | undefined;
  const abort = () => abortLatest?.();

  function load(request: DashRequest, result: object): void {
    const { url, method, body, timeout, customData: callbacks } = request;
    const transfer = new AbortController();
    const { signal } = transfer;
    const given = Object.entries(request.headers ?? {}).filter((entry): entry is [string, string] => !!entry[1]);
    let isOver = false;
    const end = (callback: 'onloadend' | 'onabort') => {
      if (isOver) return;
      isOver = true;
      clearTimeout(timer);
      transfer.abort();
      callbacks[callback]?.();
    };
    const timer = timeout ? setTimeout(() => end('onloadend'), timeout) : undefined;
    const onProgress = ({ loaded, total }: Progress) =>
      callbacks.onprogress?.({ lengthComputable: total > 0, loaded, total });
    callbacks.abort = abortLatest = () => end('onabort');

    fetchWhole(fetch, url, { method, body, headers: new Headers(given), credentials, signal }, onProgress)
      .then(({ response, bytes }) => {
        const { status, statusText, headers } = response;
        const data = bodyAs(request.responseType, bytes);
        Object.assign(result, {
          url: response.url || url,
          status,
          statusText,
          headers: Object.fromEntries(headers),
          data,
        });
      })
      // A result with no status is a failure to dash.js, which tries again.
      .catch(() => {})
      .then(() => end('onloadend'));
  }

  return { load, abort, reset: abort, resetInitialSettings: abort };
}
