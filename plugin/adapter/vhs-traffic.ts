import { madeUpRequest, replaceResponse } from '../../src/compat/xhr-response.js';
import { parseRange, rangeHeaders } from '../../src/containers/manifests/resource.js';
import type { Load } from './adapter.js';
import { MADE_UP_INIT, type Traffic } from './traffic.js';

interface XhrOptions {
  uri: string;
  responseType?: string;
  requestType?: string;
  headers?: Record<string, string>;
  withCredentials?: boolean;
}

type XhrCallback = (error: unknown, request: XMLHttpRequest) => void;

/** The part of video.js's streaming engine through which it loads everything, with the page's hooks. */
export interface VhsLoader {
  xhr(options: XhrOptions, callback: XhrCallback): { abort(): void };
}

/** The traffic of video.js's streaming engine, of which there is a new one for each source. */
export class VhsTraffic {
  private xhr?: VhsLoader['xhr'];
  private withCredentials?: boolean;
  /** Where it is reported. */
  traffic?: Traffic;

  readonly load: Load = (resource, { kind, signal } = {}) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const { withCredentials } = this;
      const options = {
        uri: resource.url,
        responseType: 'arraybuffer',
        requestType: kind === 'key' ? 'segment-key' : 'segment',
        headers: rangeHeaders(resource),
        withCredentials,
      };
      const abort = () => (transfer.abort(), reject(signal!.reason));
      const transfer = this.xhr!(options, (error, request) => {
        signal?.removeEventListener('abort', abort);
        if (error) reject(error);
        else resolve(new Uint8Array(request.response));
      });
      signal?.addEventListener('abort', abort);
    });

  /** `isNew` says that the engine has made no request yet. */
  watch(vhs: VhsLoader, isNew: boolean): void {
    this.xhr = vhs.xhr;
    let count = 0;
    // The function carries the page's hooks as properties, which a proxy leaves where they are.
    vhs.xhr = new Proxy(vhs.xhr, {
      apply: (xhr, _, [options, callback]: [XhrOptions, XhrCallback]) => {
        const intercepted = this.intercept(options, callback, isNew && count++ === 0);
        return options.uri.startsWith(MADE_UP_INIT) ? madeUpRequest(intercepted) : xhr(options, intercepted);
      },
    });
  }

  private intercept(options: XhrOptions, callback: XhrCallback, isEntry: boolean): XhrCallback {
    const { uri, responseType, headers } = options;
    this.withCredentials = options.withCredentials;
    return (error, request) => {
      const { traffic } = this;
      if (error || !traffic) return callback(error, request);
      const answer = (response: string | Uint8Array) => {
        replaceResponse(request, response);
        callback(error, request);
      };
      if (responseType !== 'arraybuffer') {
        return void traffic.manifest(request.responseText, request.responseURL || uri, isEntry).then(answer);
      }
      const resource = { url: uri, range: parseRange(headers?.Range) };
      traffic.segment(resource);
      const converted = traffic.convert(resource, new Uint8Array(request.response));
      if (converted) converted.then(answer, (fault) => callback(fault, request));
      else callback(error, request);
    };
  }
}
