import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { readScreen } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import { ARC, FIXTURES, H264_FIRST_FRAME, openPlayer } from './open-player.js';

const suite = browserSuite();

/** hls.js starts its worker from a blob, and ours come from the page's origin. */
const hlsWorkersOf = (page: Page) => page.workers().filter((worker) => worker.url().startsWith('blob:')).length;

test("VVC starts without hls.js's worker, and the next source gets the page's setting back", async () => {
  const page = await openPlayer(suite, ARC, { level: 0 });
  expect([(await readScreen(page)).frame, hlsWorkersOf(page)]).toEqual([0, 0]);
  await page.evaluate((url) => (t.hls.loadSource(url), t.once('loadeddata').then(() => {})), `${FIXTURES}/h264.m3u8`);
  await expect.poll(async () => (await readScreen(page)).frame).toBe(H264_FIRST_FRAME);
  expect(await page.evaluate(() => t.hls.config.enableWorker)).toBe(true);
});

test('a page that asks for that worker gets it', async () => {
  const page = await openPlayer(suite, ARC, { level: 0, config: { enableWorker: true } });
  expect([(await readScreen(page)).frame, hlsWorkersOf(page)]).toEqual([0, 1]);
});
