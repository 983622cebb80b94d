import type Hls from 'hls.js';
import type { Fragment, HlsConfig, Loader, LoaderContext, Part } from 'hls.js';
import { defer, filter, map, type Observable, of, switchMap, take } from 'rxjs';
import type { Resource } from '../../src/containers/manifests/resource.js';
import { VvcError } from '../../src/errors.js';
import type { LoadOptions } from '../adapter/adapter.js';
import { aesCbc, type Cipher } from '../adapter/cipher.js';
import { on } from './events.js';

/** A loader class of hls.js or of the page. */
export type LoaderClass = new (config: HlsConfig) => Loader<LoaderContext>;

/** A fragment, a part or a key. A page's loader is told which fragment it is for. */
export interface HlsResource extends Resource {
  frag: Fragment;
  part?: Part | null;
  /** Of a key that hls.js has already. A server may give it out only once. */
  known?: Uint8Array | null;
}

/** Loads as hls.js would: with the page's loader, its request set-up and its time limits. */
export function loadWithHls(
  { config }: Hls,
  FragmentLoader: LoaderClass,
  { url, range, frag, part = null, known }: HlsResource,
  { kind, signal }: LoadOptions = {},
): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    if (known) return resolve(known);
    const { offset = 0, length = 0 } = range ?? {};
    const [Class, policy, context] =
      kind === 'key'
        ? [config.loader, config.keyLoadPolicy, { type: 'key', keyInfo: { decryptdata: frag.decryptdata } }]
        : [
            FragmentLoader,
            config.fragLoadPolicy,
            { type: 'media-fragment', part, rangeStart: offset, rangeEnd: offset + length },
          ];
    const loadPolicy = { ...policy.default, timeoutRetry: null, errorRetry: null };
    const loader = new Class(config);
    const end = () => {
      signal?.removeEventListener('abort', fail);
      loader.destroy();
    };
    const fail = () => (reject(new VvcError('load-failed', `${url} could not be loaded`)), end());
    signal?.addEventListener('abort', fail);
    const request = { ...context, url, frag, responseType: 'arraybuffer', headers: {} };
    loader.load(
      request as LoaderContext,
      { loadPolicy, timeout: loadPolicy.maxLoadTimeMs, maxRetry: 0, retryDelay: 0, maxRetryDelay: 0 },
      {
        onSuccess: ({ data }) => (resolve(new Uint8Array(data as ArrayBuffer)), end()),
        onError: fail,
        onTimeout: fail,
      },
    );
  });
}

/** Whether a fragment is encrypted whole, with a key that script may have. */
export const isAesEncrypted = (frag: Fragment): boolean => /^AES-(128|256)$/.test(frag.decryptdata?.method ?? '');

/** The cipher of such a fragment that hls.js is loading. It asks for the key itself, alongside the fragment. */
export function cipherOnceLoaded(hls: Hls, frag: Fragment): Observable<Cipher> {
  return defer(() => (frag.decryptdata?.key ? of(undefined) : on(hls, 'KEY_LOADED'))).pipe(
    map(() => frag.decryptdata?.key),
    filter(Boolean),
    take(1),
    switchMap((key) => aesCbc(key, frag.decryptdata!.iv!)),
  );
}
