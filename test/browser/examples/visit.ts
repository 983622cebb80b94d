import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { buildSync } from 'esbuild';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect } from 'vitest';
import { PATIENCE } from '../players/watching.js';
import { readScreen } from '../support/screen.js';
import { ROOT } from '../support/server.js';
import { browserSuite } from '../support/suite.js';

/** Gives each video that is in the page from the start the `sightings` of recorder.ts. */
const RECORDER = buildSync({
  stdin: {
    resolveDir: `${ROOT}test/browser/support`,
    contents: `import * as recorder from './recorder.ts';
      Object.assign(window, recorder);
      addEventListener('DOMContentLoaded', () => {
        for (const video of document.querySelectorAll('video')) video.sightings = recordFrames(video, VvcPlayer.outputOf(video));
      });`,
  },
  bundle: true,
  write: false,
}).outputFiles[0].text;

interface Visit {
  width?: number;
  height?: number;
  isRecorded?: boolean;
  /** Requests that fail. */
  blocked?: RegExp;
}

/** Runs the examples' server and a browser for the tests of a file. */
export function examplesSuite() {
  const suite = browserSuite();
  let server: ChildProcess;
  let home: string;
  beforeAll(async () => {
    server = spawn(process.execPath, ['examples/server.mjs'], { cwd: ROOT, env: { ...process.env, PORT: '0' } });
    const [line] = await once(server.stdout!, 'data');
    home = /http:\/\/127\.0\.0\.1:\d+\//.exec(`${line}`)![0];
  });
  afterAll(() => void server.kill());

  const urlOf = (path: string) => (path.startsWith('http:') ? path : home + path);
  async function visit(path: string, { width = 1280, height = 800, isRecorded, blocked }: Visit = {}): Promise<Page> {
    const page = await suite.open('');
    await page.setViewportSize({ width, height });
    if (isRecorded) await page.addInitScript(RECORDER);
    if (blocked) await page.route(blocked, (route) => route.abort());
    await page.goto(urlOf(path));
    return page;
  }
  return { urlOf, visit };
}

export const frameOn = async (page: Page, where: Parameters<typeof readScreen>[1]) =>
  (await readScreen(page, where)).frame ?? -1;

export const textOf = (page: Page, selector: string) => page.locator(selector).first().textContent();

export const expectText = (page: Page, selector: string, text: RegExp) =>
  expect.poll(() => textOf(page, selector), PATIENCE).toMatch(text);

export async function press(page: Page, selector: string, key = 'Enter'): Promise<void> {
  await page.locator(selector).focus();
  await page.keyboard.press(key);
}
