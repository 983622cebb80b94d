// Runs alone, since it decides how busy the machine is.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { AMPLE_SPEED, rememberSpeed } from '../support/known-speed.js';
import type { Sighting } from '../support/recorder.js';
import { readScreen } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import { FRAME_RATE } from '../support/test-card.js';
import { ARC, expectCleanAndInOrder, H264_FIRST_FRAME, openPlayer } from './open-player.js';
import { ARC_PLAYLISTS, MIXED_MASTER, serveRepeated } from './playlists.js';

const suite = browserSuite();

/** One thread, with no first cap: these tests are of what playback finds out. */
const QUICK_AT_FIRST = { options: { threads: 1, remember: true }, setUp: rememberSpeed(AMPLE_SPEED, 1) };

/** Makes the workers lose time over each picture, in proportion to its size, once `setSlowness` says so. */
function slowDownWorkers() {
  const prelude = `if (self.name === 'vvc-decoder') {
    let perSample = 0;
    new BroadcastChannel('slowness').onmessage = ({ data }) => (perSample = data);
    let samples = 0;
    addEventListener('message', ({ data }) => {
      for (const { pps, picture } of data) {
        if (pps) samples = pps.pps_pic_width_in_luma_samples * pps.pps_pic_height_in_luma_samples;
        for (const end = performance.now() + (picture ? perSample * samples : 0); performance.now() < end; );
      }
    });
  }`;
  suite.server.on('/dist/vvc-worker.js', { transform: (script) => prelude + script });
}

/** Sets the milliseconds that a 360p picture costs on top of its decoding. */
const setSlowness = (page: Page, milliseconds: number) =>
  page.evaluate((perSample) => new BroadcastChannel('slowness').postMessage(perSample), milliseconds / (640 * 360));

/**
 * Checks that the pictures stay with the clock, on a programme of 512 frames that repeats. A sighting reads the clock only
 * when the page's thread next gets a core, which can add to a lag but never shorten it, so the least of every ten counts.
 * test/pipeline/slow-machine.test.ts has the bound for each single picture, on virtual time.
 */
function expectWithClock(sightings: Sighting[]): void {
  const lags = sightings.map(
    ({ frame, currentTime }) => (((currentTime * FRAME_RATE - frame! + 256) % 512) - 256) / FRAME_RATE,
  );
  const leastLags = lags.slice(9).map((_, i) => Math.min(...lags.slice(i, i + 10)));
  expect(leastLags).not.toEqual([]);
  expect(leastLags.filter((lag) => Math.abs(lag) > 0.1)).toEqual([]);
}

test('sub-layers go first, then the level is capped, and both come back', { timeout: 300_000 }, async () => {
  slowDownWorkers();
  await serveRepeated(suite.server, ARC_PLAYLISTS, 8);
  const page = await openPlayer(suite, ARC, { config: { startLevel: 2 }, ...QUICK_AT_FIRST });
  await setSlowness(page, 20);
  const { limitWhenCapped, cap } = await page.evaluate(async () => {
    await t.video.play();
    await t.until(() => t.hls.autoLevelCapping >= 0);
    const limitWhenCapped = t.eventsOf('layers').at(-1).maxTemporalId;
    await t.until(() => t.video.videoHeight < 720);
    return { limitWhenCapped, cap: t.hls.autoLevelCapping };
  });
  expect(limitWhenCapped).toBe(4);
  expect(cap).toBeLessThan(2);

  await setSlowness(page, 0);
  const { sightings, stats } = await page.evaluate(async () => {
    const isBack = () => t.video.videoHeight === 720 && t.eventsOf('layers').at(-1).maxTemporalId === 5;
    await t.until(() => t.hls.autoLevelCapping === -1 && isBack(), 100);
    const [sightings, reports] = [[...t.sightings], t.stats.length];
    await t.until(() => t.stats.length > reports + 1);
    return { sightings, stats: t.stats.at(-1) };
  });
  expectWithClock(sightings);
  expect(stats.shownFrames).toBeGreaterThanOrEqual(sightings.length);
  for (const value of Object.values(stats)) expect(value).toBeGreaterThan(0);
});

test('an upper layer goes when it is too much, and comes back', async () => {
  slowDownWorkers();
  await serveRepeated(suite.server, ['/media/layers/video.m3u8'], 20);
  const page = await openPlayer(suite, '/media/layers/master.m3u8', { ...QUICK_AT_FIRST });
  await setSlowness(page, 50);
  await page.evaluate(async () => {
    await t.video.play();
    await t.until(() => t.video.videoHeight === 180);
  });
  await setSlowness(page, 0);
  const layers = await page.evaluate(async () => {
    await t.until(() => t.video.videoHeight === 360);
    return t.eventsOf('layers').map(({ layerId }) => layerId);
  });
  expect(layers).toEqual([1, 0, 1]);
});

test(
  'under fourfold CPU contention the picture stays with the clock, and the level comes back',
  { timeout: 300_000 },
  async () => {
    await serveRepeated(suite.server, ARC_PLAYLISTS, 8);
    const page = await openPlayer(suite, ARC, { config: { startLevel: 2 } });
    // Each ends by itself too, should this process die.
    const spin = ['-e', 'for (const end = Date.now() + 60000; Date.now() < end; );'];
    const rivals = Array.from({ length: 4 * availableParallelism() }, () => spawn(process.execPath, spin));
    const endContention = () => rivals.forEach((rival) => rival.kill());
    onTestFinished(endContention);
    const sightings = await page.evaluate(async () => {
      await t.video.play();
      await t.until(() => t.video.currentTime > 12, 55);
      return t.sightings;
    });
    endContention();
    expectCleanAndInOrder(sightings);
    expectWithClock(sightings);
    await page.evaluate(() => t.until(() => t.hls.autoLevelCapping === -1 && t.video.videoHeight === 720, 100));
  },
);

test('a playlist that also has H.264 falls back to it', async () => {
  slowDownWorkers();
  suite.server.on('/mixed.m3u8', { body: MIXED_MASTER });
  const page = await openPlayer(suite, '/mixed.m3u8', { ...QUICK_AT_FIRST });
  expect((await readScreen(page)).frame).toBe(0);
  await setSlowness(page, 120);
  await page.evaluate(async () => {
    await t.video.play();
    await t.until(() => t.video.ended);
  });
  expect((await readScreen(page)).frame).toBe(H264_FIRST_FRAME + 255);
  expect(await page.evaluate(() => t.eventsOf('codec'))).toMatchObject([
    { codec: 'vvc', reason: 'preferred' },
    { codec: 'native', reason: 'too-slow' },
  ]);
});

test('a hidden tab stops decoding while its sound runs on, and rejoins cleanly', async () => {
  const page = await openPlayer(suite, ARC, { level: 0 });
  const { whileHidden, afterwards, fired } = await page.evaluate(async () => {
    await t.video.play();
    await t.until(() => t.lastFrame()! > 10);
    t.setHidden(true);
    t.sightings.length = t.events.length = 0;
    await t.until(() => t.video.currentTime > 2.5);
    await t.seek(6.5);
    await t.until(() => t.video.currentTime > 6.8);
    const whileHidden = t.sightings.length + t.events.length;
    t.fired.length = 0;
    t.setHidden(false);
    await t.until(() => t.sightings.length > 40);
    return { whileHidden, afterwards: t.sightings, fired: t.fired };
  });
  expect(whileHidden).toBe(0);
  expectCleanAndInOrder(afterwards);
  expectWithClock(afterwards);
  expect(fired).toEqual([]);
});
