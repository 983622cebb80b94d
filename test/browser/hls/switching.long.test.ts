// Runs alone, since it checks when frames are shown.
import { describe, expect, test } from 'vitest';
import { IS_FULL_MATRIX } from '../support/matrix.js';
import { browserSuite } from '../support/suite.js';
import { FRAME_RATE } from '../support/test-card.js';
import { ARC, expectCleanAndInOrder, framesOf, openPlayer, playEveryFrame, range, SLOW_RATE } from './open-player.js';
import { ARC_PLAYLISTS, serveRepeated } from './playlists.js';

const PLAIN = '/media/plain/master.m3u8';
/** hls.js then loads one segment at a time, when the one before it has nearly been played. */
const SHORT_BUFFER = { maxBufferLength: 1.5, maxMaxBufferLength: 1.5 };

const suite = browserSuite();

/** The values with each run of equal ones as one. */
const runsOf = <T>(values: T[]) => values.filter((value, i) => value !== values[i - 1]);

describe('a ladder that was encoded for switching', () => {
  // Six are every pair of levels, both ways.
  const count = IS_FULL_MATRIX ? 20 : 6;

  test(`${count} switches lose no frame, and never reset the decoder`, { timeout: 300_000 }, async () => {
    await serveRepeated(suite.server, ARC_PLAYLISTS, 3);
    const page = await openPlayer(suite, ARC, { level: 0, config: SHORT_BUFFER, attributes: '' });
    await page.evaluate(() => {
      // `currentLevel` empties the buffer under the pipeline.
      const order = [1, 2, 0, 2, 1, 0];
      let done = 0;
      const next = () => (t.hls[done % 2 ? 'currentLevel' : 'loadLevel'] = order[done++ % order.length]);
      next();
      t.output.frames$.subscribe(({ time }: any) => Math.round(time * 30) % 64 === 6 && time > 1 && next());
      const seen: number[][] = ((window as any).seen = []);
      t.video.addEventListener('resize', () =>
        seen.push([t.video.videoWidth, t.video.videoHeight, t.video.offsetWidth, t.video.offsetHeight]),
      );
    });
    const sightings = await playEveryFrame(page, ((count + 2) * 64 + 8) / FRAME_RATE, SLOW_RATE);
    expect(framesOf(sightings)).toEqual(sightings.map((_, i) => i % 512));
    expect(sightings.filter(({ currentTime }, i) => Math.floor(currentTime * FRAME_RATE) - i > 1)).toEqual([]);

    const heights = runsOf(sightings.map(({ height }) => height));
    const { switches, points, sizes, seen } = await page.evaluate(() => ({
      switches: t.eventsOf('switch'),
      points: t.eventsOf('random-access').filter(({ nalType }) => nalType === 'CRA'),
      sizes: t.eventsOf('size').map(({ height }) => height),
      seen: (window as any).seen as number[][],
    }));
    expect(switches.length).toBeGreaterThanOrEqual(count);
    expect(switches.filter(({ seamless, framesLost }) => !seamless || framesLost)).toEqual([]);
    expect(points.filter(({ reason }) => reason !== 'continues-sequence')).toEqual([]);
    expect(sizes).toEqual(heights);
    expect(seen).toEqual(heights.slice(1).map((height) => [(height * 16) / 9, height, 640, 360]));
  });

  test('`nextLevel` replaces what is buffered without losing a frame', async () => {
    const page = await openPlayer(suite, ARC, { level: 1 });
    await page.evaluate(async () => {
      await t.until(() => t.video.buffered.end(0) > 17);
      t.hls.nextLevel = 0;
    });
    const sightings = await playEveryFrame(page, 4.6);
    expect(framesOf(sightings)).toEqual(range(0, sightings.length));
    expect(runsOf(sightings.map(({ height }) => height))).toEqual([540, 360]);
  });

  test('hls.js moves up by itself without losing a frame', async () => {
    const page = await openPlayer(suite, ARC, { config: { startLevel: 0 } });
    const sightings = await playEveryFrame(page, 4.6);
    expect(framesOf(sightings)).toEqual(range(0, sightings.length));
    expect([sightings[0].height, sightings.at(-1)!.height]).toEqual([360, 720]);
  });

  test('a paused picture moves to the new level', async () => {
    const page = await openPlayer(suite, ARC, { level: 0 });
    const shown = await page.evaluate(async () => {
      await t.seek(140.5 / 30);
      t.hls.currentLevel = 2;
      await t.until(() => t.video.videoHeight === 720);
      return t.lastFrame();
    });
    expect(shown).toBe(140);
  });
});

describe('an ordinary ladder', () => {
  test('the last picture holds over the RASL span, and the clock runs on', async () => {
    const page = await openPlayer(suite, PLAIN, { level: 0, config: SHORT_BUFFER });
    await page.evaluate(() => void (t.hls.loadLevel = 1));
    const sightings = await playEveryFrame(page, 3.6, SLOW_RATE);
    expectCleanAndInOrder(sightings);
    expect(framesOf(sightings)).toEqual([...range(0, 64), ...range(95, sightings.length + 31)]);
    expect(Math.floor(sightings[64].currentTime * FRAME_RATE) - 95).toBeLessThanOrEqual(1);
    expect(sightings[64].currentTime).toBeGreaterThan(94.9 / FRAME_RATE);
    const { switches, point, dropped, fired } = await page.evaluate(() => ({
      switches: t.eventsOf('switch'),
      point: t.eventsOf('random-access')[1],
      dropped: t.video.getVideoPlaybackQuality().droppedVideoFrames,
      fired: t.fired,
    }));
    expect(switches).toMatchObject([{ seamless: false, framesLost: 31 }]);
    expect(point).toMatchObject({ nalType: 'CRA', noOutputBeforeRecovery: true, cause: 'switch' });
    expect(dropped).toBe(31);
    expect(fired).not.toContain('seeking');
  });

  test('the old rendition covers the RASL span when it was buffered', async () => {
    const page = await openPlayer(suite, PLAIN, { level: 0 });
    await page.evaluate(async () => {
      await t.until(() => t.video.buffered.end(0) > 8);
      t.hls.nextLevel = 1;
    });
    const sightings = await playEveryFrame(page, 3.6);
    expect(framesOf(sightings)).toEqual(range(0, sightings.length));
    expect([sightings[94].height, sightings[95].height]).toEqual([180, 360]);
    expect(await page.evaluate(() => t.eventsOf('switch'))).toMatchObject([{ seamless: false, framesLost: 0 }]);
  });
});

test('size changes inside a stream lose no frame', async () => {
  const page = await openPlayer(suite, '/media/rpr/master.m3u8', { attributes: '' });
  const sightings = await playEveryFrame(page);
  expect(framesOf(sightings)).toEqual(range(0, 96));
  expect(
    await page.evaluate(() => t.eventsOf('size').map(({ time, width }) => [Math.round(time * 30), width])),
  ).toEqual([
    [0, 640],
    [24, 320],
    [48, 640],
    [72, 320],
  ]);
  expect(await page.evaluate(() => [t.video.videoWidth, t.video.offsetWidth])).toEqual([320, 640]);
});
