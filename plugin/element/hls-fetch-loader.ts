import type { Loader, LoaderCallbacks, LoaderConfiguration, LoaderContext, LoaderStats } from 'hls.js';
import type { LoaderClass } from '../hls/loading.js';
import { bodyAs, fetchWhole, type Progress } from './fetch-whole.js';
import type { Fetch } from './settings.js';

const newStats = (): LoaderStats => ({
  ...{ aborted: false, loaded: 0, retry: 0, total: 0, chunkCount: 0, bwEstimate: 0 },
  loading: { start: 0, first: 0, end: 0 },
  parsing: { start: 0, end: 0 },
  buffering: { start: 0, first: 0, end: 0 },
});

function headersFor({ headers, rangeStart = 0, rangeEnd }: LoaderContext): Headers {
  return new Headers({ ...headers, ...(rangeEnd && { range: `bytes=${rangeStart}-${rangeEnd - 1}` }) });
}

/** A loader for hls.js that makes its requests through the page's function. */
export function hlsFetchLoader(fetch: Fetch, credentials: RequestCredentials): LoaderClass {
  return class implements Loader<LoaderContext> {
    context: LoaderContext | null = null;
    stats = newStats();
    #config!: LoaderConfiguration;
    #callbacks?: LoaderCallbacks<LoaderContext>;
    #request?: AbortController;
    #response: Response | null = null;
    #timer?: ReturnType<typeof setTimeout>;

    load(context: LoaderContext, config: LoaderConfiguration, callbacks: LoaderCallbacks<LoaderContext>): void {
      [this.context, this.#config, this.#callbacks] = [context, config, callbacks];
      this.stats.loading.start = performance.now();
      void this.#try(context);
    }

    abort(): void {
      if (this.stats.loading.end || this.stats.aborted) return;
      this.stats.aborted = true;
      this.#cancel();
      this.#callbacks?.onAbort?.(this.stats, this.context!, this.#response);
    }

    destroy(): void {
      this.#callbacks = undefined;
      this.#cancel();
    }

    getResponseHeader(name: string): string | null {
      return this.#response?.headers.get(name) ?? null;
    }

    getCacheAge(): number | null {
      return parseFloat(this.getResponseHeader('age') ?? '') || null;
    }

    #cancel(): void {
      clearTimeout(this.#timer);
      this.#request?.abort();
    }

    async #try(context: LoaderContext): Promise<void> {
      const { stats } = this;
      const { maxLoadTimeMs, maxTimeToFirstByteMs } = this.#config.loadPolicy;
      const { signal } = (this.#request = new AbortController());
      const began = performance.now();
      const timeOutAt = (limit: number) => {
        const report = () => this.#callbacks?.onTimeout(stats, context, this.#response);
        clearTimeout(this.#timer);
        if (limit < Infinity)
          this.#timer = setTimeout(() => this.#fail('timeoutRetry', report), began + limit - performance.now());
      };
      const onProgress = ({ response, loaded, total }: Progress) => {
        if (response !== this.#response) timeOutAt(maxLoadTimeMs);
        this.#response = response;
        stats.loading.first ||= performance.now();
        Object.assign(stats, { loaded, total });
      };
      const fail = (code: number, text: string) => {
        const report = () => this.#callbacks?.onError({ code, text }, context, this.#response, stats);
        return code >= 400 && code < 500 ? (this.#cancel(), report()) : this.#fail('errorRetry', report);
      };

      timeOutAt(Math.min(maxTimeToFirstByteMs || Infinity, maxLoadTimeMs));
      let response: Response, data: ReturnType<typeof bodyAs>;
      try {
        const whole = await fetchWhole(
          fetch,
          context.url,
          { headers: headersFor(context), credentials, signal },
          onProgress,
        );
        this.#response = response = whole.response;
        data = response.ok ? bodyAs(context.responseType, whole.bytes) : '';
      } catch (error) {
        return signal.aborted ? undefined : fail(0, String(error));
      }
      if (!response.ok) return fail(response.status, response.statusText);
      clearTimeout(this.#timer);
      stats.loading.end = performance.now();
      stats.loading.first ||= stats.loading.end;
      stats.total = stats.loaded;
      this.#callbacks?.onProgress?.(stats, context, data as ArrayBuffer, response);
      this.#callbacks?.onSuccess(
        { url: response.url || context.url, data, code: response.status },
        stats,
        context,
        response,
      );
    }

    /** hls.js retries most requests itself. For the others, it gives the loader a retry policy. */
    #fail(kind: 'errorRetry' | 'timeoutRetry', report: () => void): void {
      const policy = this.#config.loadPolicy[kind];
      this.#cancel();
      if (!policy || this.stats.retry >= policy.maxNumRetry) return report();
      const delay = Math.min(policy.retryDelayMs * 2 ** this.stats.retry++, policy.maxRetryDelayMs);
      this.#timer = setTimeout(() => this.#try(this.context!), delay);
    }
  };
}
