import { override } from '../../src/compat/override.js';
import { parseRange, rangeHeaders, type Resource } from '../../src/containers/manifests/resource.js';
import { VvcError } from '../../src/errors.js';
import type { Load } from './adapter.js';
import type { Traffic } from './traffic.js';

interface DashRequest {
  url: string;
  method?: string;
  responseType?: string;
  headers?: Record<string, string>;
  credentials?: RequestCredentials;
  customData?: { request?: { type?: string; mediaType?: string; url?: string; range?: string | null } };
}

interface DashResponse {
  url?: string;
  data?: unknown;
  request: DashRequest;
}

type Interceptor<Subject> = (subject: Subject) => Promise<Subject>;

/** The hooks of dash.js's `MediaPlayer` for what it loads. */
interface DashHooks {
  getSource?(): string | object;
  attachSource?(source: string, startTime?: number): void;
  isDynamic?(): boolean;
  addRequestInterceptor?(interceptor: Interceptor<DashRequest>): void;
  removeRequestInterceptor?(interceptor: Interceptor<DashRequest>): void;
  addResponseInterceptor?(interceptor: Interceptor<DashResponse>): void;
  removeResponseInterceptor?(interceptor: Interceptor<DashResponse>): void;
}

/** For the players that `<vvc-video>` makes, the page's own function for requests. */
export const dashFetches = new WeakMap<object, (url: string, init: RequestInit) => Promise<Response>>();

const originOf = (url: string) => new URL(url, document.baseURI).origin;

/**
 * Watches and makes dash.js's requests. dash.js has no public loader, and does not list the page's interceptors, so our
 * loader runs those that it has seen being added. To cover earlier ones, it copies the headers of dash.js's latest
 * request to the same origin. Headers for one origin never go to another.
 */
export class DashTraffic {
  private readonly latest = new Map<string, DashRequest>();
  private interceptors: Interceptor<DashRequest>[] = [];

  constructor(private readonly player: DashHooks) {}

  readonly load: Load = async (resource, { signal } = {}) => {
    const { url, headers, credentials } = await this.requestFor(resource);
    const response = await (dashFetches.get(this.player) ?? fetch)(url, {
      headers,
      signal,
      credentials: credentials === 'include' ? credentials : 'same-origin',
    });
    if (!response.ok) throw new VvcError('load-failed', `${resource.url} could not be loaded`);
    return new Uint8Array(await response.arrayBuffer());
  };

  private async requestFor(resource: Resource): Promise<DashRequest> {
    const { url } = resource;
    const { credentials, headers = {} } = this.latest.get(originOf(url)) ?? {};
    const own = Object.entries(headers).filter(([name]) => name.toLowerCase() !== 'range');
    const range = rangeHeaders(resource);
    let request: DashRequest = {
      url,
      method: 'GET',
      responseType: 'arraybuffer',
      credentials,
      headers: { ...Object.fromEntries(own), ...range },
      customData: {
        request: { type: 'MediaSegment', mediaType: 'video', url, range: range.Range?.replace('bytes=', '') },
      },
    };
    for (const interceptor of this.interceptors) request = await interceptor(request);
    return request;
  }

  /** Notes the page's request interceptors, until the returned function is called. */
  private watchInterceptors(): () => void {
    const { player } = this;
    const { addRequestInterceptor: add, removeRequestInterceptor: remove } = player;
    if (!add || !remove) return () => {};
    return override(player, {
      addRequestInterceptor: (interceptor: Interceptor<DashRequest>) => {
        add.call(player, interceptor);
        this.interceptors = [...this.interceptors, interceptor];
      },
      removeRequestInterceptor: (interceptor: Interceptor<DashRequest>) => {
        remove.call(player, interceptor);
        this.interceptors = this.interceptors.filter((other) => other !== interceptor);
      },
    });
  }

  /** The URL of the manifest that dash.js was told to play. */
  get source(): string | undefined {
    try {
      const source = this.player.getSource?.();
      return typeof source === 'string' ? source : undefined;
    } catch {
      // It throws while there is none.
    }
  }

  /** Reloads the manifest, starting at `time` or, if it is live, at the live edge. */
  reload(time: number): void {
    const { player } = this;
    player.attachSource!(this.source!, player.isDynamic!() ? undefined : time);
  }

  /** Reports dash.js's requests to `traffic`, until the returned function is called. */
  watch(traffic: Traffic): () => void {
    const unwatch = this.watchInterceptors();
    const interceptor: Interceptor<DashResponse> = async (response) => {
      const { request, data } = response;
      const { type, mediaType, url = request.url, range } = request.customData?.request ?? {};
      if (type === 'MPD' && typeof data === 'string') {
        this.latest.set(originOf(request.url), request);
        response.data = await traffic.manifest(data, response.url || request.url);
      } else if (type === 'MediaSegment' && mediaType === 'video') {
        this.latest.set(originOf(request.url), request);
        // The page's interceptors may have changed the URL beyond recognition.
        traffic.segment({ url, range: parseRange(range) });
      }
      return response;
    };
    this.player.addResponseInterceptor?.(interceptor);
    return () => {
      unwatch();
      this.player.removeResponseInterceptor?.(interceptor);
    };
  }
}
