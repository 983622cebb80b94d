import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { readScreen } from '../support/screen.js';
import { bundle } from '../support/server.js';
import { browserSuite } from '../support/suite.js';
import { patchError } from '../support/test-card.js';
import { expectToPlayOn, PATCH_TOLERANCE, PATIENCE, SCRIPT, seekToFrame, until } from './watching.js';

/** How to start each player on `video` with `url`, reading no more than a few seconds ahead, and how to end it. */
const PLAYERS = {
  'dash.js': {
    head: '<script src="/node_modules/dashjs/dist/modern/umd/dash.all.min.js"></script>',
    start: `window.player = dashjs.MediaPlayer().create();
      VvcPlayer.attachDash(player, options);
      const buffer = { bufferTimeDefault: 3, bufferTimeAtTopQuality: 3 };
      const abr = { initialBitrate: { video: 1 }, rules: { insufficientBufferRule: { active: false }, bolaRule: { active: false } } };
      player.updateSettings({ streaming: { buffer, abr } });
      player.on('error', ({ error }) => (window.failure = error.message));
      player.initialize(video, url, false);`,
    end: 'player.destroy()',
    sources: ['arc/master.mpd'],
  },
  Shaka: {
    head: '<script src="/node_modules/shaka-player/dist/shaka-player.compiled.js"></script>',
    start: `window.player = new shaka.Player();
      VvcPlayer.attachShaka(player, options);
      const abr = { defaultBandwidthEstimate: 1, useNetworkInformation: false, switchInterval: 0 };
      player.configure({ streaming: { bufferingGoal: 3 }, abr: { ...abr, advanced: { minTotalBytes: 1, minBytes: 1 } } });
      player.addEventListener('error', ({ detail }) => (window.failure = detail.data.join()));
      await player.attach(video);
      player.load(url).catch((error) => (window.failure = error.data?.join() ?? error.stack));`,
    end: 'player.destroy()',
    sources: [
      'arc/master.mpd',
      ...['arc', 'plain', 'muxed', 'gdr', 'layers', 'rpr'].map((name) => `${name}/master.m3u8`),
    ],
  },
  'video.js': {
    head: `<link rel="stylesheet" href="/node_modules/video.js/dist/video-js.min.css">
      <script src="/node_modules/video.js/dist/video.min.js"></script>`,
    start: `videojs.Vhs.GOAL_BUFFER_LENGTH = videojs.Vhs.MAX_GOAL_BUFFER_LENGTH = 3;
      const vhs = { bandwidth: 1, limitRenditionByPlayerDimensions: false };
      window.player = videojs(video, { preload: 'auto', loadingSpinner: false, html5: { vhs } });
      VvcPlayer.vvcPlugin.call(player, options);
      player.on('error', () => (window.failure = player.error().message));
      player.src({ src: url, type: url.endsWith('mpd') ? 'application/dash+xml' : 'application/x-mpegURL' });`,
    end: 'player.dispose()',
    sources: [
      'arc/master.mpd',
      ...['arc', 'plain', 'muxed', 'gdr', 'layers', 'rpr'].map((name) => `${name}/master.m3u8`),
    ],
  },
};
const PICTURE = { x: 0, y: 0, width: 640, height: 360 };

const suite = browserSuite();

async function expectExactSeek(page: Page, frame: number): Promise<void> {
  await seekToFrame(page, frame);
  await expect.poll(async () => (await readScreen(page, PICTURE)).frame, PATIENCE).toBe(frame);
}

async function untilLoaded(page: Page): Promise<void> {
  await until(page, 'video.readyState >= 2 || window.failure');
  expect(await page.evaluate('window.failure')).toBeUndefined();
}

/** The oldest version in each peer range is installed beside the newest. */
const oldest = (name: 'dash.js' | 'Shaka') => {
  const { head, sources, ...rest } = PLAYERS[name];
  return { ...rest, head: head.replace(/node_modules\/[^/]+/, '$&-oldest'), sources: sources.slice(0, 2) };
};
const VERSIONS = { ...PLAYERS, 'dash.js 5.0': oldest('dash.js'), 'Shaka 4.12': oldest('Shaka') };

describe.each(Object.entries(VERSIONS))('%s', (name, { head, start, end, sources }) => {
  const playsHls = !name.startsWith('dash.js');

  async function open(source: string, setUp = 'const options = undefined', script = SCRIPT): Promise<Page> {
    const page = await suite.open(`${head}${script}<video class="video-js" width="640" height="360" muted></video>`);
    await page.evaluate(`(async () => {
      const video = (window.video = document.querySelector('video')), url = '${source.startsWith('/') ? source : `/media/${source}`}';
      ${setUp};
      ${start}
    })()`);
    return page;
  }

  test.each(sources)('plays %s', async (source) => {
    const page = await open(source);
    await untilLoaded(page);
    await page.evaluate('video.playbackRate = 0.5');
    const [first] = await expectToPlayOn(page, 0, 15);
    expect(first).toBeLessThan(5);
    const reading = await readScreen(page, PICTURE);
    expect(reading.frame).toBeGreaterThanOrEqual(15);
    expect(patchError(reading)).toBeLessThanOrEqual(PATCH_TOLERANCE);
  });

  test('seeks into what is not buffered, plays to the end, and leaves nothing behind', async () => {
    const page = await open(sources[0]);
    await untilLoaded(page);
    // A RASL picture, which needs the segment before its own.
    await expectExactSeek(page, 390);
    await seekToFrame(page, 495);
    await page.evaluate('window.sightings = recordFrames(video, VvcPlayer.outputOf(video)), video.play()');
    // dash.js may find the end before the element does, and then steps back from it.
    await until(page, 'video.paused && sightings.some(({ frame }) => frame > 505)');

    await page.evaluate(end);
    await until(page, `!document.querySelector('canvas')`);
    expect(await page.evaluate(`MediaSource.isTypeSupported('video/mp4;codecs=vvc1.1.L51.CQA')`)).toBe(false);
  });

  test.each(playsHls ? ['gdr/master.m3u8'] : [])('seeks exactly into a recovery of %s', async (source) => {
    const page = await open(source);
    await untilLoaded(page);
    await expectExactSeek(page, 163);
  });

  const unnamed = ['manifests/dash/v.mpd', ...(playsHls ? ['time/moved-cra/master.m3u8'] : [])];
  test.each(unnamed)('takes the codec that %s leaves out from the media', async (source) => {
    const page = await open(`/test/real-world/${source}`);
    await untilLoaded(page);
    await page.evaluate('window.sightings = recordFrames(video, VvcPlayer.outputOf(video)), void video.play()');
    await until(page, 'sightings.at(-1)?.frame >= 50');
    expect(await page.evaluate('sightings.map(({ frame }) => frame)')).not.toContain(null);
  });

  test('adapts within the decoding-speed cap, and goes up when it lifts', async () => {
    suite.server.on('/capped.js', { body: await bundle('test/browser/players/capped.ts') });
    const setUp = `window.VvcPlayer = await import('/capped.js');
      window.setCap = VvcPlayer.takeOverCap(video);
      setCap(960 * 540 * 30);
      const options = { baseUrl: '/dist/' }`;
    const page = await open(sources[0], setUp, '');
    const loaded = (name: RegExp) => suite.server.requests.some(({ path }) => name.test(path));
    await untilLoaded(page);
    await page.evaluate('video.play()');
    await expect.poll(() => loaded(/540p-[34]\.m4s/), PATIENCE).toBe(true);
    expect(loaded(/720p-\d/)).toBe(false);
    await page.evaluate('setCap(Infinity)');
    await expect.poll(() => loaded(/720p-\d/), PATIENCE).toBe(true);
  });

  test.each(playsHls ? ['closed-ts/master.m3u8'] : [])('fails on %s, and plays no sound alone', async (source) => {
    const page = await open(source);
    await until(page, 'window.failure');
    expect(await page.evaluate('failure')).toMatch(/MPEG-TS|mp2t/);
  });

  test('hears of an error that cannot be recovered', async () => {
    suite.server.on('/dist/vvc-core.wasm', { status: 404 });
    const page = await open(sources[0]);
    await until(page, 'window.failure');
    expect(await page.evaluate('failure')).toContain('vvc-core.wasm');
  });
});
