import type Hls from 'hls.js';
import type { Fragment, HlsConfig, Loader, LoaderContext } from 'hls.js';
import { defer, filter, map, Observable, of, switchMap, take } from 'rxjs';
import { VvcError } from '../../src/errors.js';
import { aesCbc, type Cipher } from '../adapter/cipher.js';
import { on } from './events.js';

/** A loader class of hls.js or of the page. */
export type LoaderClass = new (config: HlsConfig) => Loader<LoaderContext>;

/** Loads bytes as hls.js would: with the page's loader, its request set-up and its time limits. */
export function load(
  hls: Hls,
  kind: 'fragment' | 'key',
  Class: LoaderClass,
  fields: { url: string } & Record<string, unknown>,
) {
  return new Observable<Uint8Array<ArrayBuffer>>((subscriber) => {
    const { config } = hls;
    const policy = (kind === 'key' ? config.keyLoadPolicy : config.fragLoadPolicy).default;
    const loadPolicy = { ...policy, timeoutRetry: null, errorRetry: null };
    const fail = () => subscriber.error(new VvcError('load-failed', `${fields.url} could not be loaded`));
    const type = kind === 'key' ? 'key' : 'media-fragment';
    const loader = new Class(config);
    loader.load(
      { ...fields, type, responseType: 'arraybuffer', headers: {} } as LoaderContext,
      { loadPolicy, timeout: loadPolicy.maxLoadTimeMs, maxRetry: 0, retryDelay: 0, maxRetryDelay: 0 },
      {
        onSuccess({ data }) {
          subscriber.next(new Uint8Array(data as ArrayBuffer));
          subscriber.complete();
        },
        onError: fail,
        onTimeout: fail,
      },
    );
    return () => loader.destroy();
  });
}

/** Whether a fragment is encrypted whole, with a key that script may have. */
export const isAesEncrypted = (frag: Fragment): boolean => /^AES-(128|256)$/.test(frag.decryptdata?.method ?? '');

/** The key of a fragment that hls.js is loading. It asks for the key itself, alongside the fragment. */
export function keyOnceLoaded(hls: Hls, frag: Fragment): Observable<Uint8Array<ArrayBuffer>> {
  return defer(() => (frag.decryptdata?.key ? of(undefined) : on(hls, 'KEY_LOADED'))).pipe(
    map(() => frag.decryptdata?.key),
    filter(Boolean),
    take(1),
  );
}

/** The cipher of a fragment that `isAesEncrypted`. */
export function cipherOf(frag: Fragment, key$: Observable<Uint8Array<ArrayBuffer>>): Observable<Cipher> {
  return key$.pipe(switchMap((key) => aesCbc(key, frag.decryptdata!.iv!)));
}
