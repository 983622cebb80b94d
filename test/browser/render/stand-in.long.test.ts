// In steady play the player worker paints, until the page needs them.
import { expect, test } from 'vitest';
import { compositedDuring } from '../../bench/twins/screencast.js';
import { expectOnScreen, PATIENCE, SCRIPT, until } from '../players/watching.js';
import { readScreen } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import { workerNamed } from '../support/workers.js';

const suite = browserSuite();

/** Plays, and waits until ten pictures in a row have been shown with none painted by the page. */
async function playInWorker() {
  const page = await suite.open(`<vvc-video id="video" src="/media/arc/360p.m3u8" muted></vvc-video>${SCRIPT}`);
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

test('the screen moves on while the page is blocked', async () => {
  const page = await playInWorker();
  const latest = await page.evaluate<number>('latest');
  const block = 'for (const end = performance.now() + 2000; performance.now() < end; );';
  const composited = await compositedDuring(page, () => page.evaluate(block));
  const frames = new Set(
    composited.map(({ frame }) => frame).filter((frame) => frame > latest + 15 && frame < latest + 45),
  );
  expect(frames.size).toBeGreaterThan(5);
});

test('a player that is scrolled away decodes nothing, and has the right picture on its return', async () => {
  const page = await playInWorker();
  await page.evaluate(`{
    document.body.style.height = '5000px';
    window.periods = [];
    output.stats$.subscribe(({ decodedFrames, queueDepth }) => periods.push([decodedFrames, queueDepth]));
    scrollTo(0, 2000);
  }`);
  await until(page, 'periods.length >= 4');
  const { periods, latest } = await page.evaluate<{ periods: number[][]; latest: number }>('({ periods, latest })');
  expect(periods.slice(2, 4)).toEqual([
    [periods[2][0], 0],
    [periods[2][0], 0],
  ]);
  const due = await page.evaluate<number>('video.pause(), scrollTo(0, 0), Math.floor(video.currentTime * 30 + 0.03)');
  expect(due).toBeGreaterThan(latest + 15);
  await expectOnScreen(page, due);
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

test('a player worker that fails ends playback with an error, and the next source gets another', async () => {
  const page = await playInWorker();
  await page.evaluate(`output.events$.subscribe(({ error }) => (window.code ??= error?.code))`);
  await (await workerNamed(page, 'vvc-player')).evaluate(`setTimeout(() => reportError(new Error('A fault')))`);
  await until(page, `window.code === 'decoder-crashed' && video.error`);
  await page.evaluate(`video.src = '/media/files/ffmpeg.mp4'`);
  await expectOnScreen(page, 0);
});

test('with the sub-layers fixed, a page that was blocked before its first look at the canvas gets every frame', async () => {
  const page = await suite.open(`<vvc-video id="video" src="/media/files/ffmpeg.mp4" muted></vvc-video>${SCRIPT}`);
  await expectOnScreen(page, 0);
  await page.evaluate(`{
    const output = VvcPlayer.outputOf(video);
    window.told = [];
    output.setLayers({ maxTemporalId: 6 });
    output.frames$.subscribe(({ time }) => {
      if (time > 0.3 && time < 0.35) for (const end = performance.now() + 400; performance.now() < end; );
      window.told.push(time > 0.4 ? readImage(output.canvas).frame : Math.round(time * 30));
    });
    video.play();
  }`);
  await until(page, 'told.length >= 40');
  expect(await page.evaluate('told.slice(0, 40)')).toEqual(Array.from({ length: 40 }, (_, i) => i + 1));
});
