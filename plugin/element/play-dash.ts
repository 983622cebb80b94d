import type * as Dash from 'dashjs';
import { VvcError } from '../../src/errors.js';
import { failElement } from '../../src/shell/element-error.js';
import { installedOptions } from '../../src/shell/install.js';
import { sideFileIn } from '../../src/side-files.js';
import { dashFetches } from '../adapter/dash-traffic.js';
import { attachDash } from '../dash.js';
import { dashFetchLoader } from './dash-fetch-loader.js';
import { giveKeys, lackOfKey } from './dash-keys.js';
import { PRELOADED_SECONDS, type Demand } from './demand.js';
import { isAtLeast } from './is-at-least.js';
import { markOwnSteps } from './own-steps.js';
import type { RenditionMenu } from './rendition-menu.js';
import type { Fetch } from './settings.js';
import type { SourceOptions } from './source-options.js';

/** The codes of dash.js's errors for what it could not download. */
const LOAD_ERRORS = [11, 15, 17, 18, 25, 26, 27, 28];
/** Its errors of EME, and the one for tracks that all lack their keys. */
const isProtectionError = (code: number) => code >= 100 || code === 36;

/** Uses the page's own dash.js if it has one that is new enough. */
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

/** Keeps the buffer short for as long as the page wants only metadata. */
async function followDemand(player: Dash.MediaPlayerClass, demand: Demand): Promise<void> {
  if (demand.isForAll) return;
  const targets = ['bufferTimeDefault', 'bufferTimeAtTopQuality', 'bufferTimeAtTopQualityLongForm'] as const;
  const usual = { ...player.getSettings().streaming?.buffer };
  const setTargets = (secondsOf: (name: (typeof targets)[number]) => number | undefined) =>
    player.updateSettings({
      streaming: { buffer: Object.fromEntries(targets.map((name) => [name, secondsOf(name)])) },
    });
  setTargets(() => PRELOADED_SECONDS);
  await demand.forAll;
  setTargets((name) => usual[name]);
}

/** A player that has been destroyed still fires the events of what it had begun, and throws if it is asked anything. */
function onUntil(player: Dash.MediaPlayerClass, type: string, listener: () => void, signal: AbortSignal): void {
  player.on(type, () => signal.aborted || listener());
}

/** dash.js sets the element's source in this one part, long after it is asked to. */
function markAttachments(player: Dash.MediaPlayerClass, video: HTMLVideoElement): void {
  function extension(this: { parent: Record<string, () => unknown> }) {
    markOwnSteps(video, this.parent, ['attachMediaSource', 'detachMediaSource']);
    return {};
  }
  player.extend('MediaSourceController', extension, true);
}

function requestThrough(player: Dash.MediaPlayerClass, fetch: Fetch, credentials: RequestCredentials): void {
  for (const name of ['XHRLoader', 'FetchLoader']) player.extend(name, () => dashFetchLoader(fetch, credentials), true);
  dashFetches.set(player, fetch);
}

function offerRepresentations(player: Dash.MediaPlayerClass, menu: RenditionMenu, signal: AbortSignal): void {
  const choose = (id: string | undefined) => {
    player.updateSettings({ streaming: { abr: { autoSwitchBitrate: { video: id === undefined } } } });
    if (id !== undefined) player.setRepresentationForTypeById('video', id as never, true);
  };
  const offer = () => {
    const offers = player
      .getRepresentationsByType('video')
      .map(({ id, width, height, bandwidth, frameRate, codecs }) => {
        return { id, width, height, bitrate: bandwidth, frameRate: frameRate || undefined, codec: codecs ?? undefined };
      });
    menu.offer(offers, choose);
  };
  for (const type of ['streamInitialized', 'periodSwitchCompleted', 'trackChangeRendered'])
    onUntil(player, type, offer, signal);
}

/** Plays a manifest through dash.js until the signal aborts. Rejects when dash.js gives up. */
export async function playDash(video: HTMLVideoElement, url: string, options: SourceOptions): Promise<void> {
  const { signal, credentials, audioTracks, renditions, demand, prefer, fetch, config } = options;
  const player = await createPlayer();
  signal.throwIfAborted();
  attachDash(player, { prefer });
  markAttachments(player, video);
  if (fetch) requestThrough(player, fetch, credentials);
  if (renditions) offerRepresentations(player, renditions, signal);
  giveKeys(player, video);
  options.onPlayer(player);
  // A plain <video> remembers nothing from one visit to the next.
  const off = { enabled: false };
  player.updateSettings({ streaming: { lastBitrateCachingInfo: off, lastMediaSettingsCachingInfo: off } });
  if (config?.streaming) player.updateSettings({ streaming: config.streaming });
  void followDemand(player, demand);
  player.setXHRWithCredentialsForType('default', credentials === 'include');
  const offerTracks = () => {
    const infos = player.getTracksFor('audio');
    const chosen = player.getCurrentTrackFor('audio');
    const tracks = infos.map(({ labels, lang, roles, index }, id) => ({
      id,
      label: labels[0]?.text ?? '',
      language: lang ?? '',
      isDefault: !!roles?.some(({ value }) => value === 'main'),
      isChosen: index === chosen?.index,
    }));
    audioTracks?.offer(tracks, (id) => player.setCurrentTrack(infos[id]));
  };
  onUntil(player, 'streamInitialized', offerTracks, signal);
  // `autoplay` is left to the browser, which may wait until the element is in view. dash.js would seek to 0.
  player.initialize(video, url, !video.paused, video.currentTime || undefined);
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => resolve(player.destroy()));
    // Without the audio's key, the browser would wait for ever.
    for (const type of options.keys ? ['streamInitialized', 'trackChangeRendered'] : [])
      player.on(type, () => {
        const error = lackOfKey(player, video);
        if (error) failElement(video, error, { isFinal: true });
      });
    player.on('error', ({ error }: { error: unknown }) => {
      const { code, message } = error as { code: number; message: string };
      const isProtection = isProtectionError(code);
      const lack = isProtection && lackOfKey(player, video);
      if (lack) return failElement(video, lack, { isFinal: true });
      const kind = LOAD_ERRORS.includes(code) ? 'load-failed' : isProtection ? 'encrypted' : 'invalid-container';
      reject(new VvcError(kind, `Could not play ${url}: ${message}`, { cause: error }));
    });
  });
}
