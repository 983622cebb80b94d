import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { FIXTURES, H264_FIRST_FRAME } from '../browser/hls/open-player.js';
import { masterPlaylist } from '../browser/hls/playlists.js';
import { PATIENCE } from '../browser/players/watching.js';
import { readScreen } from '../browser/support/screen.js';
import type { Suite } from '../browser/support/suite.js';

export const LADDER = 'master.m3u8';
export const FILE = 'film.mp4';

/** With these arguments, Chromium finds no host but the test's own. */
export const LOOPBACK_ONLY = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];

/** The blocks of code under a heading of the recipes, by language, with `source` in the place of the playlist. */
export function recipe(heading: string, source: string): Record<string, string> {
  const section = readFileSync('docs/recipes.md', 'utf8').split(`\n### ${heading}\n`)[1].split('\n#')[0];
  const blocks = [...section.matchAll(/```(\w+)\n([^]+?)```/g)];
  return Object.fromEntries(blocks.map(([, language, code]) => [language, code.replace(LADDER, source)]));
}

/** The H.264 comes first and is cheaper, so a player that is left to itself takes it. */
export const mixedLadder = ({ server }: Suite): string =>
  masterPlaylist(
    ['BANDWIDTH=50000,CODECS="avc1.42c01e",RESOLUTION=320x180', server.url(`${FIXTURES}/h264.m3u8`)],
    ['BANDWIDTH=60000,CODECS="vvc1.1.L32.CQA",RESOLUTION=320x180', server.url('/media/plain/180p.m3u8')],
  );

/** Opens a page, plays the video that it makes, and expects the frames of the VVC on screen, with nothing from elsewhere. */
export async function expectVvc(suite: Suite, url: string): Promise<void> {
  const page: Page = await suite.open('');
  const hosts = new Set<string>();
  page.on('request', (request) => /^http/.test(request.url()) && hosts.add(new URL(request.url()).hostname));
  await page.setViewportSize({ width: 800, height: 600 });
  await page.goto(url, { timeout: 0 });
  // A locator finds it in a shadow tree too.
  const video = page.locator('video');
  const isReady = () =>
    video.evaluate((it: HTMLVideoElement) => it.readyState > 1 && it.videoWidth > 0, null, { timeout: 0 });
  await expect.poll(isReady, { timeout: 120_000 }).toBe(true);
  await video.evaluate((it: HTMLVideoElement) => Object.assign(it, { muted: true, loop: true }).play());

  const frames = new Set<number>();
  const look = async () => {
    const { frame } = await readScreen(page, (await video.boundingBox())!);
    if (frame) frames.add(frame);
    return frames.size;
  };
  await expect.poll(look, PATIENCE).toBeGreaterThan(2);
  expect(Math.max(...frames)).toBeLessThan(H264_FIRST_FRAME);
  expect([...hosts]).toEqual(['127.0.0.1']);
  await video.evaluate((it: HTMLVideoElement) => it.pause());
}
