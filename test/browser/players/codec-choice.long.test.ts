// `prefer`, the `codec` event and the first speed cap, in every adapter. `MATRIX=full` adds the oldest versions.
// Runs alone, since it measures the machine's speed.
import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { version } from '../../../src/version.js';
import { H264_FIRST_FRAME } from '../hls/open-player.js';
import { AMPLE_SPEED as AMPLE, rememberSpeed } from '../support/known-speed.js';
import { ifFullMatrix, IS_FULL_MATRIX } from '../support/matrix.js';
import { browserSuite } from '../support/suite.js';
import { MIXED } from './mixed.js';
import { expectPicture, HLS_1_6, NEWEST, OLDEST, openWith, untilLoaded, type Player } from './players.js';
import { until } from './watching.js';

const suite = browserSuite();
const wasLoaded = (name: RegExp) => suite.server.requests.some(({ path }) => name.test(path));
const FFMPEG_MIXED = '/test/real-world/manifests/mixed/master.m3u8';

/** Speeds, in the terms of what is remembered. The second is enough for 360p at 30 frames a second, but not for 540p. */
const [CRAWLING, MODEST] = [1e5, 2.2e7];

/** The global `codecs` has the events. */
const setUp = (prefer: string | undefined, speed: number) => `
  ${rememberSpeed(speed, 1)}
  window.codecs = [];
  VvcPlayer.outputOf(video).events$.subscribe(({ type, codec, reason }) => type === 'codec' && codecs.push(codec + ' ' + reason));
  const options = ${JSON.stringify({ prefer, threads: 1, remember: true })}`;

/** A player that believes in a fast network, and whose page has not chosen a first rendition. */
const unleashed = (player: Player): Player => ({
  ...player,
  start: player.start
    .replace('startLevel: 0', 'abrEwmaDefaultEstimate: 1e10, testBandwidth: false')
    .replace('minTotalBytes: 1,', 'minTotalBytes: 1e10,')
    .replace('video: 1 }', 'video: 1e7 }')
    .replace(/(defaultBandwidthEstimate|bandwidth): 1,/, '$1: 1e10,'),
});

async function open(player: Player, source: string, prefer?: string, speed = AMPLE): Promise<Page> {
  // The H.264 is the cheaper, so that players take it when left to themselves.
  for (const [format, text] of Object.entries(MIXED))
    suite.server.on(`/mixed.${format}`, {
      body: text.replace('900000000', '40000').replace(/selectionPriority="\d"/g, ''),
    });
  return openWith(suite, unleashed(player), source, { setUp: setUp(prefer, speed) });
}

async function expectToPlay(page: Page, event: string): Promise<void> {
  await expectPicture(page, event.startsWith('vvc') ? 0 : H264_FIRST_FRAME);
  await until(page, 'codecs.length');
  expect(await page.evaluate('[window.failure, ...codecs]')).toEqual([undefined, event]);
}

const PLAYERS = { ...NEWEST, ...(IS_FULL_MATRIX && { ...OLDEST, 'hls.js 1.6.0': HLS_1_6 }) };

describe.each(Object.entries<Player>(PLAYERS))('%s', (_, player) => {
  const [first, ...others] = player.formats;

  describe.each([first, ...ifFullMatrix(...others)])('with an %s', (format) => {
    const mixed = `/mixed.${format}`;

    test.each<[string, number, string]>([
      ['vvc', CRAWLING, 'vvc preferred'],
      ['auto', CRAWLING, 'native too-slow'],
      ['native', AMPLE, 'native preferred'],
      ...ifFullMatrix<[string, number, string]>(['auto', AMPLE, 'vvc preferred']),
    ])('under prefer: %s, at a speed of %d, says "%s"', async (prefer, speed, event) => {
      await expectToPlay(await open(player, mixed, prefer, speed), event);
      if (prefer !== 'auto') expect(wasLoaded(prefer === 'vvc' ? /h264-\d/ : /180p-\d/)).toBe(false);
    });

    test.each(ifFullMatrix('the decoder is missing'))('says that VVC has failed when %s', async () => {
      suite.server.on('/dist/vvc-core.wasm', { status: 404 });
      const page = await open(player, mixed, 'vvc');
      await expectPicture(page, H264_FIRST_FRAME);
      await until(page, `codecs.at(-1) === 'native failed'`);
    });

    test.each([[MODEST, 360], ...ifFullMatrix([AMPLE, 720])])(
      'at a speed of %d starts on %dp',
      async (speed, height) => {
        const page = await open(player, `arc/master.${format}`, undefined, speed);
        await expectToPlay(page, 'vvc only-choice');
        expect(await page.evaluate('video.videoHeight')).toBe(height);
      },
    );
  });

  const isHlsJs = player.start.includes('new Hls');
  test.each(isHlsJs ? ['vvc'] : player.formats.includes('m3u8') ? ifFullMatrix('vvc') : [])(
    "finds the VVC in FFmpeg's mixed master under prefer: %s",
    async (prefer) => {
      const page = await open(player, FFMPEG_MIXED, prefer);
      await expectToPlay(page, 'vvc preferred');
      expect(await page.evaluate('!!VvcPlayer.outputOf(video).canvas')).toBe(true);
    },
  );
});

test('without `prefer`, Shaka chooses for itself, and the event says so', async () => {
  await expectToPlay(await open(NEWEST.Shaka, '/mixed.m3u8'), 'native player-choice');
});

test('given the class, attachHls serves the instances that are made later, until it is undone', async () => {
  const start = `window.undo = VvcPlayer.attachHls(Hls, options);
    window.player = new Hls();
    player.attachMedia(video);
    player.loadSource(url);`;
  const page = await open({ ...NEWEST['hls.js'], start }, '/mixed.m3u8', 'vvc');
  await expectToPlay(page, 'vvc preferred');
  const after = `(undo(), new Hls().loadSource('/mixed.m3u8'), [player.config.fLoader, MediaSource.isTypeSupported('video/mp4;codecs=vvc1')])`;
  expect(await page.evaluate(after)).toEqual([undefined, false]);
});

test('a calibration denies what no machine can do, and is only stored if the page asks', async () => {
  const ask = (width: number, height: number, framerate: number) =>
    `navigator.mediaCapabilities.decodingInfo({ type: 'media-source', video: { contentType: 'video/mp4;codecs=vvc1.1.L51.CQA', width: ${width}, height: ${height}, framerate: ${framerate}, bitrate: 1000 } })`;
  const page = await openWith(suite, NEWEST['hls.js'], 'plain/180p.m3u8');
  await untilLoaded(page);
  expect(await page.evaluate(ask(7680, 4320, 1200))).toMatchObject({ supported: true, smooth: false });
  expect(await page.evaluate(ask(160, 90, 5))).toMatchObject({ supported: true, smooth: true });
  expect(await page.evaluate('localStorage.length')).toBe(0);
  await page.evaluate(`VvcPlayer.install({ remember: true }), ${ask(160, 90, 5)}`);
  expect(JSON.parse(await page.evaluate(`localStorage['vvc-player:speed']`))).toMatchObject({
    version,
    isCalibrated: true,
  });
});
