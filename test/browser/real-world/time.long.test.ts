import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { openGop, realWorld, upTo } from '../../containers/support/demux.js';
import { plainMp4, videoTrack } from '../../containers/support/plain-mp4.js';
import { openElement } from '../element/open-element.js';
import { expectOnScreen, seekToFrame, until } from '../players/watching.js';
import { browserSuite, ENGINES } from '../support/suite.js';

const FOLDER = '/test/real-world/time';

/** Plays to the end with the clock held for every picture. Gives the frames that were drawn. */
async function playThrough(page: Page): Promise<number[]> {
  await page.evaluate('window.sightings = recordFrames(video, VvcPlayer.outputOf(video)), video.playbackRate = 3');
  await page.evaluate('void video.play()');
  await until(page, 'video.ended');
  return page.evaluate('sightings.map(({ frame }) => frame)');
}

describe.each(ENGINES)('files with faulty times in %s', (browser) => {
  const suite = browserSuite(browser);

  async function open(url: string): Promise<Page> {
    const page = await openElement(suite, 'width="640" height="360"');
    await page.evaluate(`{
      const output = VvcPlayer.outputOf(video);
      output.setLayers({ maxTemporalId: 6 });
      window.warnings = [];
      output.events$.subscribe(({ type, code }) => type === 'warning' && warnings.push(code));
      video.addEventListener('loadedmetadata', () => (window.firstDuration = video.duration));
      void (video.src = '${url}');
    }`);
    return page;
  }

  test('HLS segments whose clock starts again, with no discontinuity tag, play on', async () => {
    const segment = (index: number) => `#EXTINF:2.1333,\n/media/closed-ts/180p-${index}.ts\n`;
    suite.server.on('/joined.m3u8', {
      body: `#EXTM3U\n#EXT-X-TARGETDURATION:3\n${[2, 0].map(segment).join('')}#EXT-X-ENDLIST\n`,
    });
    const page = await open('/joined.m3u8');
    await expectOnScreen(page, 128);
    expect((await playThrough(page)).filter((frame) => frame !== 128)).toEqual([...upTo(63, 129), ...upTo(64)]);
    expect(await page.evaluate('warnings')).toContain('clock-jump');
  });

  test('an edit list is followed, into leading pictures and through an empty edit', async () => {
    const edits: [number, number][] = [
      [1, 4.5],
      [0.5, -1],
      [1, 0.5],
      [0.5, 7],
    ];
    suite.server.on('/edited.mp4', { body: plainMp4([{ ...videoTrack(openGop), edits }]) });
    const page = await open('/edited.mp4');
    await expectOnScreen(page, 135);
    expect(await page.evaluate('firstDuration')).toBeCloseTo(3, 2);
    for (const [at, frame] of [
      [80, 215],
      [40, 164],
      [50, 20],
      [0, 135],
    ]) {
      await seekToFrame(page, at);
      await expectOnScreen(page, frame);
    }
    const frames = (await playThrough(page)).filter((frame) => frame !== 135);
    expect(frames).toEqual([...upTo(29, 136), ...upTo(30, 15), ...upTo(15, 210)]);
  });

  // These times are mended before a browser sees them.
  if (browser !== 'chromium') return;

  test.each([
    ['no-offsets.mp4', 256, ['mended-times']],
    ['clock-restart.ts', 192, ['clock-jump', 'mended-times']],
    ['private-stream-type.m2ts', 256, []],
  ])('%s shows its %i frames in order, and seeks exactly', async (name, count, warnings) => {
    const page = await open(`${FOLDER}/${name}`);
    await expectOnScreen(page, 0);
    expect(await page.evaluate('firstDuration')).toBeCloseTo(count / 30, 2);
    for (const frame of [170, 70, 0]) {
      await seekToFrame(page, frame);
      await expectOnScreen(page, frame);
    }
    expect((await playThrough(page)).filter(Boolean)).toEqual(upTo(count - 1, 1));
    expect(await page.evaluate('warnings.sort()')).toEqual(warnings);
  });

  test('segments whose CRA pictures were moved show every frame in order, and seek exactly', async () => {
    const page = await open(`${FOLDER}/moved-cra/master.m3u8`);
    await expectOnScreen(page, 0);
    for (const frame of [70, 95, 200, 1]) {
      await seekToFrame(page, frame);
      await expectOnScreen(page, frame);
    }
    expect((await playThrough(page)).filter((frame) => frame > 1)).toEqual(upTo(254, 2));
    expect(await page.evaluate('warnings')).toContain('mended-times');
  });

  test('playback rides out failed requests', async () => {
    suite.server.on('/film.mp4', { body: realWorld('time/no-offsets.mp4') });
    suite.server.on('/film.mp4', { status: 503, times: 2 });
    await expectOnScreen(await open('/film.mp4'), 0);
  });
});
