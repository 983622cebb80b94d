// Runs alone, since it checks when frames are shown.
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { serveLive } from '../support/live.js';
import { readScreen } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import { FRAME_RATE } from '../support/test-card.js';
import { expectCleanAndInOrder, openPlayer, range } from './open-player.js';

const GDR = '/media/gdr/video.m3u8';

const suite = browserSuite();

const playFrames = (page: Page, count: number) =>
  page.evaluate(async (count) => {
    await t.video.play();
    await t.until(() => t.sightings.length >= count);
    return t.sightings;
  }, count);

test.each([
  ['a CRA', '/media/plain/180p.m3u8', 'CRA', 64 + 31],
  ['a GDR', GDR, 'GDR', 32 + 9],
])(
  'joins at %s whose segment is the first in the window, on the first clean picture',
  async (_, url, nalType, first) => {
    await serveLive(suite.server, url, { published: 4, window: 3, waitsForViewer: true });
    const page = await openPlayer(suite, url, { config: { startPosition: 0 } });
    expect((await readScreen(page)).frame).toBe(first);
    expectCleanAndInOrder((await playFrames(page, 60)).slice(0, 60));
    expect(await page.evaluate(() => t.eventsOf('random-access')[0])).toMatchObject({
      nalType,
      noOutputBeforeRecovery: true,
    });
  },
);

test('live MPEG-TS plays on across a discontinuity', async () => {
  const url = '/media/closed-ts/180p.m3u8';
  await serveLive(suite.server, url, { published: 5 });
  const page = await openPlayer(suite, url);
  const frames = await page.evaluate(async () => {
    await t.video.play();
    await t.until(() => t.lastFrame()! > 200);
    await t.until(() => t.lastFrame()! > 140 && t.lastFrame()! < 200);
    return t.sightings.map(({ frame }) => frame);
  });
  expect(frames).not.toContain(null);
  expect(await page.evaluate(() => t.eventsOf('damage'))).toEqual([]);
});

test('a join in the middle of a segment is exact, from the part before', async () => {
  await serveLive(suite.server, GDR, { published: 4, partsPerSegment: 2, window: 10, waitsForViewer: true });
  const page = await openPlayer(suite, GDR);
  const time = await page.evaluate(() => t.video.currentTime);
  const { frame } = await readScreen(page);
  // Part 5 opens with a GDR picture at frame 160, which takes 9 frames to recover.
  expect(frame).toBe(Math.floor(time * FRAME_RATE + 0.01));
  expect(frame).toBeOneOf(range(160, 169));
  const loaded = suite.server.requests.map(({ path }) => path.split('/').at(-1));
  expect(loaded).toContain('part-4');
  expect(loaded).not.toContain('segment-1');
});

test('a low-latency stream plays by parts, and its delay comes back after a stall and after a while hidden', async () => {
  const published = await serveLive(suite.server, GDR, {
    published: 4,
    partsPerSegment: 2,
    window: 10,
    waitsForViewer: true,
  });
  const page = await openPlayer(suite, GDR, { config: { liveSyncOnStallIncrease: 0 } });
  /** Seconds from the newest picture that there is to the one that is due. */
  const delay = async () => published() - (await page.evaluate(() => t.video.currentTime));
  const sleep = (seconds: number) => page.evaluate((seconds) => t.sleep(1000 * seconds), seconds);
  await playFrames(page, 60);
  const usual = await delay();
  expect(suite.server.requests.some(({ path }) => path.includes('/part-'))).toBe(true);

  suite.server.on(/part-|segment-/, { delayMs: 7000 });
  await expect.poll(delay, { timeout: 15_000, interval: 250 }).toBeGreaterThan(usual + 2);
  suite.server.on(/part-|segment-/, { delayMs: 0 });
  await expect.poll(delay, { timeout: 20_000, interval: 500 }).toBeLessThan(usual + 1.2);

  await page.evaluate(() => t.setHidden(true));
  await sleep(4);
  await page.evaluate(() => t.setHidden(false));
  await expect.poll(delay, { timeout: 10_000, interval: 500 }).toBeLessThan(usual + 1.2);
  const sightings = await playFrames(page, 10 + (await page.evaluate(() => t.sightings.length)));
  // The stream repeats every 192 frames.
  const lags = sightings.map(({ frame, currentTime }) => ((currentTime * FRAME_RATE - frame! + 288) % 192) - 96);
  expect(lags.filter((lag) => !(Math.abs(lag) < 4))).toEqual([]);
});

test('a delay that the viewer chose stays', async () => {
  await serveLive(suite.server, GDR, { published: 12, window: 12 });
  const page = await openPlayer(suite, GDR);
  await playFrames(page, 10);
  const seeks = await page.evaluate(async () => {
    await t.seek(t.video.currentTime - 3);
    t.fired.length = 0;
    await t.sleep(3000);
    return t.fired.filter((type) => type === 'seeking');
  });
  expect(seeks).toEqual([]);
});
