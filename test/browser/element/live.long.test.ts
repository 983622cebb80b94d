// Runs alone, since it measures the delay of a live stream.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { afterEach, describe, expect, test } from 'vitest';
import type { LiveFormat } from '../../containers/support/live-writers.js';
import { expectOnScreen, PATIENCE, until } from '../players/watching.js';
import { LiveSender, type Transport } from '../support/live-sender.js';
import { openViewer, takeViewings } from '../support/live-viewer.js';
import { ifFullMatrix } from '../support/matrix.js';
import { readScreen } from '../support/screen.js';
import { readServed } from '../support/server.js';
import { browserSuite, ENGINES } from '../support/suite.js';

/** Far above the usual delay, and far below what any trouble here would leave. In milliseconds. */
const NEAR_LIVE = 1200;

let sender: LiveSender;
afterEach(() => sender?.close());

/** Waits until the pictures on screen are those that are being sent, and checks that none was damaged on the way. */
async function expectLive(page: Page, least = 0): Promise<void> {
  const since = Date.now();
  const frames: (number | null)[] = [];
  let count = 0;
  const countLive = async () => {
    for (const { frame, at, delay } of await takeViewings(page, sender)) {
      frames.push(frame);
      count = at - delay! > since && delay! > least && delay! < least + NEAR_LIVE ? count + 1 : 0;
    }
    return count;
  };
  await expect.poll(countLive, { ...PATIENCE, interval: 200 }).toBeGreaterThan(15);
  expect(frames).not.toContain(null);
  expect((await readScreen(page, '#video')).frame).not.toBeNull();
  expect(await page.evaluate('[video.duration, video.error]')).toEqual([Infinity, null]);
}

const setHidden = (page: Page, value: boolean) =>
  page.evaluate((value) => {
    Object.defineProperty(document, 'hidden', { value, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  }, value);

describe.each(ENGINES)('a direct live stream in %s', (browser) => {
  const suite = browserSuite(browser);
  const watch = async (format: LiveFormat, transport: Transport, hasSound = false) => {
    sender = await LiveSender.start(format, { hasSound });
    const page = await openViewer(suite, { src: sender.url(transport) });
    await expectLive(page);
    return page;
  };

  const cases: [LiveFormat, Transport, boolean][] = [
    ['mpeg-ts', 'ws', false],
    ['flv', 'http', true],
    ...ifFullMatrix<[LiveFormat, Transport, boolean]>(['mp4', 'ws', true], ['annex-b', 'http', false]),
  ];
  test.each(browser === 'chromium' ? cases : cases.slice(1, 2))(
    '%s by %s is joined in mid-packet, and comes back after a cut, a restart of its clock and a while hidden',
    async (...stream) => {
      const page = await watch(...stream);
      expect(sender.requests).toHaveLength(1);
      sender.cut();
      await expectLive(page);
      expect(await page.evaluate('events')).toContain('damage load-failed');
      sender.restartClock();
      await expectLive(page);
      await setHidden(page, true);
      await sleep(1500);
      await setHidden(page, false);
      await expectLive(page);
      await until(page, 'stats.at(-1).delay > 0');
      expect(sender.requests).toHaveLength(2);
    },
  );

  if (browser !== 'chromium') return;

  test('the delay follows `latency`, and comes back after a stall and after a pause, in which the buffer is bounded', async () => {
    const page = await watch('flv', 'ws');
    await page.evaluate(`video.setAttribute('latency', 2)`);
    await expectLive(page, 1800);
    await page.evaluate(`video.removeAttribute('latency')`);
    await sender.stall(2000);
    await expectLive(page);
    await page.evaluate('video.pause()');
    await until(page, 'stats.at(-1).delay === undefined');
    const end = await page.evaluate('video.buffered.end(0)');
    await sleep(500);
    expect(await page.evaluate('video.buffered.end(0)')).toBe(end);
    await page.evaluate('void video.play()');
    await expectLive(page);
  });

  test('a sender that is away is tried again, and one is left when the element leaves the page', async () => {
    const page = await watch('mpeg-ts', 'http');
    sender.isAway = true;
    sender.end();
    await expect.poll(() => sender.requests.length, PATIENCE).toBeGreaterThan(3);
    sender.isAway = false;
    await expectLive(page);
    await page.evaluate('window.kept = video, video.remove()');
    await expect.poll(() => sender.viewerCount, PATIENCE).toBe(0);
    await page.evaluate('document.body.append(kept)');
    await expectLive(page);
  });

  test('a ReadableStream plays as srcObject', async () => {
    sender = await LiveSender.start('mpeg-ts');
    const page = await openViewer(suite, {});
    await page.evaluate(`fetch('${sender.url('http')}').then(({ body }) => void (video.srcObject = body))`);
    await expectLive(page);
    sender.end();
    await until(page, 'video.ended');
  });

  test('a socket that cannot be opened, and a stream of something else, are errors that name their cause', async () => {
    sender = await LiveSender.start('flv');
    sender.isAway = true;
    const page = await openViewer(suite, { src: sender.url('ws') });
    await until(page, '/connection failed/.test(video.error?.message)');
    await page.evaluate(`video.srcObject = new Blob(['<html><body>']).stream()`);
    await until(page, '/HTML/.test(video.error?.message)');
  });

  test.each([
    ['at once', Infinity],
    ['slowly', 30_000],
  ])('a file with no length that comes %s plays whole, and ends', async (_, bytesPerSecond) => {
    const body = await readServed('/media/raw/rpr.266');
    suite.server.on('/file', { body, ignoreRange: true, headers: { 'content-length': null }, bytesPerSecond });
    const page = await openViewer(suite, { src: '/file' });
    await until(page, 'video.ended');
    await expectOnScreen(page, 95);
    expect(await page.evaluate('[seen[0].frame, fired.includes("seeking"), video.duration]')).toEqual([
      0,
      false,
      expect.closeTo(3.2, 1),
    ]);
  });

  test('a long one has its duration at its end, and is read again for a replay', async () => {
    const body = Buffer.concat(Array(20).fill(await readServed('/media/raw/gdr.266')));
    suite.server.on('/file', { body, ignoreRange: true, headers: { 'content-length': null }, bytesPerSecond: 1e6 });
    const page = await openViewer(suite, { src: '/file' });
    await until(page, 'seen.length');
    await page.evaluate(`window.hurry = setInterval(() => {
      if (video.buffered.end(0) > video.currentTime + 2) video.currentTime = video.buffered.end(0) - 1;
    }, 300)`);
    await until(page, 'video.ended');
    await page.evaluate('clearInterval(hurry)');
    expect(await page.evaluate('[video.duration, video.buffered.start(0) > 1]')).toEqual([
      expect.closeTo(128, 1),
      true,
    ]);
    await page.evaluate('seen.length = 0, void video.play().catch(() => {})');
    await until(page, 'seen.length > 5 && video.currentTime < 6');
    expect(await page.evaluate('[seen[0].frame, video.duration]')).toEqual([0, expect.closeTo(128, 1)]);
  });
});
