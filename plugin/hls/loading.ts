import type Hls from 'hls.js';
import type { Fragment, HlsConfig, Loader, LoaderContext, LoadPolicy, Part } from 'hls.js';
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
  /** The bytes of a key that hls.js already has. A server may give a key out only once. */
  known?: Uint8Array | null;
}

function loadOnce(
  config: HlsConfig,
  Class: LoaderClass,
  policy: LoadPolicy,
  request: { url: string },
  signal?: AbortSignal,
): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const loadPolicy = { ...policy.default, timeoutRetry: null, errorRetry: null };
    const loader = new Class(config);
    const end = () => {
      signal?.removeEventListener('abort', fail);
      loader.destroy();
    };
    const fail = () => (reject(new VvcError('load-failed', `${request.url} could not be loaded`)), end());
    const bytesOf = (data: unknown) =>
      typeof data === 'string' ? new TextEncoder().encode(data) : new Uint8Array(data as ArrayBuffer);
    signal?.addEventListener('abort', fail);
    loader.load(
      { responseType: 'arraybuffer', headers: {}, ...request } as LoaderContext,
      { loadPolicy, timeout: loadPolicy.maxLoadTimeMs, maxRetry: 0, retryDelay: 0, maxRetryDelay: 0 },
      { onSuccess: ({ data }) => (resolve(bytesOf(data)), end()), onError: fail, onTimeout: fail },
    );
  });
}

/** Loads as hls.js would: with the page's loader for that kind of resource, its request set-up and its time limits. */
export async function loadWithHls(
  { config }: Hls,
  PageLoader: LoaderClass,
  { url, range, frag, part = null, known }: Resource & Partial<HlsResource>,
  { kind, signal }: LoadOptions = {},
): Promise<Uint8Array> {
  signal?.throwIfAborted();
  if (known) return known;
  const { offset = 0, length = 0 } = range ?? {};
  const [Class, policy, context] = (
    {
      key: [config.loader, config.keyLoadPolicy, { type: 'key', frag, keyInfo: { decryptdata: frag?.decryptdata } }],
      playlist: [PageLoader, config.playlistLoadPolicy, { type: 'level', responseType: 'text', level: 0, id: 0 }],
      segment: [
        PageLoader,
        config.fragLoadPolicy,
        { type: 'media-fragment', frag, part, rangeStart: offset, rangeEnd: offset + length },
      ],
    } as const
  )[kind ?? 'segment'];
  return loadOnce(config, Class, policy, { ...context, url }, signal);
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
