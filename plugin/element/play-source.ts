// All that a source needs beyond telling what it is loads through `import()`, so that a page pays only for what it plays.
import { parseKeys } from '../../src/containers/encryption/given-keys.js';
import { blobSource } from '../../src/containers/sources/blob.js';
import { keepingHead } from '../../src/containers/sources/kept-head.js';
import type { ByteSource } from '../../src/containers/types.js';
import { VvcError } from '../../src/errors.js';
import { keyringOf } from '../../src/shell/keyring.js';
import { Demand } from './demand.js';
import { playsNatively } from './play-natively.js';
import { request } from './request.js';
import type { SourceOptions } from './source-options.js';
import { takeTurn } from './start-order.js';

/**
 * Plays a URL, a Blob or a stream on a video element, in the way that its content calls for. Rejects if it cannot go on.
 * `isAsked` says that the page has called `load()`.
 */
export async function playSource(
  video: HTMLVideoElement,
  source: string | Blob | ReadableStream,
  { isAsked, ...settings }: Omit<SourceOptions, 'demand'> & { isAsked: boolean },
): Promise<void> {
  const { signal } = settings;
  const keyring = keyringOf(video);
  keyring.given = parseKeys(settings.keys);
  signal.addEventListener('abort', () => keyring.empty());
  const options = { ...settings, demand: new Demand(video, isAsked, signal) };
  await options.demand.forMetadata;
  await takeTurn(video, options.demand, signal);
  signal.throwIfAborted();

  const isUrl = typeof source === 'string';
  if (source instanceof ReadableStream || (isUrl && /^wss?:/.test(source))) {
    return (await import('./play-feed.js')).playFeed(video, source, options);
  }
  if (isUrl && /^[^?#]*\.m3u8($|[?#])/i.test(source)) return playHls(video, source, options);
  if (isUrl && /^[^?#]*\.mpd($|[?#])/i.test(source)) return playDash(video, source, options);
  return playByContent(video, source, options);
}

type Play = (video: HTMLVideoElement, url: string, options: SourceOptions) => Promise<void>;

const playHls: Play = async (...args) => (await import('./play-hls.js')).playHls(...args);
const playDash: Play = async (...args) => (await import('./play-dash.js')).playDash(...args);

/** The browser can play a file of its own codecs from an origin that does not let script read it. */
async function requestUnlessNative(video: HTMLVideoElement, url: string, options: SourceOptions) {
  try {
    return await request(url, options);
  } catch (error) {
    const mayLackCors = (error as Error).cause instanceof TypeError && new URL(url).origin !== location.origin;
    if (!mayLackCors || !(await playsNatively(video, url, options.signal))) throw error;
  }
}

async function playByContent(video: HTMLVideoElement, source: string | Blob, options: SourceOptions): Promise<void> {
  const { signal } = options;
  const isUrl = typeof source === 'string';
  const [response, { openFile }] = await Promise.all([
    isUrl ? requestUnlessNative(video, source, options) : { bytes: blobSource(source), live: undefined },
    import('./open-file.js'),
  ]);
  if (!response) return;
  const { bytes: loaded, live } = response;
  const bytes = keepingHead(loaded);
  video.addEventListener('loadeddata', bytes.forget, { signal, once: true });
  let play: () => Promise<void>;
  try {
    play = await openFile(video, bytes, live, options);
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
  return play();
}

async function openingText(bytes: ByteSource): Promise<string> {
  for await (const chunk of bytes.read(0)) return new TextDecoder().decode(chunk.subarray(0, 1024));
  return '';
}
