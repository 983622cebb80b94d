import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { expectOnScreen, PATIENCE, until } from './players/watching.js';
import { readScreen } from './support/screen.js';
import { ROOT } from './support/server.js';
import { browserSuite } from './support/suite.js';

const suite = browserSuite();
let server: ChildProcess;
let home: string;

beforeAll(async () => {
  server = spawn(process.execPath, ['examples/server.mjs'], { cwd: ROOT, env: { ...process.env, PORT: '0' } });
  const [line] = await once(server.stdout!, 'data');
  home = /http:\/\/127\.0\.0\.1:\d+\//.exec(`${line}`)![0];
});
afterAll(() => void server.kill());

async function visit(path: string, width = 1000): Promise<Page> {
  const page = await suite.open('');
  await page.setViewportSize({ width, height: 900 });
  await page.goto(home + path);
  return page;
}

const frameOn = async (page: Page, selector: string) => (await readScreen(page, selector)).frame ?? -1;
const expectText = (page: Page, selector: string, text: RegExp) =>
  expect.poll(() => page.locator(selector).first().textContent(), PATIENCE).toMatch(text);

async function press(page: Page, selector: string, key = 'Enter') {
  await page.locator(selector).focus();
  await page.keyboard.press(key);
}

test('the server keeps to the examples', async () => {
  for (const path of [
    'package.json',
    '..%2fpackage.json',
    'dist/..%2fpackage.json',
    'node_modules/rxjs/package.json',
  ]) {
    expect((await fetch(home + path)).status, path).toBe(404);
  }
  expect((await fetch(`${home}%`)).status).toBe(400);
});

test.each(['', ...['hls', 'dash', 'shaka', 'videojs', 'element'].map((name) => `players/${name}.html`)])(
  '/%s plays',
  async (path) => {
    const page = await visit(path);
    await expect.poll(() => frameOn(page, 'video, vvc-video'), PATIENCE).toBeGreaterThan(10);
  },
);

test("Media Chrome's buttons drive the element", async () => {
  const page = await visit('players/media-chrome.html');
  await expect.poll(() => frameOn(page, 'vvc-video'), PATIENCE).toBeGreaterThan(10);
  await press(page, 'media-play-button');
  await until(page, `document.querySelector('vvc-video').paused`);
  await expectText(page, 'media-time-display slot', /0:17/);
  await press(page, 'media-fullscreen-button');
  await until(page, 'document.fullscreenElement');
  const [width, height] = await page.evaluate<number[]>('[innerWidth, innerHeight]');
  const picture = { x: 0, y: (height - (width * 9) / 16) / 2, width, height: (width * 9) / 16 };
  await expect.poll(async () => (await readScreen(page, picture)).frame ?? -1, PATIENCE).toBeGreaterThan(10);
});

test('React sets the source and hears the events', async () => {
  const page = await visit('players/react.html');
  await expectText(page, 'output', /gpac\.mp4 at [1-9]/);
  await page.click('text="ffmpeg.mkv"');
  await expectText(page, 'output', /ffmpeg\.mkv at 0\.[3-9]/);
  expect(await frameOn(page, 'vvc-video')).toBeGreaterThan(0);
});

test('the ARC demo loses frames on the ordinary ladder alone', async () => {
  const page = await visit('demos/arc.html');
  await press(page, '#cycle');
  await expectText(page, '#seamless .log li', /seamless, 0 frames lost/);
  await expectText(page, '#ordinary .log li', /restarted, [1-9]\d* frames lost/);
  await expectText(page, '#seamless [data-figure=lost]', /^0$/);
  expect(await frameOn(page, '#seamless video')).toBeGreaterThan(0);
});

test("the ARC demo's slider moves the level", async () => {
  const page = await visit('demos/arc.html');
  await page.evaluate(`document.querySelector('#ordinary').remove()`);
  await press(page, '#bandwidth', 'End');
  await expectText(page, '#seamless [data-figure=size]', /960|1280/);
  await press(page, '#bandwidth', 'Home');
  await expectText(page, '#seamless [data-figure=size]', /640/);
});

test('the layers demo switches layers, and recovers from a GDR', async () => {
  const page = await visit('demos/layers.html');
  // From picture 20, the GDR is 32 and its recovery takes 9.
  await expectText(page, '[data-figure=first]', /POC 41/);
  await expectText(page, '[data-figure=withheld]', /^9$/);
  expect(await frameOn(page, '#tune-in .screen')).toBeGreaterThanOrEqual(41);
  await press(page, 'text=Base layer');
  await expectText(page, '#layers [data-figure=size]', /320×180/);
  await press(page, 'text=Both layers');
  await expectText(page, '#layers [data-figure=size]', /640×360/);
});

test('the camera wall shows each camera with its delay, and one comes back when it is cut off', async () => {
  const page = await visit('demos/cameras.html');
  for (const card of [1, 2, 3, 4].map((place) => `.card:nth-child(${place})`)) {
    await expectText(page, `${card} [data-figure=delay]`, /^\d+ ms$/);
    await expect.poll(() => frameOn(page, `${card} vvc-video`), PATIENCE).toBeGreaterThan(0);
  }
  await press(page, '.card:first-child [name=cut]');
  await expectText(page, '[data-figure=state]', /Reconnecting/);
  await expectText(page, '[data-figure=state]', /Live/);
});

test('the inspector steps through a stream, and takes a file', async () => {
  const page = await visit('demos/inspector.html');
  await expectText(page, '[role=status]', /96 pictures$/);
  await page.locator('[type=range]').fill('23');
  await press(page, '#next');
  await expect.poll(() => frameOn(page, 'vvc-video'), PATIENCE).toBe(24);
  await expectText(page, '#picture', /order count24.*320×180.*scaled 2×2/s);

  await page.setInputFiles('[type=file]', `${ROOT}examples/media/files/ffmpeg.mkv`);
  await expectText(page, '[role=status]', /ffmpeg\.mkv: 256 pictures/);
  await page.evaluate(`document.querySelector('vvc-video').controls = false`);
  await expectOnScreen(page, 0, 'vvc-video');
  await page.setInputFiles('[type=file]', {
    name: '<b>.266',
    mimeType: 'text/html',
    buffer: Buffer.from('<html><body>'),
  });
  await expectText(page, '[role=status]', /HTML/);
});

test.each(['', 'demos/arc.html', 'demos/layers.html', 'demos/cameras.html', 'demos/inspector.html'])(
  '/%s fits a phone',
  async (path) => {
    const page = await visit(path, 360);
    await until(page, `document.querySelector('video, vvc-video').readyState >= 2`);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  },
);
