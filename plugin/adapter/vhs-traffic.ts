import { replaceResponseText } from '../../src/compat/xhr-response-text.js';
import { parseRange, rangeHeaders, type Resource } from '../../src/containers/manifests/resource.js';
import type { Traffic } from './adapter.js';

interface XhrOptions {
  uri: string;
  responseType?: string;
  headers?: Record<string, string>;
  withCredentials?: boolean;
}

type XhrCallback = (error: unknown, request: XMLHttpRequest) => void;

/** The part of video.js's streaming engine through which it loads everything, with the page's hooks. */
export interface VhsLoader {
  xhr(options: XhrOptions, callback: XhrCallback): unknown;
}

/** The traffic of video.js's streaming engine, of which there is a new one for each source. */
export class VhsTraffic {
  private readonly watched = new WeakSet<VhsLoader>();
  private xhr?: VhsLoader['xhr'];
  private withCredentials?: boolean;
  /** Where it is reported. */
  traffic?: Traffic;

  readonly load = (resource: Resource): Promise<Uint8Array> =>
    new Promise((resolve, reject) => {
      const { withCredentials } = this;
      const options = {
        uri: resource.url,
        responseType: 'arraybuffer',
        headers: rangeHeaders(resource),
        withCredentials,
      };
      this.xhr!(options, (error, request) => (error ? reject(error) : resolve(new Uint8Array(request.response))));
    });

  watch(vhs: VhsLoader | undefined): void {
    if (!vhs?.xhr || this.watched.has(vhs)) return;
    this.watched.add(vhs);
    this.xhr = vhs.xhr;
    // The function carries the page's hooks as properties, which a proxy leaves where they are.
    vhs.xhr = new Proxy(vhs.xhr, {
      apply: (xhr, _, [options, callback]: [XhrOptions, XhrCallback]) =>
        xhr(options, this.intercept(options, callback)),
    });
  }

  private intercept({ uri, responseType, headers, withCredentials }: XhrOptions, callback: XhrCallback): XhrCallback {
    this.withCredentials = withCredentials;
    return (error, request) => {
      const { traffic } = this;
      if (error || !traffic) return callback(error, request);
      if (responseType === 'arraybuffer') {
        traffic.segment({ url: uri, range: parseRange(headers?.Range) });
        return callback(error, request);
      }
      void traffic.manifest(request.responseText, request.responseURL || uri).then((responseText) => {
        replaceResponseText(request, responseText);
        callback(error, request);
      });
    };
  }
}
