import type Hls from 'hls.js';
import { VvcError } from '../../src/errors.js';
import { attachHls } from '../hls.js';
import { isVvcLevel, on } from '../hls/events.js';
import { PRELOADED_SECONDS } from './demand.js';
import { hlsFetchLoader } from './hls-fetch-loader.js';
import { isAtLeast } from './is-at-least.js';
import { markOwnSteps } from './own-steps.js';
import type { RenditionMenu } from './rendition-menu.js';
import type { SourceOptions } from './source-options.js';

/** Uses the page's own hls.js if it has one that is new enough. */
async function loadHls(): Promise<typeof Hls> {
  try {
    const own = (globalThis as { Hls?: typeof Hls }).Hls;
    return own && isAtLeast(own.version, 1, 5) ? own : (await import('hls.js')).default;
  } catch (cause) {
    throw new VvcError('load-failed', 'Playing HLS needs hls.js: install it, or load it with a script tag', { cause });
  }
}

/** A mixed ladder has each size twice, so the menu has only the levels of the kind that plays: VVC, or the browser's own. */
function offerLevels(hls: Hls, menu: RenditionMenu): void {
  let all = [...hls.levels];
  const offer = () => {
    const current = hls.levels[hls.currentLevel] ?? hls.levels[hls.startLevel];
    const levels = hls.levels.filter((level) => !current || isVvcLevel(level) === isVvcLevel(current));
    const offers = levels.map((level) => {
      const { uri: src, width, height, bitrate, frameRate, videoCodec: codec } = level;
      return { id: `${all.indexOf(level)}`, src, width, height, bitrate, frameRate: frameRate || undefined, codec };
    });
    menu.offer(offers, (id) => (hls.nextLevel = hls.levels.indexOf(all[Number(id)])));
  };
  on(hls, 'MANIFEST_PARSED').subscribe(() => ((all = [...hls.levels]), offer()));
  on(hls, 'LEVELS_UPDATED').subscribe(() => ((all = [...new Set([...all, ...hls.levels])]), offer()));
  for (const name of ['BUFFER_CODECS', 'LEVEL_SWITCHED'] as const) on(hls, name).subscribe(offer);
}

/** Plays a playlist through hls.js until the signal aborts. Rejects when hls.js gives up. */
export async function playHls(video: HTMLVideoElement, url: string, options: SourceOptions): Promise<void> {
  const { signal, credentials, audioTracks, renditions, demand, prefer, fetch, config } = options;
  const Hls = await loadHls();
  signal.throwIfAborted();
  const hls = new Hls({
    xhrSetup: (xhr) => void (xhr.withCredentials = credentials === 'include'),
    ...(fetch && { loader: hlsFetchLoader(fetch, credentials) }),
    ...config,
  });
  attachHls(hls, { prefer });
  markOwnSteps(video, hls, ['attachMedia', 'detachMedia']);
  options.onPlayer(hls);
  if (renditions) offerLevels(hls, renditions);
  if (!demand.isForAll) {
    const { maxBufferLength, maxBufferSize } = hls.config;
    Object.assign(hls.config, { maxBufferLength: PRELOADED_SECONDS, maxBufferSize: 0 });
    void demand.forAll.then(() => Object.assign(hls.config, { maxBufferLength, maxBufferSize }));
  }
  const offerTracks = () => {
    const tracks = hls.audioTracks.map(({ name, lang = '', default: isDefault }, id) => {
      return { id, label: name, language: lang, isDefault, isChosen: id === hls.audioTrack };
    });
    audioTracks?.offer(tracks, (id) => void (hls.audioTrack = id));
  };
  hls.on(Hls.Events.AUDIO_TRACKS_UPDATED, offerTracks);
  hls.on(Hls.Events.AUDIO_TRACK_SWITCHING, (_, { id }) => audioTracks?.show(id));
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
