import { describe, expect, test } from 'vitest';
import { expectOnScreen, PATIENCE, SCRIPT, seekToFrame, until } from '../players/watching.js';
import { readScreen } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import { openElement } from './open-element.js';

const FILE = '/media/files/ffmpeg.mp4';

describe('<vvc-video> in a page', () => {
  const suite = browserSuite();

  test('its own CSS fits the picture, and its tracks show', async () => {
    suite.server.on('/words.vtt', { body: 'WEBVTT\n\n00:00.000 --> 00:09.000\nHello\n' });
    const style = 'style="width:320px;height:400px;object-fit:fill"';
    const page = await openElement(
      suite,
      `src="${FILE}" ${style}`,
      '<track default kind="subtitles" src="/words.vtt">',
    );
    await expect.poll(async () => (await readScreen(page, '#video')).frame, PATIENCE).toBe(0);
    await seekToFrame(page, 3);
    await until(page, `video.textTracks[0].activeCues?.[0]?.text === 'Hello'`);
  });

  test('several play at once on the workers of one', async () => {
    const page = await openElement(suite, `src="${FILE}" width="320"`);
    await expectOnScreen(page, 0);
    const workers = page.workers().length;
    await page.evaluate(`for (const time of [1, 2, 3]) {
    const other = Object.assign(video.cloneNode(), { id: 'at' + time });
    document.body.append(other);
    other.currentTime = time + 0.01;
  }`);
    for (const time of [1, 2, 3]) await expectOnScreen(page, 30 * time, `#at${time}`);
    expect(page.workers()).toHaveLength(workers);
    await page.evaluate('document.body.replaceChildren()');
    await expect.poll(() => page.workers().length, PATIENCE).toBe(0);
  });

  test('picture-in-picture is entered once and left once', async () => {
    const page = await openElement(suite, `src="${FILE}"`);
    await expectOnScreen(page, 0);
    await page.evaluate(`for (const type of ['enter', 'leave']) video.addEventListener(type + 'pictureinpicture', () => events.push(type));
    video.requestPictureInPicture()`);
    await until(page, `Object.getOwnPropertyDescriptor(document, 'pictureInPictureElement')?.value === video`);
    expect(await page.evaluate('events')).toEqual(['loadedmetadata', 'enter']);
    await page.evaluate('document.exitPictureInPicture()');
    await until(page, `events.join() === 'loadedmetadata,enter,leave'`);
  });
});

describe('autoplay', () => {
  const suite = browserSuite();

  test('only a muted element starts by itself, and the other shows its first frame', async () => {
    // Nothing may run in the page from outside until it has reported, as that would count as a gesture.
    const body = `<!doctype html><vvc-video id="loud" src="${FILE}" autoplay width="320"></vvc-video>
      <vvc-video id="quiet" src="${FILE}" autoplay muted width="320"></vvc-video>${SCRIPT}<script>
      quiet.addEventListener('timeupdate', () => {
        if (quiet.currentTime > 0.3 && loud.readyState === 4) console.log('paused:', loud.paused);
      })</script>`;
    const page = await suite.browser.newPage();
    try {
      suite.server.on('/autoplay.html', { body });
      const report = page.waitForEvent('console', (message) => message.text().startsWith('paused:'));
      await page.goto(suite.server.url('/autoplay.html'));
      expect((await report).text()).toBe('paused: true');
      await expectOnScreen(page, 0, '#loud');
    } finally {
      await page.close();
    }
  });
});
