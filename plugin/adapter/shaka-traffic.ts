import { parseRange, rangeHeaders, type Resource } from '../../src/containers/manifests/resource.js';
import { bytesOf } from '../../src/decoder/config.js';
import type { LoadOptions, ManifestPlayer, OnNeed } from './adapter.js';
import type { ManifestService } from './manifest-service.js';
import type { revealText, ShakaStream } from './shaka-text.js';
import { trafficOf } from './traffic.js';

const RequestType = { MANIFEST: 0, SEGMENT: 1, KEY: 6 };
const MASTER_PLAYLIST = 3;
/** Shaka detects a segment's format by its extension. Converted segments get this one, in the playlist only. */
export const AS_MP4 = '.vvc-as.mp4';

interface ShakaRequest {
  uris: string[];
  headers: Record<string, string>;
  streamDataCallback?: unknown;
}

interface ShakaResponse {
  data: ArrayBuffer | ArrayBufferView;
  uri: string;
}

/** Our own requests have none. */
interface RequestContext {
  type?: number;
  stream?: ShakaStream;
  segment?: { getStartByte(): number } | null;
}

type Filter<Subject> = (type: number, subject: Subject, context?: RequestContext) => void | Promise<void>;

/** What Shaka's player offers of its loading. */
export interface ShakaNetwork {
  getConfiguration(): {
    streaming: { retryParameters: object };
    manifest: { disableText: boolean; hls: { disableClosedCaptionsDetection?: boolean } };
  };
  getNetworkingEngine(): {
    registerRequestFilter(filter: Filter<ShakaRequest>): unknown;
    unregisterRequestFilter(filter: Filter<ShakaRequest>): unknown;
    registerResponseFilter(filter: Filter<ShakaResponse>): unknown;
    unregisterResponseFilter(filter: Filter<ShakaResponse>): unknown;
    request(type: number, request: object): { promise: Promise<ShakaResponse>; abort(): unknown };
  } | null;
}

/** Loads through Shaka's networking engine, and so through the page's filters. */
export async function loadWithShaka(
  player: ShakaNetwork,
  resource: Resource,
  { kind, signal }: LoadOptions = {},
): Promise<Uint8Array> {
  signal?.throwIfAborted();
  const { retryParameters } = player.getConfiguration().streaming;
  const request = { uris: [resource.url], method: 'GET', body: null, headers: rangeHeaders(resource), retryParameters };
  const type = kind === 'key' ? RequestType.KEY : RequestType.SEGMENT;
  const operation = player.getNetworkingEngine()!.request(type, request);
  const abort = () => operation.abort();
  signal?.addEventListener('abort', abort);
  return bytesOf((await operation.promise.finally(() => signal?.removeEventListener('abort', abort))).data);
}

/** Reports Shaka's traffic, until the returned function is called. */
export function watchShaka(
  player: ShakaNetwork,
  service: OnNeed<ManifestService & { revealText: typeof revealText }>,
  served: ManifestPlayer,
): () => void {
  const traffic = trafficOf(service, served);
  // Later filters of the page's may change a request beyond recognition.
  const requests = new WeakMap<RequestContext, Resource>();
  const onRequest: Filter<ShakaRequest> = (type, request, context) => {
    if (type !== RequestType.SEGMENT || !context) return;
    if (request.uris[0].includes(AS_MP4)) {
      request.uris = request.uris.map((uri) => uri.replace(AS_MP4, ''));
      // Shaka would append the chunks as they come.
      request.streamDataCallback = null;
    }
    requests.set(context, { url: request.uris[0], range: parseRange(request.headers.Range) });
  };
  const onResponse: Filter<ShakaResponse> = async (type, response, context = {}) => {
    const request = requests.get(context);
    if (request) {
      const { segment, stream } = context;
      if (segment) request.range ??= { offset: segment.getStartByte(), length: response.data.byteLength };
      if (segment) traffic.segment(request);
      const converted = await traffic.convert(request, bytesOf(response.data));
      response.data = converted ?? response.data;
      if (segment && stream) service.started?.revealText(bytesOf(response.data), stream, !!converted);
    } else if (type === RequestType.MANIFEST) {
      const text = new TextDecoder().decode(response.data);
      const mended = await traffic.manifest(text, response.uri, context.type === MASTER_PLAYLIST);
      if (mended !== text) response.data = new TextEncoder().encode(mended);
    }
  };
  const engine = player.getNetworkingEngine();
  engine?.registerRequestFilter(onRequest);
  engine?.registerResponseFilter(onResponse);
  return () => {
    engine?.unregisterRequestFilter(onRequest);
    engine?.unregisterResponseFilter(onResponse);
  };
}
