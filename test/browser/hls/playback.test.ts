// Runs alone, since it checks when frames are shown.
import { describe, expect, test } from 'vitest';
import { readScreen } from '../support/screen.js';
import { TestServer } from '../support/server.js';
import { browserSuite, ENGINES, ISOLATED } from '../support/suite.js';
import { FRAME_RATE, patchError } from '../support/test-card.js';
import {
  ARC,
  expectCleanAndInOrder,
  FIXTURES,
  framesOf,
  H264_FIRST_FRAME,
  openPage,
  openPlayer,
  playEveryFrame,
  range,
  timeOf,
} from './open-player.js';

describe.each(ENGINES)('the main path in %s', (browser) => {
  const suite = browserSuite(browser);

  test('360p plays at normal speed, in order and on time, with the script on another origin', async () => {
    const scriptServer = await TestServer.start();
    const page = await openPlayer(suite, ARC, { level: 0, scriptServer });
    await scriptServer.close();
    const { sightings, quality, isolated } = await page.evaluate(async () => {
      await t.video.play();
      await t.until(() => t.video.ended);
      await t.sleep(200);
      const { totalVideoFrames, droppedVideoFrames } = t.video.getVideoPlaybackQuality();
      return { sightings: t.sightings, quality: [totalVideoFrames, droppedVideoFrames], isolated: crossOriginIsolated };
    });
    expect(isolated).toBe(false);
    expectCleanAndInOrder(sightings);
    // A machine can hiccup, so that every one is shown on time is tested on virtual time, in test/pipeline.
    expect(sightings.length).toBeGreaterThan(0.9 * 512);
    const lateness = sightings.map(({ frame, currentTime }) => Math.floor(currentTime * FRAME_RATE) - frame!);
    expect(Math.min(...lateness)).toBeGreaterThanOrEqual(-1);
    expect(lateness.filter((frames) => frames <= 1).length).toBeGreaterThan(0.9 * lateness.length);
    expect(quality).toEqual([512, 512 - sightings.length]);
    const screen = await readScreen(page);
    expect(screen.frame).toBe(511);
    expect(patchError(screen)).toBeLessThanOrEqual(12);
  });

  test('a paused element shows its first frame, and each seek the exact one by the time of `seeked`', async () => {
    const page = await openPlayer(suite, ARC, { level: 0 });
    expect((await readScreen(page)).frame).toBe(0);
    for (const frame of [300, 301, 299, 64, 95, 511, 0]) {
      expect(await page.evaluate((time) => t.seek(time), timeOf(frame))).toBe(frame);
      expect((await readScreen(page)).frame).toBe(frame);
    }
    expect(await page.evaluate(() => t.seek(130 / 30))).toBe(130);
  });

  test('a level switch loses no frame', async () => {
    const page = await openPlayer(suite, ARC, { level: 0 });
    await page.evaluate(() => void (t.hls.nextLevel = 1));
    const sightings = await playEveryFrame(page, 3.5);
    expect(framesOf(sightings).slice(0, 100)).toEqual(range(0, 100));
    expect([sightings[63].height, sightings[64].height]).toEqual([360, 540]);
  });
});

describe('the element', () => {
  const suite = browserSuite();

  test('pauses on the frame that is due, changes rate, ends and replays', async () => {
    const page = await openPlayer(suite, '/media/gdr/master.m3u8');
    const paused = await page.evaluate(async () => {
      await t.video.play();
      await t.until(() => t.video.currentTime > 0.7);
      t.video.pause();
      await t.sleep(500);
      return t.video.currentTime;
    });
    expect((await readScreen(page)).frame).toBe(Math.floor((paused + 0.001) * FRAME_RATE));

    const fired = await page.evaluate(async () => {
      t.video.playbackRate = 2;
      await t.video.play();
      await t.until(() => t.video.ended && t.lastFrame() === 191);
      t.sightings.length = 0;
      await t.video.play();
      await t.until(() => t.lastFrame()! > 20 && t.video.playbackRate === 2);
      return t.fired;
    });
    expect(fired.filter((type) => ['ratechange', 'ended', 'seeked'].includes(type))).toEqual([
      'ratechange',
      'ended',
      'seeked',
    ]);
    const replayed = await page.evaluate(() => t.sightings);
    expect(replayed[0].frame).toBe(0);
    expectCleanAndInOrder(replayed);
  });

  test('keeps its clock and its events back until the decoder has a picture', async () => {
    suite.server.on(/\.wasm$/, { delayMs: 6000 });
    const page = await openPage(suite, { attributes: 'autoplay' });
    const { early, fired, first, errors } = await page.evaluate(async (url) => {
      t.start(url, { startLevel: 0 });
      await t.until(() => t.video.buffered.length);
      await t.sleep(2000);
      const { currentTime, readyState, playbackRate } = t.video;
      const early = { isStill: currentTime < 1 / 30, readyState, playbackRate, fired: [...t.fired] };
      await t.until(() => t.video.currentTime > 0.3);
      return { early, fired: t.fired, first: t.sightings[0].frame, errors: t.hlsErrors };
    }, ARC);
    expect(early).toEqual({ isStill: true, readyState: 1, playbackRate: 1, fired: ['resize'] });
    expect(fired.filter((type) => type !== 'resize').slice(0, 3)).toEqual(['loadeddata', 'canplay', 'playing']);
    expect({ first, errors }).toEqual({ first: 0, errors: [] });
  });

  test('compiles the decoder while the first segment downloads', async () => {
    suite.server.on(/\.m4s$/, { delayMs: 60_000 });
    const page = await openPage(suite);
    await page.evaluate((url) => t.start(url), ARC);
    await expect
      .poll(() => suite.server.requests.some(({ path }) => path.endsWith('.wasm')), { timeout: 30_000 })
      .toBe(true);
  });

  test('plays on a cross-origin isolated page', async () => {
    const page = await openPlayer(suite, '/media/plain/master.m3u8', { level: 0, headers: ISOLATED });
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
    expect(framesOf(await playEveryFrame(page, 1.1)).slice(0, 32)).toEqual(range(0, 32));
  });

  test('plays on a VP9 placeholder where the browser has no H.264', async () => {
    const page = await openPage(suite);
    const types = await page.evaluate(async () => {
      const types: string[] = [];
      const { isTypeSupported, prototype } = MediaSource;
      const { addSourceBuffer } = prototype;
      MediaSource.isTypeSupported = (type) => !type.includes('avc1') && isTypeSupported(type);
      prototype.addSourceBuffer = function (type) {
        types.push(type);
        return addSourceBuffer.call(this, type);
      };
      t.start('/media/gdr/master.m3u8');
      await t.until(() => t.fired.includes('loadeddata'));
      return types;
    });
    expect(types).toEqual([expect.stringContaining('vp09')]);
    expect(framesOf(await playEveryFrame(page, 1.1)).slice(0, 32)).toEqual(range(0, 32));
  });

  test('an H.264 stream on the same page plays as before', async () => {
    const page = await openPlayer(suite, ARC, { level: 0 });
    const native = await page.evaluate(async (url) => {
      const { Hls, VvcPlayer } = window as any;
      const video = document.body.appendChild(Object.assign(document.createElement('video'), { id: 'native' }));
      const hls = new Hls();
      VvcPlayer.attachHls(hls);
      hls.loadSource(url);
      hls.attachMedia(video);
      await Promise.all([video.play(), t.video.play()]);
      await t.until(() => video.currentTime > 1 && t.lastFrame()! > 20);
      video.pause();
      video.currentTime = 100.5 / 30;
      await t.until(() => !video.seeking);
      return {
        own: Object.getOwnPropertyNames(video),
        canvas: VvcPlayer.outputOf(video).canvas,
        width: video.videoWidth,
      };
    }, `${FIXTURES}/h264.m3u8`);
    expect(native).toEqual({ own: [], canvas: null, width: 320 });
    // The browser's own picture reaches the screen at some time after `seeked`.
    await expect
      .poll(async () => (await readScreen(page, '#native')).frame, { timeout: 10_000 })
      .toBe(H264_FIRST_FRAME + 100);
  });

  test('tearing down leaves no worker, timer, canvas or patch', async () => {
    const page = await openPage(suite);
    const left = await page.evaluate(async (url) => {
      // Chromium itself gives a new element no timers, so any that run afterwards are ours.
      let calls = 0;
      for (const name of ['setTimeout', 'setInterval', 'requestAnimationFrame']) {
        const schedule = (window as any)[name].bind(window);
        (window as any)[name] = (callback: (time: number) => void, delay: number) =>
          schedule((time: number) => (calls++, callback(time)), delay);
      }
      const patchable = () => [MediaSource.isTypeSupported, MediaSource.prototype.addSourceBuffer, URL.createObjectURL];
      const before = patchable();
      t.start(url, { startLevel: 0 });
      await t.video.play();
      await t.until(() => t.lastFrame()! > 10);
      t.hls.destroy();
      await t.sleep(500);
      calls = 0;
      await t.sleep(1500);
      return {
        callsBesidesTheSleep: calls - 1,
        canvases: document.querySelectorAll('canvas').length,
        canvas: t.output.canvas,
        own: Object.getOwnPropertyNames(t.video),
        playbackRate: t.video.playbackRate,
        isRestored: patchable().every((value, i) => value === before[i]),
      };
    }, ARC);
    expect(left).toEqual({
      callsBesidesTheSleep: 0,
      canvases: 0,
      canvas: null,
      own: [],
      playbackRate: 1,
      isRestored: true,
    });
    await expect.poll(() => page.workers().length, { timeout: 10_000 }).toBe(0);
  });
});
