import { parseRange, rangeHeaders, type Resource } from '../../src/containers/manifests/resource.js';
import { VvcError } from '../../src/errors.js';
import type { Traffic } from './adapter.js';

interface DashResponse {
  url?: string;
  data?: unknown;
  request: {
    url: string;
    headers?: Record<string, string>;
    credentials?: RequestCredentials;
    customData?: { request?: { type?: string; mediaType?: string; range?: string | null } };
  };
}

type Interceptor = (response: DashResponse) => Promise<DashResponse>;

/** The hooks of dash.js's `MediaPlayer` for what it loads. */
interface DashHooks {
  getSource?(): string | object;
  attachSource?(source: string, startTime?: number): void;
  isDynamic?(): boolean;
  addResponseInterceptor?(interceptor: Interceptor): void;
  removeResponseInterceptor?(interceptor: Interceptor): void;
}

/** dash.js's traffic. It has no loader for others to use, so ours copies the headers and credentials of its latest request. */
export class DashTraffic {
  private latest?: DashResponse['request'];

  constructor(private readonly player: DashHooks) {}

  readonly load = async (resource: Resource): Promise<Uint8Array> => {
    const { credentials, headers = {} } = this.latest ?? {};
    const own = Object.entries(headers).filter(([name]) => name.toLowerCase() !== 'range');
    const response = await fetch(resource.url, {
      credentials: credentials === 'include' ? credentials : 'same-origin',
      headers: { ...Object.fromEntries(own), ...rangeHeaders(resource) },
    });
    if (!response.ok) throw new VvcError('load-failed', `${resource.url} could not be loaded`);
    return new Uint8Array(await response.arrayBuffer());
  };

  /** The URL of the manifest that dash.js was told to play. */
  get source(): string | undefined {
    try {
      const source = this.player.getSource?.();
      return typeof source === 'string' ? source : undefined;
    } catch {
      // It throws while there is none.
    }
  }

  /** Loads that again: from a time or, if it is live, from the edge. */
  reload(time: number): void {
    const { player } = this;
    player.attachSource!(this.source!, player.isDynamic!() ? undefined : time);
  }

  /** Reports it, until the returned function is called. */
  watch(traffic: Traffic): () => void {
    const interceptor: Interceptor = async (response) => {
      const { request, data } = response;
      const { type, mediaType, range } = request.customData?.request ?? {};
      if (type === 'MPD' && typeof data === 'string') {
        this.latest = request;
        response.data = await traffic.manifest(data, response.url || request.url);
      } else if (type === 'MediaSegment' && mediaType === 'video') {
        this.latest = request;
        traffic.segment({ url: request.url, range: parseRange(range) });
      }
      return response;
    };
    this.player.addResponseInterceptor?.(interceptor);
    return () => this.player.removeResponseInterceptor?.(interceptor);
  }
}
