import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { readScreen } from '../support/screen.js';
import type { Suite } from '../support/suite.js';
import { PATIENCE, SCRIPT, until } from './watching.js';

/** How to start a player on `video` with `url`, reading no more than a few seconds ahead, and how to end it. */
export interface Player {
  head: string;
  start: string;
  end: string;
  formats: ('m3u8' | 'mpd')[];
}

const script = (path: string) => `<script src="/node_modules/${path}"></script>`;

const hlsJs = (folder: string): Player => ({
  head: script(`${folder}/dist/hls.min.js`),
  start: `window.player = new Hls({ maxBufferLength: 3, maxMaxBufferLength: 3, startLevel: 0 });
    VvcPlayer.attachHls(player, options);
    player.on('hlsError', (_, { fatal, error }) => fatal && (window.failure = error.message));
    player.loadSource(url);
    player.attachMedia(video);`,
  end: 'player.destroy()',
  formats: ['m3u8'],
});

const dashJs = (folder: string): Player => ({
  head: script(`${folder}/dist/modern/umd/dash.all.min.js`),
  start: `window.player = dashjs.MediaPlayer().create();
    VvcPlayer.attachDash(player, options);
    const buffer = { bufferTimeDefault: 3, bufferTimeAtTopQuality: 3 };
    const abr = { initialBitrate: { video: 1 }, rules: { insufficientBufferRule: { active: false }, bolaRule: { active: false } } };
    player.updateSettings({ streaming: { buffer, abr } });
    player.on('error', ({ error }) => (window.failure = error.message));
    player.initialize(video, url, false);`,
  end: 'player.destroy()',
  formats: ['mpd'],
});

const shaka = (folder: string): Player => ({
  head: script(`${folder}/dist/shaka-player.compiled.js`),
  start: `window.player = new shaka.Player();
    VvcPlayer.attachShaka(player, options);
    // Shaka takes a download as quick as those on loopback for a cache's, and does not adapt after it.
    const abr = { defaultBandwidthEstimate: 1, useNetworkInformation: false, switchInterval: 0, cacheLoadThreshold: 0 };
    if (window.needsExactTimes) player.configure('manifest.hls.sequenceMode', false);
    player.configure({ streaming: { bufferingGoal: 3 }, abr: { ...abr, advanced: { minTotalBytes: 1, minBytes: 1 } } });
    player.addEventListener('error', ({ detail }) => (window.failure ??= [detail.code, ...detail.data].join()));
    await player.attach(video);
    player.load(url).catch((error) => (window.failure ??= error.data ? [error.code, ...error.data].join() : error.stack));`,
  end: 'player.destroy()',
  formats: ['mpd', 'm3u8'],
});

const videoJs = (folder: string): Player => ({
  head: `<link rel="stylesheet" href="/node_modules/${folder}/dist/video-js.min.css">${script(`${folder}/dist/video.min.js`)}`,
  start: `videojs.Vhs.GOAL_BUFFER_LENGTH = videojs.Vhs.MAX_GOAL_BUFFER_LENGTH = 3;
    const vhs = { bandwidth: 1, limitRenditionByPlayerDimensions: false };
    const sources = [{ src: url, type: url.endsWith('mpd') ? 'application/dash+xml' : 'application/x-mpegURL' }];
    window.player = videojs(video, { preload: 'auto', loadingSpinner: false, bigPlayButton: false, html5: { vhs }, sources });
    VvcPlayer.vvcPlugin.call(player, options);
    player.on('error', () => (window.failure ??= player.error().message));`,
  end: 'player.dispose()',
  formats: ['mpd', 'm3u8'],
});

export const NEWEST = {
  'hls.js': hlsJs('hls.js'),
  'dash.js': dashJs('dashjs'),
  Shaka: shaka('shaka-player'),
  'video.js': videoJs('video.js'),
};

/** What `<vvc-video>` is built on, on the page's own video. */
export const ELEMENT: Player = {
  head: '',
  start: `const settings = { ...options };
    window.player = { destroy: VvcPlayer.attachVideo(video, settings) };
    video.addEventListener('error', () => (window.failure ??= video.error.message));
    video.preload = 'auto';
    video.src = url;`,
  end: 'player.destroy()',
  formats: ['mpd', 'm3u8'],
};

/** The oldest version in each peer range is installed beside the newest. */
export const OLDEST = {
  'hls.js 1.5.0': hlsJs('hls.js-oldest'),
  'dash.js 5.0.0': dashJs('dashjs-oldest'),
  'Shaka 4.12.0': shaka('shaka-player-oldest'),
  'video.js 8.0.0': videoJs('video.js-oldest'),
};

/** It places fragments as 1.5 does, but knows VVC's codec strings. */
export const HLS_1_6 = hlsJs('hls.js-1.6');

export const PICTURE = { x: 0, y: 0, width: 640, height: 360 };

/** The global `firstPicture` is the time of the first frame that is shown. */
export const USUAL_SET_UP = `VvcPlayer.outputOf(video).frames$.subscribe(({ time }) => (window.firstPicture ??= time));
  const options = undefined`;

/** Opens a page whose global `video` is played by `player`. `setUp` runs first, and declares `options`. */
export async function openWith(
  suite: Suite,
  { head, start }: Player,
  source: string,
  { setUp = USUAL_SET_UP, script = SCRIPT } = {},
): Promise<Page> {
  const page = await suite.open(`${head}${script}<video class="video-js" width="640" height="360"></video>`);
  await page.evaluate(`(async () => {
    const video = (window.video = document.querySelector('video')), url = '${source.startsWith('/') ? source : `/media/${source}`}';
    ${setUp};
    ${start}
  })()`);
  return page;
}

export async function untilLoaded(page: Page): Promise<void> {
  await until(page, 'video.readyState >= 2 || window.failure');
  expect(await page.evaluate('window.failure')).toBeUndefined();
}

/** Waits until the screen shows a frame. */
export async function expectPicture(page: Page, frame: number): Promise<void> {
  await expect.poll(async () => (await readScreen(page, PICTURE)).frame, PATIENCE).toBe(frame);
}
