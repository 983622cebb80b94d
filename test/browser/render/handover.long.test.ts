// Large pictures are painted by a worker, until the page needs them.
import { expect, test } from 'vitest';
import { expectOnScreen, PATIENCE, SCRIPT, until } from '../players/watching.js';
import { readScreen } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';

const suite = browserSuite();

/** Plays 720p, and waits until ten pictures in a row have been shown with none painted by the page. */
async function playInWorker() {
  const page = await suite.open(`<vvc-video id="video" src="/media/arc/720p.m3u8" muted></vvc-video>${SCRIPT}`);
  await page.setViewportSize({ width: 1280, height: 720 });
  await page.evaluate(`{
    window.output = VvcPlayer.outputOf(video);
    window.inWorker = 0;
    const { putImageData } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.putImageData = function (...args) {
      inWorker = -1;
      putImageData.apply(this, args);
    };
    output.frames$.subscribe(({ time }) => ((window.latest = Math.round(time * 30)), inWorker++));
    video.playbackRate = 0.5;
    video.play();
  }`);
  await until(page, 'inWorker >= 10');
  return page;
}

test('the screen moves on while the page paints nothing, and a pause leaves the last frame on it', async () => {
  const page = await playInWorker();
  const latest = await page.evaluate<number>('latest');
  await expect.poll(async () => (await readScreen(page, '#video')).frame, PATIENCE).toBeGreaterThan(latest + 5);
  await page.evaluate('video.pause()');
  await expect
    .poll(async () => (await readScreen(page, '#video')).frame! - (await page.evaluate<number>('latest')), PATIENCE)
    .toBe(0);
  expect(await page.evaluate(`video.shadowRoot.querySelectorAll('canvas').length`)).toBe(1);
  await page.evaluate('video.currentTime = 100.5 / 30');
  await expectOnScreen(page, 100);
});

test('while a worker paints, pictures are shown without animation frames on the page', async () => {
  const page = await playInWorker();
  await page.evaluate(`{
    const request = requestAnimationFrame;
    window.requestAnimationFrame = (callback) => ((inWorker = 0), request(callback));
    inWorker = 0;
  }`);
  await until(page, 'inWorker >= 3');
  await page.evaluate('output.canvas');
  const latest = await page.evaluate<number>('latest');
  await expect.poll(async () => (await readScreen(page, '#video')).frame, PATIENCE).toBeGreaterThan(latest + 15);
});

test('the canvas has each frame as it is announced, from the first time that the page asks for it', async () => {
  const page = await playInWorker();
  const pairs = await page.evaluate<number[][]>(`new Promise((resolve) => {
    const pairs = [];
    output.frames$.subscribe(() => pairs.push([readImage(output.canvas).frame, latest]) === 8 && resolve([...pairs]));
  })`);
  expect(pairs.map(([read]) => read)).toEqual(pairs.map(([, announced]) => announced));
  expect(await page.evaluate('output.canvas.isConnected')).toBe(true);
});

test('the page paints again if the worker stops answering', async () => {
  const page = await playInWorker();
  await page.workers().at(-1)!.evaluate('close()');
  await until(page, 'inWorker <= 0');
  const latest = await page.evaluate<number>('latest');
  await expect.poll(async () => (await readScreen(page, '#video')).frame, PATIENCE).toBeGreaterThan(latest + 5);
});
