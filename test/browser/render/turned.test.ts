import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { PATCH_TOLERANCE, PATIENCE, SCRIPT, seekToFrame, until } from '../players/watching.js';
import { screenshot } from '../support/screen.js';
import { browserSuite, ENGINES } from '../support/suite.js';
import { patchError, readTestCard } from '../support/test-card.js';

const [WIDTH, HEIGHT] = [320, 180];
type Place = (x: number, y: number) => [number, number];

/** Reads the test picture from the screen, where `placeOf` says that each of its pixels should be. */
async function readTurned(page: Page, placeOf: Place) {
  const { data, width } = await screenshot(page, '#video');
  const upright = new Uint8Array(4 * WIDTH * HEIGHT);
  for (let i = 0; i < WIDTH * HEIGHT; i++) {
    const [x, y] = placeOf(i % WIDTH, Math.floor(i / WIDTH));
    upright.set(data.subarray(4 * (y * width + x), 4 * (y * width + x + 1)), 4 * i);
  }
  return readTestCard(upright, WIDTH, HEIGHT);
}

const FILES: [file: string, size: number[], placeOf: Place][] = [
  ['turned-90.mp4', [360, 640], (x, y) => [y, WIDTH - 1 - x]],
  ['turned-180.mkv', [640, 360], (x, y) => [WIDTH - 1 - x, HEIGHT - 1 - y]],
];

describe.each(ENGINES)('in %s', (browser) => {
  const suite = browserSuite(browser);

  test.each(FILES)('%s is shown turned, at %o', async (file, size, placeOf) => {
    const page = await suite.open(`<vvc-video id="video" style="width:${size[0] / 2}px" muted
      src="/test/real-world/picture/${file}"></vvc-video>${SCRIPT}`);
    const frameOnScreen = async () => (await readTurned(page, placeOf)).frame;
    await until(page, 'video.readyState >= 2');
    await expect.poll(frameOnScreen, PATIENCE).toBe(0);
    expect(await page.evaluate('[video.videoWidth, video.videoHeight]')).toEqual(size);

    await seekToFrame(page, 70);
    await expect.poll(frameOnScreen, PATIENCE).toBe(70);
    await page.evaluate('video.play()');
    await expect.poll(async () => (await frameOnScreen()) ?? 0, PATIENCE).toBeGreaterThan(85);
    expect(patchError(await readTurned(page, placeOf))).toBeLessThanOrEqual(PATCH_TOLERANCE);
  });
});
