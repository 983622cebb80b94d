import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { run } from '../../support/command.js';
import { PATIENCE, until } from '../players/watching.js';
import { ifFullMatrix } from '../support/matrix.js';
import { ROOT } from '../support/server.js';
import { examplesSuite, expectText, frameOn, press } from './visit.js';

const { urlOf, visit } = examplesSuite();
const DEMOS = ['', ...['arc', 'layers', 'cameras', 'inspector'].map((name) => `demos/${name}.html`)];

test('the server keeps to the examples', async () => {
  for (const path of [
    'package.json',
    '..%2fpackage.json',
    'dist/..%2fpackage.json',
    'node_modules/rxjs/package.json',
  ]) {
    expect((await fetch(urlOf(path))).status, path).toBe(404);
  }
  expect((await fetch(urlOf('%'))).status).toBe(400);
});

test.each(['', ...['hls', 'dash', 'shaka', 'videojs', 'element'].map((name) => `players/${name}.html`)])(
  '/%s plays',
  async (path) => {
    const page = await visit(path, { height: 900 });
    await expect.poll(() => frameOn(page, 'video, vvc-video'), PATIENCE).toBeGreaterThan(10);
    expect(await page.locator('video[aria-label], vvc-video[aria-label]').count()).toBeGreaterThan(0);
  },
);

test.each(['hls', 'dash', 'shaka', 'element', 'media-chrome', 'react'])(
  '/players/%s.html says so when the decoder cannot be loaded',
  async (name) => {
    const page = await visit(`players/${name}.html`, { blocked: /\.wasm/ });
    await expectText(page, 'body > [role=alert]', /Could not load .*vvc-core\.wasm/);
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
  await expect.poll(() => frameOn(page, picture), PATIENCE).toBeGreaterThan(10);
});

test('React sets the source and hears the events', async () => {
  const page = await visit('players/react.html');
  await expectText(page, 'output', /gpac\.mp4 at [1-9]/);
  await page.click('text="ffmpeg.mkv"');
  await expectText(page, 'output', /ffmpeg\.mkv at 0\.[3-9]/);
  expect(await frameOn(page, 'vvc-video')).toBeGreaterThan(0);
});

test.each(DEMOS)('/%s fits a phone, names its videos, and says so when the decoder cannot be loaded', async (path) => {
  const page = await visit(path, { width: 390, height: 844, blocked: /\.wasm/ });
  const notices = () => page.locator('.screen [role=status]').allTextContents();
  await expect.poll(async () => (await notices()).length, PATIENCE).toBeGreaterThan(0);
  for (const screen of await page.locator('.screen').all()) {
    await screen.scrollIntoViewIfNeeded();
    await expect.poll(() => screen.textContent(), PATIENCE).toMatch(/Could not load .*vvc-core\.wasm/);
  }
  expect(await page.locator('.screen > :is(video, vvc-video):not([aria-label])').count()).toBe(0);

  const longest = { size: '1280×720', lost: '12345', switches: '1234', state: 'Reconnecting', delay: '12345 ms' };
  const overflowing = await page.evaluate((values: Record<string, string>) => {
    const figures = [...document.querySelectorAll<HTMLElement>('[data-figure]')];
    for (const figure of figures) figure.textContent = values[figure.dataset.figure!] ?? figure.textContent;
    return figures.filter((figure) => figure.scrollWidth > figure.clientWidth).map(({ dataset }) => dataset.figure);
  }, longest);
  expect(overflowing).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390);
});

test.each<[string, Record<string, string>]>([
  ['inspector', { '#sample': 'raw/gdr.266', '#colouring': 'QP', '[type=url]': 'x' }],
  ...ifFullMatrix<[string, Record<string, string>]>(
    ['layers', { '[name=stream]': 'open-gop.266', '[type=range]': '50' }],
    ['arc', { '#bandwidth': '800' }],
    ['cameras', { '[type=range]': '2' }],
  ),
])('after Back, the controls of the %s page start afresh, as what plays does', async (name, changes) => {
  const page = await visit(`demos/${name}.html`);
  const values = () => Promise.all(Object.keys(changes).map((selector) => page.inputValue(selector)));
  const atStart = await values();
  for (const [selector, value] of Object.entries(changes)) {
    const isSelect = await page.locator(selector).evaluate((control) => control.tagName === 'SELECT');
    await (isSelect ? page.selectOption(selector, value) : page.fill(selector, value));
  }
  expect(await values()).toEqual(Object.values(changes));
  await page.goto(urlOf('icon.svg'));
  await page.goBack();
  expect(await values()).toEqual(atStart);
});

/** Serves a folder under a path, as a static host would, and notes the requests that it cannot answer. */
async function host(folder: string, prefix: string) {
  const types: Record<string, string> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };
  const missing: string[] = [];
  const server = createServer(({ url = '' }, response) => {
    try {
      const path = url.startsWith(prefix) ? url.slice(prefix.length).split('?')[0] : '?';
      const body = readFileSync(join(folder, path));
      response
        .writeHead(200, {
          'content-type': types[extname(path)] ?? 'application/octet-stream',
          'content-length': body.length,
        })
        .end(body);
    } catch {
      missing.push(url);
      response.writeHead(404).end();
    }
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { base: `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix}`, missing };
}

test('the static site works under a path, with cameras that are made in the page', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'vvc-site-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  expect(await run(process.execPath, ['examples/site.mjs', folder], { cwd: ROOT })).toMatchObject({ status: 0 });
  const { base, missing } = await host(folder, '/some/path/');

  const page = await visit(`${base}demos/cameras.html`);
  await expectText(page, '.wall h2', /in the page/);
  await expectText(page, '[data-figure=state]', /Live/);
  await press(page, '.card:first-child [name=cut]');
  await expectText(page, '[data-figure=state]', /Reconnecting/);
  await expectText(page, '[data-figure=state]', /Live/);
  await expect.poll(() => frameOn(page, 'vvc-video'), PATIENCE).toBeGreaterThan(0);

  await page.goto(`${base}demos/inspector.html`);
  await expectText(page, '#block', /QP \d+/);
  const players = ['hls', 'dash', 'shaka', 'videojs', 'element', 'media-chrome', 'react'];
  const others = ['index', 'demos/layers', ...players.map((name) => `players/${name}`)];
  for (const path of ['demos/arc', ...ifFullMatrix(...others)]) {
    await page.goto(`${base}${path}.html`);
    await page.waitForSelector('video, vvc-video');
    await expect.poll(() => frameOn(page, 'video, vvc-video'), { ...PATIENCE, message: path }).toBeGreaterThan(0);
  }
  expect(missing).toEqual(['/some/path/camera/0']);
});
