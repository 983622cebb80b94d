import type { Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { readScreen, type Rectangle, screenshot } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import { readTestCard } from '../support/test-card.js';
import { openStage, openSurface } from './stage.js';

const suite = browserSuite();
const POLL = { timeout: 15_000 };
const CONTROLS = '<video controls width="640"></video>';

async function whitePixels(page: Page, where: Rectangle): Promise<number> {
  const { data } = await screenshot(page, where);
  return data.filter((_, i) => i % 4 === 0 && Math.min(data[i], data[i + 1], data[i + 2]) > 220).length;
}

test('native controls are drawn over the picture, and work', async () => {
  const page = await openSurface(suite, CONTROLS);
  await page.mouse.move(300, 200);
  await page.mouse.click(24, 336);
  await page.waitForFunction('video.paused');
  await expect.poll(() => whitePixels(page, { x: 10, y: 322, width: 28, height: 28 }), POLL).toBeGreaterThan(20);
  expect((await readScreen(page)).frame).toBe(5);
});

test('the native full-screen button fills the screen with the picture, under the controls', async () => {
  const page = await openSurface(
    suite,
    `<div style="transform:translate(0);overflow:hidden;width:640px">${CONTROLS}</div>
    <div style="position:fixed;inset:400px 0 0;background:red;z-index:99"></div>`,
  );
  await page.evaluate('video.pause()');
  await page.mouse.click(568, 336);
  await page.waitForFunction('document.fullscreenElement === video');
  const picture = { x: 0, y: 75, width: 800, height: 450 };
  await expect.poll(async () => (await readScreen(page, picture)).frame, POLL).toBe(5);
  const belowPicture = { x: 0, y: 530, width: 800, height: 70 };
  expect([...(await screenshot(page, belowPicture)).data.subarray(1600, 1603)]).toEqual([0, 0, 0]);
  await expect.poll(() => whitePixels(page, belowPicture), POLL).toBeGreaterThan(50);

  await page.evaluate('document.exitFullscreen()');
  await expect.poll(async () => (await readScreen(page)).frame, POLL).toBe(5);
});

test('a poster shows until playback or a seek begins, unless it is broken', async () => {
  const body =
    '<svg xmlns="http://www.w3.org/2000/svg" width="16" height="9"><path d="M0 0h16v9H0" fill="#0ff"/></svg>';
  suite.server.on('/poster.svg', { body, headers: { 'content-type': 'image/svg+xml' } });
  const page = await openStage(suite, '<video poster="/poster.svg" width="320"></video>');
  await page.evaluate('present(createSurface(video), makeFrame())');
  await expect.poll(async () => (await readScreen(page)).patches[0], POLL).toEqual([0, 255, 255]);
  await page.evaluate(`video.poster = '/missing.png'`);
  await expect.poll(async () => (await readScreen(page)).frame, POLL).toBe(5);
  await page.evaluate(`video.poster = '/poster.svg'`);
  await expect.poll(async () => (await readScreen(page)).frame, POLL).toBe(null);
  await page.evaluate(`playNatively(video, 'placeholder')`);
  await expect.poll(async () => (await readScreen(page)).frame, POLL).toBe(5);
});

test('a dense screen gets every sample of the picture', async () => {
  const page = await openSurface(suite, '<video style="width:160px"></video>');
  const session = await page.context().newCDPSession(page);
  await session.send('Emulation.setDeviceMetricsOverride', {
    width: 160,
    height: 90,
    deviceScaleFactor: 2,
    mobile: false,
  });
  await page.evaluate('present(surface, makeFrame({}, (_, x) => Array(3).fill(Math.floor(x * 320) % 2 ? 255 : 0)))');
  const { data } = PNG.sync.read(Buffer.from((await session.send('Page.captureScreenshot')).data, 'base64'));
  expect([0, 1, 2, 3].map((x) => Math.round(data[4 * (90 * 320 + 100 + x)] / 16))).toEqual([0, 16, 0, 16]);
});

test('a picture is drawn at its size on screen while playing, and at full size when paused', async () => {
  const page = await openSurface(suite, '<video style="width:160px;padding:10px"></video>');
  const canvasSize = () => page.evaluate('[surface.canvas.width, surface.canvas.height]');
  expect(await canvasSize()).toEqual([160, 90]);
  await page.evaluate(`video.style.scale = 1.5`);
  await expect.poll(canvasSize, POLL).toEqual([240, 135]);
  await page.evaluate('video.pause()');
  await expect.poll(canvasSize, POLL).toEqual([320, 180]);
});

test('picture-in-picture shows the picture, and belongs to the element as far as the page can tell', async () => {
  const page = await openSurface(suite, '<video></video>');
  await page.evaluate(`{
    window.events = [];
    for (const type of ['enter', 'leave']) video.addEventListener(type + 'pictureinpicture', () => events.push(type));
    const { get } = Object.getOwnPropertyDescriptor(Document.prototype, 'pictureInPictureElement');
    window.floating = () => get.call(document);
    video.requestPictureInPicture();
  }`);
  await page.waitForFunction('floating() && floating() !== video && document.pictureInPictureElement === video');
  const floatingFrame = async () => {
    const pixels = await page.evaluate<number[]>(`present(surface, makeFrame({ number: 77 })).then(() => {
      const context = new OffscreenCanvas(64, 54).getContext('2d');
      context.drawImage(floating(), 0, 0, 64, 54);
      return [...context.getImageData(0, 0, 64, 54).data];
    })`);
    return readTestCard(pixels, 64, 54).frame;
  };
  await expect.poll(floatingFrame, POLL).toBe(77);
  await page.evaluate('floating().pause()');
  await page.waitForFunction('video.paused');
  await page.evaluate('floating().play()');
  await page.waitForFunction('!video.paused');
  await page.evaluate('document.exitPictureInPicture()');
  await page.waitForFunction('document.pictureInPictureElement === null');
  expect(await page.evaluate('events')).toEqual(['enter', 'leave']);
});
