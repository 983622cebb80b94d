// The engines beside Chromium, by what is on screen.
// Runs alone, since it has WebKitGTK play in real time.
import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { openElement } from './element/open-element.js';
import { ARC, expectCleanAndInOrder, FIXTURES, openPlayer, playEveryFrame, timeOf } from './hls/open-player.js';
import { expectPicture, NEWEST, openWith, untilLoaded } from './players/players.js';
import { expectOnScreen, SCRIPT, seekToFrame, until } from './players/watching.js';
import { readServed } from './support/server.js';
import { browserSuite } from './support/suite.js';

/** How many frames an engine draws depends on the machine, so this asks only that they be clean and in order. */
async function expectToPlayPast(page: Page, frame: number): Promise<void> {
  await page.evaluate('window.sightings = recordFrames(video, VvcPlayer.outputOf(video)), void video.play()');
  await until(page, `sightings.length > 2 && sightings.at(-1).frame > ${frame}`);
  expectCleanAndInOrder(await page.evaluate('video.pause(), sightings'));
}

/** WebDriver's scripts do not count as a gesture, and these tests play sound. */
const WITH_SOUND = ['--autoplay-policy=allow'];

describe('in webkit, by its own autoplay policy', () => {
  const suite = browserSuite('webkit');

  test.each([
    ['muted', 'playing'],
    ['', 'NotAllowedError'],
  ])('<vvc-video %s> answers play() as a <video> does', async (muted, outcome) => {
    const tone = await Promise.all(['init.mp4', '0.m4s'].map((name) => readServed(`${FIXTURES}/tone-${name}`)));
    suite.server.on('/tone.mp4', { body: Buffer.concat(tone) });
    const page = await suite.open(`<video id="twin" src="/tone.mp4" ${muted} width="160"></video>
      <vvc-video id="video" src="/media/files/gpac.mp4" ${muted} width="320"></vvc-video>${SCRIPT}`);
    const outcomeOf = (id: string) => page.evaluate(`${id}.play().then(() => 'playing', ({ name }) => name)`);
    await until(page, 'twin.readyState && video.readyState');
    expect([await outcomeOf('twin'), await outcomeOf('video')]).toEqual([outcome, outcome]);
  });
});

describe('in webkit', () => {
  const suite = browserSuite('webkit', WITH_SOUND);

  test.each(['files/gpac.mp4', 'files/ffmpeg.mkv', 'raw/open-gop.266', 'closed-ts/master.m3u8'])(
    '<vvc-video> plays %s, seeks exactly, and ends',
    async (source) => {
      const page = await openElement(suite, 'width="640" framerate="30"');
      await page.evaluate(`video.src = '/media/${source}', void video.play().then(() => (window.hasStarted = true))`);
      await until(page, 'window.hasStarted && video.currentTime > 0.3');
      await page.evaluate('video.pause()');
      await seekToFrame(page, 69);
      await expectOnScreen(page, 69);
      await expectToPlayPast(page, 80);
      // WebKitGTK can lose a seek that plays on to the end before it is done: see docs/browsers.md.
      await page.evaluate('void (video.currentTime = video.duration - 0.5)');
      await until(page, '!video.seeking');
      await page.evaluate('void video.play()');
      await until(page, `events.includes('ended')`);
    },
  );

  test('the clock waits for a decoder that is slow to load', async () => {
    suite.server.on('/dist/vvc-core.wasm', { delayMs: 1500 });
    const page = await openElement(suite, 'width="640"');
    await page.evaluate(`window.sightings = recordFrames(video, VvcPlayer.outputOf(video));
      video.src = '/media/files/gpac.mp4';
      void video.play()`);
    await until(page, 'sightings.length');
    expect(await page.evaluate('sightings[0].currentTime')).toBeLessThan(0.75);
  });

  test('the canvas is kept off the GPU, where it could crash the page', async () => {
    const page = await openElement(suite, 'width="640" src="/media/files/gpac.mp4"');
    await expectOnScreen(page, 0);
    const settings = await page.evaluate(`VvcPlayer.outputOf(video).canvas.getContext('2d').getContextAttributes()`);
    expect(settings).toMatchObject({ willReadFrequently: true });
  });

  test('a switch of rendition is clean, and a seek shows its frame by the time of `seeked`', async () => {
    const page = await openPlayer(suite, ARC, { level: 0 });
    await page.evaluate(() => void (t.hls.nextLevel = 1));
    const sightings = await playEveryFrame(page, 3);
    expectCleanAndInOrder(sightings);
    expect(sightings.map(({ height }) => height)).toEqual(sightings.map(({ frame }) => (frame! < 64 ? 360 : 540)));
    expect(sightings.at(-1)!.height).toBe(540);
    for (const frame of [300, 64, 0]) {
      expect(await page.evaluate((time) => t.seek(time), timeOf(frame))).toBe(frame);
      await expectOnScreen(page, frame, 'video');
    }
  });
});

describe.each([
  ['firefox', Object.entries(NEWEST)],
  // video.js does not start there, with H.264 either.
  ['webkit', Object.entries(NEWEST).filter(([name]) => name !== 'video.js')],
] as const)('players in %s', (browser, players) => {
  const suite = browserSuite(browser, browser === 'webkit' ? WITH_SOUND : []);

  test.each(players)('%s plays a ladder, and seeks exactly to a RASL picture', async (_, player) => {
    const page = await openWith(suite, player, `arc/master.${player.formats[0]}`);
    await untilLoaded(page);
    await expectPicture(page, 0);
    await expectToPlayPast(page, 10);
    await seekToFrame(page, 390);
    await expectPicture(page, 390);
  });
});
