// Real frames, drawn by the workers.
import { expect, test } from 'vitest';
import { expectOnScreen, SCRIPT, seekToFrame, until } from '../players/watching.js';
import { browserSuite, ISOLATED } from '../support/suite.js';
import { PRETEND_GPU } from './stage.js';

const suite = browserSuite();
const pageOf = (source: string) =>
  `<vvc-video id="video" style="width:320px" src="${source}" muted></vvc-video>${SCRIPT}`;

test.each([
  ['an ordinary page', {}],
  ['an isolated page', ISOLATED],
])('with a GPU, %s gets bitmaps at full size', async (_, headers) => {
  suite.server.on('/dist/vvc-worker.js', { transform: (script) => `${PRETEND_GPU};${script}` });
  const refusePixels = 'CanvasRenderingContext2D.prototype.putImageData = () => {}';
  const setUp = `<script>${PRETEND_GPU};${refusePixels}</script>`;
  const page = await suite.open(setUp + pageOf('/media/files/ffmpeg.mp4'), headers);
  await expectOnScreen(page, 0);
  await seekToFrame(page, 70);
  await expectOnScreen(page, 70);
  expect(await page.evaluate('VvcPlayer.outputOf(video).canvas.width')).toBe(640);
});

test('a playing picture has its size on screen, and a paused one all its samples', async () => {
  const page = await suite.open(pageOf('/media/files/ffmpeg.mp4'));
  await page.evaluate('video.play()');
  await until(page, 'VvcPlayer.outputOf(video).canvas.width === 320 && video.videoWidth === 640');
  await page.evaluate('video.pause()');
  await until(page, 'VvcPlayer.outputOf(video).canvas.width === 640');
});
