import { expect, test } from 'vitest';
import { FIXTURES } from '../hls/open-player.js';
import { expectOnScreen, PATIENCE, SCRIPT, seekToFrame, until } from '../players/watching.js';
import { browserSuite } from '../support/suite.js';

const suite = browserSuite();

test('a window shows the picture, and stays open through changes of source and of codec', async () => {
  const page = await suite.open(`<vvc-video id="video" src="/media/files/ffmpeg.mp4" muted></vvc-video>${SCRIPT}`);
  await expectOnScreen(page, 0);
  await page.evaluate(`{
    window.events = [];
    for (const type of ['enter', 'leave']) video.addEventListener(type + 'pictureinpicture', () => events.push(type));
    const { get } = Object.getOwnPropertyDescriptor(Document.prototype, 'pictureInPictureElement');
    window.floating = () => get.call(document);
    video.requestPictureInPicture();
  }`);
  await until(page, 'floating() && floating() !== video && !floating().paused');
  const expectInWindow = (frame: number) =>
    expect.poll(() => page.evaluate('readImage(floating()).frame'), PATIENCE).toBe(frame);
  await seekToFrame(page, 40);
  await expectInWindow(40);

  await page.evaluate(`video.src = '/media/plain/360p.m3u8'`);
  await expectInWindow(0);
  await page.evaluate(`video.src = '${FIXTURES}/h264.m3u8'`);
  await until(page, 'floating() === video');
  expect(await page.evaluate('events')).toEqual(['enter']);
});

test('where a phone would play it in a player of its own, it plays in the page', async () => {
  const phone = `<script>delete Element.prototype.requestFullscreen; HTMLVideoElement.prototype.webkitEnterFullscreen = () => {}</script>`;
  const page = await suite.open(`${phone}<vvc-video id="video" src="/media/files/ffmpeg.mp4"></vvc-video>${SCRIPT}`);
  await expectOnScreen(page, 0);
  expect(await page.evaluate('video.nativeEl.playsInline')).toBe(true);
});
