import { fromEvent, merge, Observable, filter, Subscription, take } from 'rxjs';
import { watchClearKey } from '../compat/clear-key.js';
import { claimDecodingInfo } from '../compat/decoding-info.js';
import { mediaSourceClasses, substituteTypes } from '../compat/media-source-types.js';
import { VvcError } from '../errors.js';
import { replaceVvc, vvcCodecOf } from './codecs.js';
import { elementOf, watchAttachments } from './element-finder.js';
import { PLACEHOLDER_CODECS } from './placeholder.js';
import { VvcSourceBuffer } from './vvc-source-buffer.js';

const PROBE = 'video/mp4; codecs="vvc1.1.L51.CQA"';

/** A SourceBuffer that has begun to take VVC. */
export interface Adoption {
  source: VvcSourceBuffer;
  /** Aborts when the buffer is removed or its MediaSource is detached, or when the interception ends. */
  signal: AbortSignal;
}

/**
 * While subscribed, MSE accepts the VVC codec strings that `isDecodable` passes. It emits each SourceBuffer that is
 * opened for one or changed to one. It ends at once without MSE, or where the browser decodes VVC itself; otherwise
 * it also runs `whileActive$`.
 */
export function interceptMediaSource(
  isDecodable: (codec: string) => boolean,
  isSmooth: (video: VideoConfiguration) => Promise<boolean>,
  whileActive$: Observable<never>,
): Observable<Adoption> {
  return new Observable((subscriber) => {
    const [base] = mediaSourceClasses();
    if (!base || base.isTypeSupported(PROBE)) return subscriber.complete();
    const placeholder = PLACEHOLDER_CODECS.find((codec) => base.isTypeSupported(replaceVvc(PROBE, codec)));
    if (!placeholder) return subscriber.complete();

    const isOurs = (type: string) => {
      const codec = vvcCodecOf(String(type));
      return codec !== undefined && isDecodable(codec);
    };
    const nativeType = (type: string) => (isOurs(type) ? replaceVvc(type, placeholder) : type);

    // Added first so that they end first, while the patches that they rely on are still in place.
    const adoptions = new Subscription();
    subscriber.add(adoptions);

    const adopt = (buffer: SourceBuffer, mediaSource: MediaSource | undefined) => {
      const video = mediaSource && elementOf(mediaSource);
      if (!mediaSource || !video) {
        throw new VvcError('invalid-call', 'VVC needs a <video> element: call install() before attaching the player');
      }
      const lifetime = new AbortController();
      const { signal } = lifetime;
      const isRemoved = () => !Array.from(mediaSource.sourceBuffers).includes(buffer);
      const removal$ = fromEvent(mediaSource.sourceBuffers, 'removesourcebuffer').pipe(filter(isRemoved));
      const ending = merge(removal$, fromEvent(mediaSource, 'sourceclose'), fromEvent(video, 'emptied'))
        .pipe(take(1))
        .subscribe();
      ending.add(() => lifetime.abort());
      adoptions.add(ending);
      subscriber.next({ source: new VvcSourceBuffer(video, mediaSource, buffer, placeholder, signal), signal });
    };

    subscriber.add(watchAttachments());
    subscriber.add(substituteTypes(nativeType, (type, buffer, parent) => isOurs(type) && adopt(buffer, parent)));
    subscriber.add(claimDecodingInfo(nativeType, isSmooth));
    subscriber.add(watchClearKey(nativeType));
    subscriber.add(whileActive$.subscribe());
  });
}
