import { attributeOf, editVariants } from '../../src/containers/manifests/hls.js';
import { rangeHeaders, type Resource } from '../../src/containers/manifests/resource.js';
import { hasVvc } from '../../src/mse/codecs.js';
import type { Traffic } from './adapter.js';

const RequestType = { MANIFEST: 0, SEGMENT: 1 };

interface ShakaResponse {
  data: ArrayBuffer | ArrayBufferView;
  uri: string;
  originalUri: string;
}

interface RequestContext {
  segment?: { getStartByte(): number } | null;
}

type Filter = (type: number, response: ShakaResponse, context?: RequestContext) => Promise<void>;

/** What Shaka's player offers of its loading. */
export interface ShakaNetwork {
  getConfiguration(): { streaming: { retryParameters: object } };
  getNetworkingEngine(): {
    registerResponseFilter(filter: Filter): unknown;
    unregisterResponseFilter(filter: Filter): unknown;
    request(type: number, request: object): { promise: Promise<ShakaResponse> };
  } | null;
}

/**
 * Where a playlist does not say, Shaka looks into a segment for captions. It sees no video track there, and from then
 * on takes the variant for sound or for nothing.
 */
const ruleOutCaptions = (text: string) =>
  editVariants(text, (list) =>
    hasVvc(attributeOf(list, 'CODECS')) && !attributeOf(list, 'CLOSED-CAPTIONS')
      ? `CLOSED-CAPTIONS=NONE,${list}`
      : list,
  );

/** Loads through Shaka's networking engine, and so through the page's filters. */
export async function loadWithShaka(player: ShakaNetwork, resource: Resource): Promise<Uint8Array> {
  const { retryParameters } = player.getConfiguration().streaming;
  const request = { uris: [resource.url], method: 'GET', body: null, headers: rangeHeaders(resource), retryParameters };
  const { data } = await player.getNetworkingEngine()!.request(RequestType.SEGMENT, request).promise;
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
}

/** Reports Shaka's traffic, until the returned function is called. */
export function watchShaka(player: ShakaNetwork, traffic: Traffic): () => void {
  const filter: Filter = async (type, response, { segment } = {}) => {
    if (type === RequestType.SEGMENT && segment) {
      traffic.segment({
        url: response.originalUri,
        range: { offset: segment.getStartByte(), length: response.data.byteLength },
      });
    } else if (type === RequestType.MANIFEST) {
      const text = new TextDecoder().decode(response.data);
      const mended = ruleOutCaptions(await traffic.manifest(text, response.uri));
      if (mended !== text) response.data = new TextEncoder().encode(mended);
    }
  };
  player.getNetworkingEngine()?.registerResponseFilter(filter);
  return () => void player.getNetworkingEngine()?.unregisterResponseFilter(filter);
}
