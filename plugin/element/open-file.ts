import { openMediaFile } from '../../src/containers/media-file.js';
import type { ByteSource, MediaFile } from '../../src/containers/types.js';
import { mp4Type } from '../../src/mse/codecs.js';
import { warmDecoder$ } from '../../src/shell/install.js';
import { canPlayAudio } from '../../src/sound/support.js';
import { rangeAt } from './gaps.js';
import { nextEvent } from './next-event.js';
import type { LiveSource } from './play-live.js';
import type { SourceOptions } from './source-options.js';

/** Opens a file of VVC, and gives the function that plays it. With `live`, it is first played as it comes. */
export async function openFile(
  video: HTMLVideoElement,
  bytes: ByteSource,
  live: LiveSource | undefined,
  options: SourceOptions,
): Promise<() => Promise<void>> {
  const { frameRate, keys, signal, demand } = options;
  const clear = async () => (keys ? (await import('./decryption.js')).decryptFile(video, bytes) : bytes);
  const open = async (audioTrackId?: number) => openMediaFile(await clear(), { frameRate, canPlayAudio, audioTrackId });
  const file = live ? await playUntilReread(video, live, open, options) : await open();
  return async () => {
    const isNative = video.canPlayType(mp4Type(file.tracks.video.codec));
    if (demand.isForAll && !isNative) warmUp(video, signal);
    return (await import('./play-file.js')).playFile(video, file, open, options);
  };
}

/** Has the decoder fetched and compiled while the rest of the code loads, and the MediaSource opens. */
function warmUp(video: HTMLVideoElement, signal: AbortSignal): void {
  const warming = warmDecoder$.subscribe();
  const stop = () => warming.unsubscribe();
  nextEvent(video, ['loadeddata', 'error'], signal).then(stop, stop);
}

/**
 * Plays a response as a live stream. If it turns out to be a file, a seek or a replay may need data that is no longer
 * buffered. This then resolves to the opened file, from which playback continues.
 */
async function playUntilReread(
  video: HTMLVideoElement,
  live: LiveSource,
  open: () => Promise<MediaFile>,
  options: SourceOptions,
): Promise<MediaFile> {
  const { signal } = options;
  const { playLive } = await import('./play-live.js');
  signal.throwIfAborted();
  const asItComes = new AbortController();
  signal.addEventListener('abort', () => asItComes.abort());
  await playLive(video, live, { ...options, signal: asItComes.signal });
  do await nextEvent(video, ['seeking'], signal);
  while (!live.isFile || rangeAt(video, video.currentTime) >= 0);
  asItComes.abort();
  const { duration } = video;
  const file = await open();
  const { currentTime, paused } = video;
  const resume = () => {
    video.currentTime = currentTime;
    if (!paused) video.play().catch(() => {});
  };
  video.addEventListener('loadstart', resume, { signal, once: true });
  return { ...file, duration };
}
