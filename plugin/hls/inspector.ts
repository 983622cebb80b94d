import type Hls from 'hls.js';
import type { Fragment, FragmentLoaderContext, LoaderCallbacks } from 'hls.js';
import { catchError, defer, EMPTY, from, of, switchMap, type Observable, type Subscription } from 'rxjs';
import { detectFormat, textInPlaceOfMedia } from '../../src/containers/detect-format.js';
import { VvcError } from '../../src/errors.js';
import type { CodecChoice } from '../adapter/codec-choice.js';
import type { SampleDecryption } from '../adapter/sample-decryption.js';
import { demuxAsStated } from '../adapter/stated-media.js';
import { fail } from './errors.js';
import { isNativeLevel, isVvcLevel } from './events.js';
import type { FirstPicture } from './first-picture.js';
import { cipherOnceLoaded, isAesEncrypted } from './loading.js';
import { isOursToDecrypt, resourceOf, sampleEncryptionOf } from './sample-keys.js';
import type { HlsSound } from './sound.js';
import { Transmuxer } from './transmuxer.js';

type Callbacks = LoaderCallbacks<FragmentLoaderContext>;

/** Throws if an initialisation segment is of a profile or an encryption scheme that is not supported. */
function checkInit(bytes: Uint8Array): void {
  try {
    demuxAsStated([bytes]);
  } catch (error) {
    if (error instanceof VvcError && error.code !== 'invalid-container') throw error;
  }
}

/** A video fragment is MPEG-TS if it has no initialisation segment, or one that holds MPEG-TS tables. */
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
  return cipherOnceLoaded(hls, frag).pipe(
    switchMap(async ({ decrypt, encrypt }) => {
      // hls.js will decrypt whatever it gets, and will report a wrong key itself.
      const clear = await decrypt(bytes).catch(() => undefined);
      const converted = clear && (await convert(clear));
      return converted ? encrypt(converted) : bytes;
    }),
  );
}

const bufferOf = (bytes: Uint8Array) =>
  (bytes.length === bytes.buffer.byteLength ? bytes : bytes.slice()).buffer as ArrayBuffer;

/** Looks at the fragments that hls.js loads, and converts those that it could not play. */
export class Inspector {
  constructor(
    private readonly hls: Hls,
    private readonly choice: CodecChoice,
    private readonly transmuxer: Transmuxer,
    private readonly sound: HlsSound,
    private readonly firstPicture: FirstPicture,
    private readonly decryption: SampleDecryption,
  ) {}

  /** The callbacks for a load, in place of hls.js's own. What they start ends with `pending`. */
  wrap(context: FragmentLoaderContext, callbacks: Callbacks, pending: Subscription): Callbacks {
    const { hls, choice } = this;
    const { frag } = context;
    const isOurs = frag.type === 'main' ? !isNativeLevel(hls.levels[frag.level]) : this.sound.mayConvert(frag);
    const isEncrypted = isOursToDecrypt(frag);
    if (!isOurs && !isEncrypted) return callbacks;
    // A segment is converted or decrypted whole, so progressive loading gets it as one chunk.
    const { onProgress } = callbacks;
    const lateProgress = isEncrypted || mayBeTs(context) || frag.type === 'audio' ? onProgress : undefined;
    return {
      ...callbacks,
      onProgress:
        lateProgress || !onProgress
          ? undefined
          : (stats, _, data, network) => {
              this.firstPicture.look(frag, new Uint8Array(data as ArrayBuffer));
              onProgress(stats, context, data, network);
            },
      onSuccess: (response, stats, _, network) => {
        const loaded = new Uint8Array(response.data as ArrayBuffer);
        const bytes$ = (isEncrypted ? this.decrypt(loaded, frag) : of(loaded)).pipe(
          switchMap((bytes) => (isOurs ? this.inspect(bytes, context) : of(bytes))),
        );
        const inspection = bytes$.subscribe({
          next(bytes) {
            const data = bufferOf(bytes);
            lateProgress?.(stats, context, data.slice(0), network);
            callbacks.onSuccess({ ...response, data }, stats, context, network);
          },
          error(error) {
            if (error instanceof VvcError) fail(hls, choice, error);
            else callbacks.onError({ code: 0, text: String(error) }, context, network, stats);
          },
        });
        pending.add(inspection);
      },
    };
  }

  private decrypt(bytes: Uint8Array, frag: Fragment): Observable<Uint8Array> {
    const { decryption } = this;
    return defer(async () =>
      frag.sn === 'initSegment'
        ? decryption.initForPlayer(resourceOf(frag), bytes)
        : decryption.segmentForPlayer({ url: frag.url, ...sampleEncryptionOf(frag) }, bytes),
    ).pipe(
      catchError((error) => {
        // hls.js retries a segment after a plain error, and the next copy may be intact.
        if (error.code !== 'encrypted' && error.code !== 'unsupported-platform') throw new Error(error.message);
        fail(this.hls, this.choice, error, { isFinal: true });
        return EMPTY;
      }),
    );
  }

  /** Gives the bytes that hls.js should see for those that were loaded. */
  private inspect(bytes: Uint8Array, context: FragmentLoaderContext): Observable<Uint8Array> {
    const { hls } = this;
    const { frag, part } = context;
    if (frag.type === 'audio')
      return convertClear(bytes, frag, hls, (clear) => this.sound.convertRendition(clear, frag));
    const isVvc = isVvcLevel(hls.levels[frag.level]);
    const wrongPage = isVvc && textInPlaceOfMedia(bytes);
    if (wrongPage) throw new VvcError(wrongPage.code, `${wrongPage.message} (${context.url})`);
    if (mayBeTs(context))
      return convertClear(bytes, frag, hls, (clear) => this.transmuxer.convert(clear, frag, part), isVvc);
    if (isAesEncrypted(frag)) return of(bytes);
    if (frag.sn === 'initSegment') checkInit(bytes);
    else this.firstPicture.look(frag, bytes);
    return of(bytes);
  }
}
