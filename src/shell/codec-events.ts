import { inherited } from '../compat/override.js';
import { showsPlaceholder } from '../mse/placeholder.js';
import type { CodecEvent } from '../pipeline/types.js';
import { hostOf } from './host.js';

/** Tells which codec an element's picture is in: once for each source that offers VVC, and at each change. */
export function watchCodec(
  video: HTMLVideoElement,
  hasVvcSource: () => boolean,
  tell: (event: CodecEvent) => void,
): void {
  let told: CodecEvent['codec'] | undefined;
  const look = () => {
    if (!inherited(video, 'videoWidth')) return;
    const codec = hasVvcSource() && showsPlaceholder(video) ? 'vvc' : 'native';
    if (codec === told) return;
    // If no host knows of a choice of codec, this is a file, or an advert in a stream that is otherwise VVC.
    const reason = hostOf(video).reasonFor?.(codec) ?? (codec === 'vvc' || told ? 'only-choice' : undefined);
    if (reason) tell({ type: 'codec', time: video.currentTime, codec: (told = codec), reason });
  };
  for (const type of ['loadedmetadata', 'resize', 'timeupdate']) video.addEventListener(type, look);
  video.addEventListener('emptied', () => (told = undefined));
}
