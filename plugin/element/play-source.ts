import { openMediaFile } from '../../src/containers/media-file.js';
import { blobSource } from '../../src/containers/sources/blob.js';
import { httpSource } from '../../src/containers/sources/http.js';
import type { ByteSource, MediaFile } from '../../src/containers/types.js';
import { VvcError } from '../../src/errors.js';
import { canPlayAudio } from '../../src/sound/support.js';
import type { AudioTrackMenu } from './audio-track-menu.js';
import { nextEvent } from './next-event.js';
import { playDash } from './play-dash.js';
import { playFile } from './play-file.js';
import { playHls } from './play-hls.js';

/** How to load a source. */
export interface SourceOptions {
  /** Stops every request, and frees all that was started. */
  signal: AbortSignal;
  credentials: RequestCredentials;
  /** For a raw stream that has no timing of its own. */
  frameRate?: number;
  audioTracks: AudioTrackMenu;
}

/** Plays a URL or a Blob on a video element, in the way that its content calls for. Rejects if it cannot go on. */
export async function playSource(
  video: HTMLVideoElement,
  source: string | Blob,
  options: SourceOptions,
): Promise<void> {
  const { signal, credentials, frameRate } = options;
  // In this pause the page sets its other attributes, and the element finishes emptying. A `play()` from before then
  // survives the source that is attached afterwards.
  await new Promise((resolve) => setTimeout(resolve));
  // Native controls are disabled until there is a source, so they could never ask for it.
  const isDeferred = video.getAttribute('preload') === 'none' && !video.autoplay && !video.controls;
  if (isDeferred && video.paused) await nextEvent(video, ['play'], signal);
  signal.throwIfAborted();

  const isUrl = typeof source === 'string';
  if (isUrl && /^[^?#]*\.m3u8($|[?#])/i.test(source)) return playHls(video, source, options);
  if (isUrl && /^[^?#]*\.mpd($|[?#])/i.test(source)) return playDash(video, source, options);
  const bytes = isUrl ? httpSource(source, { signal, credentials }) : blobSource(source);
  const open = (audioTrackId?: number) => openMediaFile(bytes, { frameRate, canPlayAudio, audioTrackId });
  let file: MediaFile;
  try {
    file = await open();
  } catch (error) {
    if (!(error instanceof VvcError) || error.code !== 'invalid-container') throw error;
    const text = await openingText(bytes);
    signal.throwIfAborted();
    const url = isUrl ? source : URL.createObjectURL(source);
    if (!isUrl) signal.addEventListener('abort', () => URL.revokeObjectURL(url));
    if (/^\s*#EXTM3U/.test(text)) return playHls(video, url, options);
    if (/^\s*<[^]*?\bMPD\s/.test(text)) return playDash(video, url, options);
    if (await playsNatively(video, url, signal)) return;
    throw error;
  }
  return playFile(video, file, open, options);
}

async function openingText(bytes: ByteSource): Promise<string> {
  for await (const chunk of bytes.read(0)) return new TextDecoder().decode(chunk.subarray(0, 1024));
  return '';
}

/** Tries a file on another element first: a browser plays the sound of a broken VVC file without a word. */
async function playsNatively(video: HTMLVideoElement, url: string, signal: AbortSignal): Promise<boolean> {
  const trial = document.createElement('video');
  Object.assign(trial, { preload: 'metadata', crossOrigin: video.crossOrigin, src: url });
  try {
    await nextEvent(trial, ['loadedmetadata', 'error'], signal);
    if (trial.videoWidth > 0) video.src = url;
    return trial.videoWidth > 0;
  } finally {
    trial.removeAttribute('src');
    trial.load();
  }
}
