// Runs alone, since it listens to sound.
import { describe, expect, test } from 'vitest';
import { expectOnScreen, seekToFrame, until } from '../players/watching.js';
import { browserSuite, ENGINES } from '../support/suite.js';
import { expectToHear, openListening, playTo, SOUND, warningsOf } from './hearing.js';
import { expectToCrossHole, expectToneAndPicture, expectToPlayWithoutSound } from './real-world.js';
import { useNullSoundDevice } from './sound-device.js';

/** What a browser does with these differs: its MSE or WebCodecs may take them. The last stands for all that we decode. */
const BY_ENGINE = ['mp3.mp4', 'latm.ts', 'opus.ts', 'flac.mkv', 'eac3-5.1.mkv'];
/** The same formats from other containers, and those that reach every browser as FLAC. */
const IN_ANY_ENGINE = [
  ...['mp3.ts', 'mp3-hls/master.m3u8', 'mp2.ts', 'ac3.ts', 'vorbis.mkv', 'pcm.mov', 'ac3-then-aac.mp4'],
  '../extras/enhanced.flv',
];

useNullSoundDevice();

describe.each(ENGINES)('in %s', (browser) => {
  const suite = browserSuite(browser);

  const inChromium = <T>(...cases: T[]) => (browser === 'chromium' ? cases : []);

  test.each([...BY_ENGINE, ...inChromium(...IN_ANY_ENGINE)])('%s has its tone and picture', (name) =>
    expectToneAndPicture(suite, `${SOUND}/${name}`),
  );

  test('hole.ts plays across its hole', () => expectToCrossHole(suite, `${SOUND}/hole.ts`));

  test.each<[string, number?]>([
    ['starts-late.mkv', 38],
    ...inChromium<[string, number?]>(['ends-early.mp4', 0], ['empty-track.mkv', undefined]),
  ])('%s plays where it has no sound', (name, toneAt) => expectToPlayWithoutSound(suite, name, toneAt));

  test.runIf(browser === 'chromium')('dts.mkv has its picture, and a warning that names the format', async () => {
    const page = await openListening(suite, `${SOUND}/dts.mkv`);
    await playTo(page, 0.5);
    await seekToFrame(page, 70);
    await expectOnScreen(page, 70);
    expect(await warningsOf(page)).toEqual([expect.stringMatching(/^unplayable-track.*DTS/)]);
  });

  test('default-second.mkv starts on its default track, and switches to the one that is enabled', async () => {
    const page = await openListening(suite, `${SOUND}/default-second.mkv`);
    const tracks = () => page.evaluate('[...video.audioTracks].map(({ language, enabled }) => [language, enabled])');
    await expectToHear(page, 440, 0);
    expect(await tracks()).toEqual([
      [expect.stringMatching(/^(de|ger)/), false],
      [expect.stringMatching(/^en/), true],
    ]);
    await page.evaluate('video.audioTracks[0].enabled = true');
    await expectToHear(page, 1500, 1.5);
    expect(await tracks()).toMatchObject([{ 1: true }, { 1: false }]);
    await seekToFrame(page, 200);
    await expectOnScreen(page, 200);
    await expectToHear(page, 1500, 6.7);
    await page.evaluate('video.removeAttribute("src")');
    await until(page, 'video.audioTracks.length === 0');
  });
});
