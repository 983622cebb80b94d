import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import type { Sighting } from '../support/recorder.js';
import { bundle, type TestServer } from '../support/server.js';
import type { Site } from '../support/site.js';
import { FRAME_RATE, patchError } from '../support/test-card.js';
import type { PageScript } from './page-script.js';

declare global {
  const t: PageScript;
}

export const ARC = '/media/arc/master.m3u8';
export const FIXTURES = '/test/browser/fixtures';
/** The number of the first frame of the H.264 fixtures. */
export const H264_FIRST_FRAME = 2048;
/** For tests that must see every frame on time, whatever else the machine is doing. A busy one can set it lower. */
export const SLOW_RATE = Number(process.env.SLOW_RATE ?? 0.5);

let script: Promise<string> | undefined;

export interface PageOptions {
  /** Attributes of the video element. */
  attributes?: string;
  /** Serves the player's script, from another origin than the page's. */
  scriptServer?: TestServer;
  headers?: Record<string, string>;
}

/** Opens a page with a video element, hls.js, the built player and the global `t` of page-script.ts. */
export async function openPage(suite: Site, options: PageOptions = {}): Promise<Page> {
  const { attributes = 'style="width:640px;height:360px"', scriptServer = suite.server, headers } = options;
  suite.server.on('/page-script.js', { body: await (script ??= bundle('test/browser/hls/page-script.ts')) });
  const html = `<video ${attributes}></video>
    <script src="/node_modules/hls.js/dist/hls.min.js"></script>
    <script src="${scriptServer.url('/dist/vvc-player.iife.js')}"></script>
    <script type="module" src="/page-script.js"></script>`;
  return suite.open(html, headers);
}

export interface PlayerOptions extends PageOptions {
  /** For hls.js. */
  config?: object;
  /** For `attachHls`. */
  options?: object;
  /** Fixes the level. */
  level?: number;
  /** A script to run first. */
  setUp?: string;
}

/** Opens such a page, loads a playlist, and waits for its first picture, paused. */
export async function openPlayer(suite: Site, url: string, settings: PlayerOptions = {}) {
  const page = await openPage(suite, settings);
  const { config, options, level, setUp } = settings;
  if (setUp) await page.evaluate(setUp);
  await page.evaluate(
    async ({ url, config, options, level }) => {
      t.start(url, { startLevel: level, ...config }, options);
      if (level !== undefined) t.hls.once('hlsManifestParsed', () => (t.hls.loadLevel = level));
      await t.until(() => t.fired.includes('loadeddata'));
    },
    { url, config, options, level },
  );
  return page;
}

/** Plays with the sub-layers fixed, so that no frame is dropped, until a time or the end, pauses, and gives all that has been drawn. */
export function playEveryFrame(page: Page, until = 1e9, rate = 1): Promise<Sighting[]> {
  return page.evaluate(
    async ({ until, rate }) => {
      t.output.setLayers({ maxTemporalId: 6 });
      t.video.playbackRate = rate;
      await t.video.play();
      await t.until(() => t.video.ended || t.video.currentTime >= until, 120 / rate);
      t.video.pause();
      await t.sleep(300);
      return t.sightings;
    },
    { until, rate },
  );
}

/** The time in the middle of a frame. */
export const timeOf = (frame: number) => (frame + 0.5) / FRAME_RATE;

/** The whole numbers from `start` up to but not including `end`. */
export const range = (start: number, end: number) => Array.from({ length: end - start }, (_, i) => start + i);

export const framesOf = (sightings: Sighting[]) => sightings.map(({ frame }) => frame);

/** Checks that each picture has a readable number and the right colours, and came after the one before. */
export function expectCleanAndInOrder(sightings: Sighting[]): void {
  expect(sightings.filter((sighting) => sighting.frame === null || patchError(sighting) > 30)).toEqual([]);
  expect(sightings.filter(({ frame }, i) => i > 0 && frame! <= sightings[i - 1].frame!)).toEqual([]);
}
