// Runs alone, since it counts frames and listens to sound.
import { describe, expect, test } from 'vitest';
import { expectOnScreen, expectToPlayOn, PATIENCE, seekToFrame, until } from '../players/watching.js';
import { readScreen } from '../support/screen.js';
import { browserSuite, ENGINES } from '../support/suite.js';
import { patchError } from '../support/test-card.js';
import { openElement } from './open-element.js';

const FILES = ['gpac.mp4', 'gpac-vvi1.mp4', 'ffmpeg.mp4', 'gpac.ts', 'ffmpeg.ts', 'ffmpeg.mkv'].map(
  (name) => `files/${name}`,
);
/** The two MP4 files of GPAC differ only in where the parameter sets are. */
const TIMINGS = FILES.filter((name) => !name.includes('vvi1'));
const RAW = ['open-gop', 'gdr', 'rpr', 'switch', 'two-layers'].map((name) => `raw/${name}.266`);
const LADDERS = ['arc', 'plain', 'closed-ts', 'muxed', 'gdr', 'layers', 'rpr'].map((name) => `${name}/master.m3u8`);
const SOURCES = { chromium: [...FILES, ...RAW, ...LADDERS], firefox: ['files/ffmpeg.mkv', 'plain/master.m3u8'] };

describe.each(ENGINES)('<vvc-video> in %s', (browser) => {
  const suite = browserSuite(browser);

  test.each(SOURCES[browser])('shows the first frame of %s, seeks exactly and plays on', async (source) => {
    const page = await openElement(suite, `src="/media/${source}" width="640" framerate="30" muted`);
    await expectOnScreen(page, 0);
    // A RASL picture in the open-GOP streams, and one of a recovery in the GDR stream.
    await seekToFrame(page, 69);
    await expectOnScreen(page, 69);
    await page.evaluate('video.playbackRate = 0.5');
    await expectToPlayOn(page, 69, 10);
  });

  test.each(browser === 'chromium' ? TIMINGS : [])('the beep of %s falls within 45 ms of its frame', async (file) => {
    const page = await openElement(suite, `src="/media/${file}"`);
    await expectOnScreen(page, 0);
    await page.evaluate(`{
      const output = VvcPlayer.outputOf(video);
      output.setLayers({ maxTemporalId: 6 });
      window.offsets = recordBeeps(video.nativeEl, recordFrames(video, output), output);
      video.play();
    }`);
    await until(page, 'offsets.length >= 3');
    // The median, since a busy machine can make any one frame late.
    const offsets = await page.evaluate<number[]>('offsets.slice(0, 3).sort((a, b) => a - b)');
    expect(Math.abs(offsets[1]), `${offsets}`).toBeLessThan(0.045);
  });

  // render/colour.test.ts has the colours in the other engines.
  if (browser !== 'chromium') return;

  const open = (clip: string) => openElement(suite, `src="/media/colour/${clip}.266"`);

  test.each(['bt601-full-8bit', 'anamorphic', 'cropped'])('shows the true colours of %s', async (clip) => {
    const page = await open(clip);
    await expectOnScreen(page, 0);
    expect(patchError(await readScreen(page, '#video'))).toBeLessThanOrEqual(12);
    const [box, picture] = await page.evaluate<number[][]>(
      '[[video.offsetWidth, video.offsetHeight], [video.videoWidth, video.videoHeight]]',
    );
    expect(box).toEqual(picture);
    if (clip === 'anamorphic') expect(box[0] / box[1]).toBeCloseTo(16 / 9, 2);
  });

  test.each(['pq', 'hlg'])('keeps grey neutral and the hues of %s', async (clip) => {
    const page = await open(clip);
    await expect.poll(async () => (await readScreen(page, '#video')).frame, PATIENCE).toBe(0);
    const { patches } = await readScreen(page, '#video');
    expect(Math.max(...patches[3]) - Math.min(...patches[3])).toBeLessThanOrEqual(12);
    patches.slice(0, 3).forEach((patch, primary) => {
      const others = patch.filter((_, component) => component !== primary);
      expect(patch[primary]).toBeGreaterThan(Math.max(...others) + 100);
    });
  });
});
