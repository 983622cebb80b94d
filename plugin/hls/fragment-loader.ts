import type Hls from 'hls.js';
import type { Fragment, FragmentLoaderContext, HlsConfig, Loader, LoaderCallbacks } from 'hls.js';
import { defer, from, of, Subscription, switchMap, type Observable } from 'rxjs';
import { detectFormat, textInPlaceOfMedia } from '../../src/containers/detect-format.js';
import { Mp4Demuxer } from '../../src/containers/mp4/demuxer.js';
import { VvcError } from '../../src/errors.js';
import { override } from '../../src/compat/override.js';
import { outletOf } from '../../src/shell/output.js';
import { isNativeLevel, isVvcLevel } from './events.js';
import type { FirstPicture } from './first-picture.js';
import { cipherOf, isAesEncrypted, keyOnceLoaded, type LoaderClass } from './loading.js';
import type { HlsSound } from './sound.js';
import { Transmuxer } from './transmuxer.js';
import type { TsReader } from './ts-reader.js';

/** What a wrapped loader works with. */
export interface Inspection {
  hls: Hls;
  reader: TsReader;
  transmuxer: Transmuxer;
  sound: HlsSound;
  firstPicture: FirstPicture;
  onDamage(error: VvcError): void;
  onError(error: VvcError): void;
}

/** Throws if an initialisation segment is VVC under DRM, or of a profile that is not supported. */
function checkInit(bytes: Uint8Array): void {
  try {
    new Mp4Demuxer(() => {}).push(bytes);
  } catch (error) {
    if (error instanceof VvcError && error.code !== 'invalid-container') throw error;
  }
}

/** Without an initialisation segment, a fragment is MPEG-TS if it is video at all. So it is with one that is tables. */
const mayBeTs = ({ frag }: FragmentLoaderContext) =>
  frag.sn !== 'initSegment' && (!frag.initSegment || Transmuxer.isConverted(frag) || opensAsTs(frag.initSegment.data));

const opensAsTs = (bytes?: Uint8Array) => !!bytes && detectFormat(bytes) === 'mpeg-ts';

/** Converts a segment, which may be under AES-128. Without Web Crypto that is an error if it `isNeeded`. */
function convertClear(
  bytes: Uint8Array,
  frag: Fragment,
  hls: Hls,
  convert: (clear: Uint8Array) => Promise<Uint8Array | undefined>,
  isNeeded = false,
): Observable<Uint8Array> {
  if (!isAesEncrypted(frag)) return from(convert(bytes).then((converted) => converted ?? bytes));
  if (!isNeeded && !crypto.subtle) return of(bytes);
  return cipherOf(frag, keyOnceLoaded(hls, frag)).pipe(
    switchMap(async ({ decrypt, encrypt }) => {
      // hls.js will decrypt whatever it gets, and will report a wrong key itself.
      const clear = await decrypt(bytes).catch(() => undefined);
      const converted = clear && (await convert(clear));
      return converted ? encrypt(converted) : bytes;
    }),
  );
}

/** Gives the bytes that hls.js should see for those that were loaded. */
function inspect(bytes: Uint8Array, context: FragmentLoaderContext, inspection: Inspection): Observable<Uint8Array> {
  const { hls, reader, transmuxer, onDamage } = inspection;
  const { frag, part } = context;
  if (frag.type === 'audio')
    return convertClear(bytes, frag, hls, (clear) => inspection.sound.convertRendition(clear, frag));
  const isVvc = isVvcLevel(hls.levels[frag.level]);
  const wrongPage = isVvc && textInPlaceOfMedia(bytes);
  if (wrongPage) throw new VvcError(wrongPage.code, `${wrongPage.message} (${context.url})`);
  if (frag.sn === 'initSegment' && !isAesEncrypted(frag)) checkInit(bytes);
  if (!mayBeTs(context)) {
    if (frag.sn !== 'initSegment' && !isAesEncrypted(frag)) inspection.firstPicture.look(frag, bytes);
    return of(bytes);
  }

  const convert = async (clear: Uint8Array) => {
    const items = reader.read(clear, frag, part);
    const converted = items && (await transmuxer.convert(items, frag, part));
    if (!converted) transmuxer.pass(frag);
    for (const item of items ?? []) {
      if (item.kind === 'damage') onDamage(item.error);
      if (item.kind === 'warning' && hls.media) outletOf(hls.media).warn(item.warning);
    }
    return converted;
  };
  return convertClear(bytes, frag, hls, convert, isVvc);
}

const bufferOf = (bytes: Uint8Array) =>
  (bytes.length === bytes.buffer.byteLength ? bytes : bytes.slice()).buffer as ArrayBuffer;

function intercept(loader: Loader<FragmentLoaderContext>, inspection: Inspection): void {
  const { load, abort, destroy } = loader;
  let pending = Subscription.EMPTY;

  const wrap = (
    context: FragmentLoaderContext,
    callbacks: LoaderCallbacks<FragmentLoaderContext>,
  ): typeof callbacks => {
    // A transport stream is converted whole, so progressive loading gets it as one chunk.
    const { onProgress } = callbacks;
    const lateProgress = mayBeTs(context) || context.frag.type === 'audio' ? onProgress : undefined;
    return {
      ...callbacks,
      onProgress:
        lateProgress || !onProgress
          ? undefined
          : (stats, _, data, network) => {
              inspection.firstPicture.look(context.frag, new Uint8Array(data as ArrayBuffer));
              onProgress(stats, context, data, network);
            },
      onSuccess(response, stats, _, network) {
        const bytes$ = defer(() => inspect(new Uint8Array(response.data as ArrayBuffer), context, inspection));
        pending = bytes$.subscribe({
          next(bytes) {
            const data = bufferOf(bytes);
            lateProgress?.(stats, context, data.slice(0), network);
            callbacks.onSuccess({ ...response, data }, stats, context, network);
          },
          error(error) {
            if (error instanceof VvcError) inspection.onError(error);
            else callbacks.onError({ code: 0, text: String(error) }, context, network, stats);
          },
        });
      },
    };
  };

  const patch: Pick<typeof loader, 'load' | 'abort' | 'destroy'> = {
    load(context, config, callbacks) {
      const { frag } = context;
      const { hls, sound } = inspection;
      const isOurs = frag.type === 'main' ? !isNativeLevel(hls.levels[frag.level]) : sound.mayConvert(frag);
      load.call(loader, context, config, isOurs ? wrap(context, callbacks) : callbacks);
    },
    abort() {
      pending.unsubscribe();
      abort.call(loader);
    },
    destroy() {
      pending.unsubscribe();
      destroy.call(loader);
    },
  };
  override(loader, patch);
}

/** A fragment loader class that makes the page's own loaders, and looks at what they load. */
export function wrapLoader(Inner: LoaderClass, inspection: Inspection): HlsConfig['fLoader'] {
  // Loaders often set their methods in their constructors, where a subclass could not override them.
  return function (config: HlsConfig) {
    const loader = new Inner(config) as Loader<FragmentLoaderContext>;
    intercept(loader, inspection);
    return loader;
  } as unknown as HlsConfig['fLoader'];
}
