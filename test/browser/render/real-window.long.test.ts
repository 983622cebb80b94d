// The picture-in-picture window itself, which a headless browser does not draw.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { expectOnScreen, PATIENCE, SCRIPT, seekToFrame } from '../players/watching.js';
import { findBrowser, launch } from '../support/browsers.js';
import { TestServer } from '../support/server.js';
import { readTestCard } from '../support/test-card.js';
import { XScreen } from '../support/x-screen.js';

const BLACK = 0xff000000;
const SCREEN = { width: 1600, height: 900 };
/** The browser's window is in the left half, and the floating one opens at the lower right. */
const RIGHT_HALF = { x: 900, y: 0, width: 700, height: 900 };

/** The frame in the only window of an area, which has a black desktop around it. */
function frameInWindow(screen: XScreen): number | null {
  const area = screen.read(RIGHT_HALF);
  const pixels = new Uint32Array(Uint8Array.from(area.data).buffer);
  // The picture's last row has no black in it.
  const end = pixels.findLastIndex((pixel) => pixel !== BLACK) + 1;
  const start = pixels.lastIndexOf(BLACK, end - 1) + 1;
  const [width, height] = [end - start, Math.round(((end - start) * 9) / 16)];
  if (width < 100) return null;
  const corner = { x: RIGHT_HALF.x + (start % area.width), y: Math.floor(start / area.width) + 1 - height };
  const window = screen.read({ ...corner, width, height });
  // The window shades its top, where the frame's number is, for the sake of its title.
  return readTestCard(
    window.data.map((value) => (value > 25 ? 255 : 0)),
    width,
    height,
  ).frame;
}

test("Chromium's floating window shows the picture, paused and after a change of source", async () => {
  // Xvfb comes with WebKit.
  findBrowser('webkit');
  const folder = mkdtempSync(join(tmpdir(), 'vvc-screen-'));
  const [screen, server] = await Promise.all([XScreen.start(folder, SCREEN.width, SCREEN.height), TestServer.start()]);
  const browser = await launch('chromium', ['--window-position=0,0'], screen.display);
  onTestFinished(async () => {
    await browser.close();
    await Promise.all([screen.stop(), server.close()]);
    rmSync(folder, { recursive: true });
  });
  server.on('/page.html', { body: `<vvc-video id="video" src="/media/files/ffmpeg.mp4" muted></vvc-video>${SCRIPT}` });
  const page = await browser.newPage({ viewport: { width: 700, height: 400 } });
  await page.goto(server.url('/page.html'));
  await expectOnScreen(page, 0);
  await page.evaluate('video.requestPictureInPicture()');
  await seekToFrame(page, 45);
  await expect.poll(() => frameInWindow(screen), PATIENCE).toBe(45);
  await page.evaluate(`video.src = '/media/plain/360p.m3u8#t=3.02'`);
  await expect.poll(() => frameInWindow(screen), PATIENCE).toBe(90);
});
