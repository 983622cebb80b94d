import type * as Dash from 'dashjs';
import { VvcError } from '../../src/errors.js';
import { installedOptions } from '../../src/shell/install.js';
import { sideFileIn } from '../../src/side-files.js';
import { attachDash } from '../dash.js';
import { isAtLeast } from './is-at-least.js';
import type { SourceOptions } from './play-source.js';

/** The codes of dash.js's errors for what it could not download. */
const LOAD_ERRORS = [11, 15, 17, 18, 25, 26, 27, 28];

/** The page's own copy serves if it has one that is new enough. */
async function createPlayer(): Promise<Dash.MediaPlayerClass> {
  // A side file, and not the package: webpack warns of an import that is not installed, even in pages with no DASH.
  const url = sideFileIn(installedOptions().baseUrl, 'vvc-dash.js') ?? new URL('./vvc-dash.js', import.meta.url);
  try {
    const own = (globalThis as { dashjs?: typeof Dash }).dashjs?.MediaPlayer?.().create();
    if (own && isAtLeast(own.getVersion(), 5, 0)) return own;
    const { MediaPlayer }: typeof Dash = await import(/* webpackIgnore: true */ /* @vite-ignore */ url.href);
    return MediaPlayer().create();
  } catch (cause) {
    const advice = 'serve it beside the script, set baseUrl, or load dash.js with a script tag';
    throw new VvcError('load-failed', `Playing DASH needs ${url}: ${advice}`, { cause });
  }
}

/** Plays a manifest through dash.js until the signal aborts. Rejects when dash.js gives up. */
export async function playDash(video: HTMLVideoElement, url: string, options: SourceOptions): Promise<void> {
  const { signal, credentials, audioTracks } = options;
  const player = await createPlayer();
  signal.throwIfAborted();
  attachDash(player);
  // A plain <video> remembers nothing from one visit to the next.
  const off = { enabled: false };
  player.updateSettings({ streaming: { lastBitrateCachingInfo: off, lastMediaSettingsCachingInfo: off } });
  player.setXHRWithCredentialsForType('default', credentials === 'include');
  player.on('streamInitialized', () => {
    const infos = player.getTracksFor('audio');
    const chosen = player.getCurrentTrackFor('audio');
    const tracks = infos.map(({ labels, lang, roles, index }, id) => ({
      id,
      label: labels[0]?.text ?? '',
      language: lang ?? '',
      isDefault: !!roles?.some(({ value }) => value === 'main'),
      isChosen: index === chosen?.index,
    }));
    audioTracks.offer(tracks, (id) => player.setCurrentTrack(infos[id]));
  });
  // dash.js sets `autoplay` to what it is told, and would seek to 0.
  player.initialize(video, url, video.autoplay || !video.paused, video.currentTime || undefined);
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => resolve(player.destroy()));
    player.on('error', ({ error }: { error: unknown }) => {
      const { code, message } = error as { code: number; message: string };
      const kind = LOAD_ERRORS.includes(code) ? 'load-failed' : 'invalid-container';
      reject(new VvcError(kind, `Could not play ${url}: ${message}`, { cause: error }));
    });
  });
}
