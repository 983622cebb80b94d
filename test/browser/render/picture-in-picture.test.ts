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

/** An iPhone, as far as WebKit's source tells. The global `inPlayer` is the element that its own player shows. */
const PHONE = `<script>
  delete Element.prototype.requestFullscreen;
  const fire = (video, type) => setTimeout(() => video.dispatchEvent(new Event(type)));
  Object.assign(HTMLVideoElement.prototype, {
    webkitEnterFullscreen() { fire((window.inPlayer = this), 'webkitbeginfullscreen') },
    webkitExitFullscreen() { if (window.inPlayer === this) fire(this, 'webkitendfullscreen'), (inPlayer = null) },
  });
</script>`;

test('on a phone it plays in the page, and its full-screen player gets the picture', async () => {
  const page = await suite.open(`${PHONE}<vvc-video id="video" src="/media/files/ffmpeg.mp4"></vvc-video>${SCRIPT}`);
  await expectOnScreen(page, 0);
  expect(await page.evaluate('video.nativeEl.playsInline')).toBe(true);
  const [byScript, byButton] = ['video.nativeEl', 'HTMLVideoElement.prototype'];
  for (const [frame, owner] of [byScript, byButton].entries()) {
    await seekToFrame(page, frame + 10);
    await page.evaluate(`${owner}.webkitEnterFullscreen.call(video.nativeEl)`);
    await expect.poll(() => page.evaluate('window.inPlayer && readImage(inPlayer).frame'), PATIENCE).toBe(frame + 10);
    await until(page, 'inPlayer !== video.nativeEl && video.nativeEl.webkitDisplayingFullscreen');
    await page.evaluate('inPlayer.webkitExitFullscreen()');
    await until(page, '!video.nativeEl.webkitDisplayingFullscreen');
  }
});
