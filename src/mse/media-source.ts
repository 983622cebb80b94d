import { fromEvent, merge, Observable, filter, take } from 'rxjs';
import { VvcError } from '../errors.js';
import { replaceVvc, vvcCodecOf } from './codecs.js';
import { elementOf, watchAttachments } from './element-finder.js';
import { override } from '../compat/override.js';
import { PLACEHOLDERS } from './placeholder.js';
import { VvcSourceBuffer } from './vvc-source-buffer.js';

const PROBE = 'video/mp4; codecs="vvc1.1.L51.CQA"';

/** MediaSource and ManagedMediaSource, where the platform has them. */
const mediaSourceClasses = () =>
  ['MediaSource', 'ManagedMediaSource'].flatMap((name): (typeof MediaSource)[] => Reflect.get(globalThis, name) ?? []);

/** The object in a prototype chain that has a property of its own. */
const ownerOf = (object: object, name: string): object =>
  Object.hasOwn(object, name) ? object : ownerOf(Object.getPrototypeOf(object), name);

/** A SourceBuffer that has begun to take VVC. */
export interface Adoption {
  source: VvcSourceBuffer;
  /** Aborts when the buffer is removed or its MediaSource is detached, or when the interception ends. */
  signal: AbortSignal;
}

/**
 * While subscribed, MSE accepts the VVC codec strings that `isDecodable` passes. It emits each SourceBuffer that is
 * opened for one or changed to one. It does nothing without MSE, or where the browser decodes VVC itself.
 */
export function interceptMediaSource(isDecodable: (codec: string) => boolean): Observable<Adoption> {
  return new Observable((subscriber) => {
    const classes = mediaSourceClasses();
    const [base] = classes;
    if (!base || base.isTypeSupported(PROBE)) return;
    const placeholder = PLACEHOLDERS.find(({ codec }) => base.isTypeSupported(replaceVvc(PROBE, codec)));
    if (!placeholder) return;

    const isOurs = (type: string) => {
      const codec = vvcCodecOf(String(type));
      return codec !== undefined && isDecodable(codec);
    };
    const nativeType = (type: string) => (isOurs(type) ? replaceVvc(type, placeholder.codec) : type);
    const parents = new WeakMap<SourceBuffer, MediaSource>();

    const adopt = (buffer: SourceBuffer) => {
      const mediaSource = parents.get(buffer);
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
      subscriber.add(ending);
      subscriber.next({ source: new VvcSourceBuffer(video, mediaSource, buffer, placeholder, signal), signal });
    };

    subscriber.add(watchAttachments());
    for (const target of classes) {
      const { isTypeSupported } = target;
      const patch = { isTypeSupported: (type: string) => isTypeSupported.call(target, nativeType(type)) };
      subscriber.add(override(target, patch));
    }

    const { addSourceBuffer } = base.prototype;
    const mediaSourcePatch = {
      addSourceBuffer(this: MediaSource, type: string) {
        const buffer = addSourceBuffer.call(this, nativeType(type));
        parents.set(buffer, this);
        if (isOurs(type)) adopt(buffer);
        return buffer;
      },
    };
    subscriber.add(override(ownerOf(base.prototype, 'addSourceBuffer'), mediaSourcePatch));

    const { changeType } = SourceBuffer.prototype;
    const sourceBufferPatch = {
      changeType(this: SourceBuffer, type: string) {
        changeType.call(this, nativeType(type));
        if (isOurs(type)) adopt(this);
      },
    };
    subscriber.add(override(SourceBuffer.prototype, sourceBufferPatch));

    const capabilities = navigator.mediaCapabilities;
    if (!capabilities) return;
    const { decodingInfo } = capabilities;
    const capabilitiesPatch = {
      async decodingInfo(configuration: MediaDecodingConfiguration) {
        const { video, audio, type, keySystemConfiguration } = configuration ?? {};
        // Script never sees the samples of a stream under DRM, so there the browser's "no" stands.
        const isForUs = video && type === 'media-source' && !keySystemConfiguration && isOurs(video.contentType);
        if (!isForUs) return decodingInfo.call(capabilities, configuration);
        const supported = !audio || (await decodingInfo.call(capabilities, { type, audio })).supported;
        return { supported, smooth: supported, powerEfficient: false, keySystemAccess: null, configuration };
      },
    };
    subscriber.add(override(capabilities, capabilitiesPatch));
  });
}
