import { unknownFormat } from '../../src/containers/detect-format.js';
import { lookAhead } from '../../src/containers/live/look-ahead.js';
import type { Feed } from '../../src/containers/live/reconnect.js';
import { openMediaFile } from '../../src/containers/media-file.js';
import { DEFAULT_RETRY_POLICY } from '../../src/containers/sources/back-off.js';
import { blobSource } from '../../src/containers/sources/blob.js';
import { httpSource } from '../../src/containers/sources/http.js';
import { readSocket, readStream } from '../../src/containers/sources/stream.js';
import type { ByteSource, MediaFile } from '../../src/containers/types.js';
import { VvcError } from '../../src/errors.js';
import { canPlayAudio } from '../../src/sound/support.js';
import type { AudioTrackMenu } from './audio-track-menu.js';
import { rangeAt } from './gaps.js';
import { nextEvent } from './next-event.js';
import { playDash } from './play-dash.js';
import { playFile } from './play-file.js';
import { playHls } from './play-hls.js';
import { playLive, type LiveSource } from './play-live.js';

/** A response of unknown length that is over this soon is a file. */
const SHORT_FILE_MILLISECONDS = 200;
/** A live stream has a back-off of its own. */
const SINGLE_TRY = { ...DEFAULT_RETRY_POLICY, retries: 0, retriesAtFirst: 0 };

/** How to load a source. */
export interface SourceOptions {
  /** Stops every request, and frees all that was started. */
  signal: AbortSignal;
  credentials: RequestCredentials;
  /** For a raw stream that has no timing of its own. */
  frameRate?: number;
  /** The seconds by which a direct live stream should be delayed just now. */
  latency(): number;
  audioTracks: AudioTrackMenu;
}

/** Plays a URL, a Blob or a stream on a video element, in the way that its content calls for. Rejects if it cannot go on. */
export async function playSource(
  video: HTMLVideoElement,
  source: string | Blob | ReadableStream,
  options: SourceOptions,
): Promise<void> {
  const { signal, frameRate } = options;
  // In this pause the page sets its other attributes, and the element finishes emptying. A `play()` from before then
  // survives the source that is attached afterwards.
  await new Promise((resolve) => setTimeout(resolve));
  // Native controls are disabled until there is a source, so they could never ask for it.
  const isDeferred = video.getAttribute('preload') === 'none' && !video.autoplay && !video.controls;
  if (isDeferred && video.paused) await nextEvent(video, ['play'], signal);
  signal.throwIfAborted();

  if (source instanceof ReadableStream) return playFeed(video, readStream(source, signal), options);
  const isUrl = typeof source === 'string';
  if (isUrl && /^wss?:/.test(source)) {
    return playFeed(video, readSocket(source, signal), options, () => readSocket(source, signal));
  }
  if (isUrl && /^[^?#]*\.m3u8($|[?#])/i.test(source)) return playHls(video, source, options);
  if (isUrl && /^[^?#]*\.mpd($|[?#])/i.test(source)) return playDash(video, source, options);
  const { bytes, live } = isUrl ? await request(source, options) : { bytes: blobSource(source) };
  const open = (audioTrackId?: number) => openMediaFile(bytes, { frameRate, canPlayAudio, audioTrackId });
  let file: MediaFile;
  try {
    file = live ? await playUntilReread(video, live, open, options) : await open();
  } catch (error) {
    if (!(error instanceof VvcError) || error.code !== 'invalid-container' || video.readyState) throw error;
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

async function playFeed(
  video: HTMLVideoElement,
  connection: AsyncGenerator<Uint8Array>,
  options: SourceOptions,
  reconnect?: Feed['reconnect'],
): Promise<void> {
  const { format, head, chunks } = await lookAhead(connection);
  if (format) return playLive(video, { format, chunks, reconnect }, options);
  await connection.return(undefined);
  throw unknownFormat(head);
}

/**
 * Plays a response as it comes. If it turns out to be a file, a seek may then ask for what is no longer buffered, as a
 * replay does. That gives the file, for playback to go on from.
 */
async function playUntilReread(
  video: HTMLVideoElement,
  live: LiveSource,
  open: () => Promise<MediaFile>,
  options: SourceOptions,
): Promise<MediaFile> {
  const { signal } = options;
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

/** Tells a file from a live stream. The response is then read on, since some senders take only one connection. */
async function request(
  url: string,
  { signal, credentials }: SourceOptions,
): Promise<{ bytes: ByteSource; live?: LiveSource }> {
  const init = { signal, credentials };
  const http = httpSource(url, init);
  let live: LiveSource | undefined;
  const mayBeLive = () => !live?.isFile;
  const { format, hasEnded, chunks } = await lookAhead(
    http.read(0, mayBeLive),
    SHORT_FILE_MILLISECONDS,
    () => http.isSized,
  );
  if (format && !hasEnded) {
    const reconnect = () => httpSource(url, init, SINGLE_TRY).read(0, mayBeLive);
    return { bytes: http, live: (live = { format, chunks, reconnect, mayBeFile: true }) };
  }
  const unread = [chunks];
  return { bytes: { size: http.size, read: (position) => (!position && unread.pop()) || http.read(position) } };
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
