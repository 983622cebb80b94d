import { describe, expect, test } from 'vitest';
import { openElement } from '../element/open-element.js';
import { browserSuite } from '../support/suite.js';
import { expectOnScreen, expectToPlayOn, SCRIPT, seekToFrame, until } from './watching.js';

const suite = browserSuite();
const HLS = `/node_modules/${process.env.HLS_PACKAGE ?? 'hls.js-oldest'}/dist/hls.min.js`;

describe('the oldest hls.js in the peer range', () => {
  async function open(source: string) {
    const page = await suite.open(
      `<video id="video" width="640" height="360"></video><script src="${HLS}"></script>${SCRIPT}`,
    );
    await page.evaluate(`{
      const hls = (window.hls = new Hls({ maxBufferLength: 2, maxMaxBufferLength: 2, startLevel: 0 }));
      VvcPlayer.attachHls(hls);
      hls.loadSource('${source}');
      hls.attachMedia(video);
    }`);
    return page;
  }

  test.each([
    ['/media/arc/master.m3u8', 390, 0],
    ['/media/gdr/master.m3u8', 163, 0],
    ['/media/closed-ts/master.m3u8', 200, 0],
    ['/test/real-world/time/moved-cra/master.m3u8', 200, 5],
  ])('starts %s at its first frame, seeks exactly to %i, and plays on', async (source, frame, delay) => {
    const page = await open(source);
    await expectOnScreen(page, 0);
    await seekToFrame(page, frame + delay);
    await expectOnScreen(page, frame);
    await page.evaluate('video.playbackRate = 0.5');
    await expectToPlayOn(page, frame, 10);
  });

  test('keeps the sound of MPEG-TS in step', async () => {
    const page = await open('/media/closed-ts/master.m3u8');
    await expectOnScreen(page, 0);
    await page.evaluate(`{
      const output = VvcPlayer.outputOf(video);
      output.setLayers({ maxTemporalId: 6 });
      window.offsets = recordBeeps(video, recordFrames(video, output), output);
      void video.play();
    }`);
    await until(page, 'offsets.length >= 5');
    // The median, since a busy machine can make any one frame late.
    expect(Math.abs(await page.evaluate<number>('offsets.slice(0, 5).sort((a, b) => a - b)[2]'))).toBeLessThan(0.06);
  });

  test("serves the element as the page's own copy", async () => {
    const page = await openElement(suite, 'width="640"', `<script src="${HLS}"></script>`);
    await page.evaluate(`void (video.src = '/media/plain/master.m3u8')`);
    await expectOnScreen(page, 0);
    expect(suite.server.requests.map(({ path }) => path)).not.toContain('/dist/vvc-hls.js');
  });
});
