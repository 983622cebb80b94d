import type Hls from 'hls.js';
import { VvcError } from '../../src/errors.js';
import { attachHls } from '../hls.js';
import { PRELOADED_SECONDS } from './demand.js';
import { isAtLeast } from './is-at-least.js';
import type { SourceOptions } from './source-options.js';

/** The page's own copy serves if it has one that is new enough. */
async function loadHls(): Promise<typeof Hls> {
  try {
    const own = (globalThis as { Hls?: typeof Hls }).Hls;
    return own && isAtLeast(own.version, 1, 5) ? own : (await import('hls.js')).default;
  } catch (cause) {
    throw new VvcError('load-failed', 'Playing HLS needs hls.js: install it, or load it with a script tag', { cause });
  }
}

/** Plays a playlist through hls.js until the signal aborts. Rejects when hls.js gives up. */
export async function playHls(video: HTMLVideoElement, url: string, options: SourceOptions): Promise<void> {
  const { signal, credentials, audioTracks, demand } = options;
  const Hls = await loadHls();
  signal.throwIfAborted();
  const hls = new Hls({ xhrSetup: (xhr) => void (xhr.withCredentials = credentials === 'include') });
  attachHls(hls);
  if (!demand.isForAll) {
    const { maxBufferLength, maxBufferSize } = hls.config;
    Object.assign(hls.config, { maxBufferLength: PRELOADED_SECONDS, maxBufferSize: 0 });
    void demand.forAll.then(() => Object.assign(hls.config, { maxBufferLength, maxBufferSize }));
  }
  const offerTracks = () => {
    const tracks = hls.audioTracks.map(({ name, lang = '', default: isDefault }, id) => {
      return { id, label: name, language: lang, isDefault, isChosen: id === hls.audioTrack };
    });
    audioTracks.offer(tracks, (id) => void (hls.audioTrack = id));
  };
  hls.on(Hls.Events.AUDIO_TRACKS_UPDATED, offerTracks);
  hls.on(Hls.Events.AUDIO_TRACK_SWITCHING, (_, { id }) => audioTracks.show(id));
  hls.loadSource(url);
  hls.attachMedia(video);
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => resolve(hls.destroy()));
    hls.on(Hls.Events.ERROR, (_, { fatal, type, error }) => {
      if (!fatal) return;
      const code = type === Hls.ErrorTypes.NETWORK_ERROR ? 'load-failed' : 'invalid-container';
      reject(
        error instanceof VvcError
          ? error
          : new VvcError(code, `Could not play ${url}: ${error.message}`, { cause: error }),
      );
    });
  });
}
