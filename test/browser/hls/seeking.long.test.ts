// Runs alone, since it counts the frames that are shown.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readScreen } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import { FRAME_RATE, patchError } from '../support/test-card.js';
import {
  ARC,
  expectCleanAndInOrder,
  framesOf,
  openPage,
  openPlayer,
  playEveryFrame,
  range,
  timeOf,
} from './open-player.js';

const ONE_SEGMENT = { maxBufferLength: 0.5, maxMaxBufferLength: 0.5 };

const suite = browserSuite();
const requested = (name: string) => suite.server.requests.filter(({ path }) => path.endsWith(name));

test.each([
  ['a RASL span', ARC, 330, '360p-5.m4s'],
  ['a RASL span of an ordinary ladder', '/media/plain/master.m3u8', 192, '180p-3.m4s'],
  ['the recovery of a GDR', '/media/gdr/master.m3u8', 131, 'video-3.m4s'],
])('a seek into %s that is not buffered loads the segment before, and is exact', async (_, url, frame, earlier) => {
  const page = await openPlayer(suite, url, { level: 0, config: ONE_SEGMENT });
  await page.evaluate(
    () => void (t.hls.config.xhrSetup = (xhr: XMLHttpRequest) => xhr.setRequestHeader('x-page', 'yes')),
  );
  expect(await page.evaluate((time) => t.seek(time), timeOf(frame))).toBe(frame);
  const screen = await readScreen(page);
  expect(screen.frame).toBe(frame);
  expect(patchError(screen)).toBeLessThanOrEqual(12);
  expect(requested(earlier)).toMatchObject([{ headers: { 'x-page': 'yes' } }]);
  // It is for reference only.
  const { ranges } = await page.evaluate(() => t.state());
  expect(ranges.at(-1)![0] * FRAME_RATE).toBeGreaterThan(frame - (frame % 32) - 0.5);

  const sightings = await playEveryFrame(page, timeOf(frame + 40));
  expect(framesOf(sightings).slice(1, 40)).toEqual(range(frame, frame + 39));
});

test('a seek past the leading pictures loads nothing more', async () => {
  const page = await openPlayer(suite, ARC, { level: 0, config: ONE_SEGMENT });
  expect(await page.evaluate((time) => t.seek(time), timeOf(360))).toBe(360);
  expect(requested('360p-5.m4s')).toEqual([]);
  const point = await page.evaluate(() => t.eventsOf('random-access').find(({ cause }) => cause === 'seek'));
  expect(point).toMatchObject({ nalType: 'CRA', noOutputBeforeRecovery: true, reason: 'first-in-layer' });
});

test.each([
  ['is missing', { status: 404 }],
  ['never comes', { delayMs: 100_000 }],
])('where the segment before %s, the first clean picture shows and playback goes on', async (_, rule) => {
  const page = await openPlayer(suite, ARC, { level: 0, config: ONE_SEGMENT });
  suite.server.on(/360p-5\.m4s/, rule);
  expect(await page.evaluate((time) => t.seek(time), timeOf(340))).toBe(351);
  const sightings = await playEveryFrame(page, timeOf(362));
  expect(framesOf(sightings).slice(1, 11)).toEqual(range(351, 361));
  expect(await page.evaluate(() => t.hlsErrors)).toEqual([]);
});

test('a seek in play to the last frames of a segment that is not buffered is exact', async () => {
  const page = await openPlayer(suite, ARC, { level: 0, config: ONE_SEGMENT });
  await page.evaluate(() => t.video.play());
  expect(await page.evaluate((time) => t.seek(time), timeOf(317))).toBe(317);
});

test('a start position in a RASL span is exact', async () => {
  const page = await openPage(suite);
  const frames = await page.evaluate(async (url) => {
    t.start(url, { startLevel: 0, startPosition: 200.5 / 30 });
    await t.until(() => t.fired.includes('seeked'));
    return t.sightings.map(({ frame }) => frame);
  }, ARC);
  expect(frames).toEqual([200]);
});

test('pictures that nothing refers to are skipped on the way to the target', async () => {
  const page = await openPlayer(suite, ARC, { level: 0 });
  const { fed, decoded } = await page.evaluate(async () => {
    const total = async () => (await t.sleep(1500), t.stats.at(-1).decodedFrames);
    await t.until(() => t.video.buffered.end(0) > 17);
    const before = await total();
    t.events.length = 0;
    await t.seek(286.5 / 30);
    const decoded = (await total()) - before;
    return { decoded, fed: t.eventsOf('picture').filter((picture) => picture.decoded).length };
  });
  expect(fed - decoded).toBeGreaterThanOrEqual(24);
});

test('a burst of seeks cancels the stale work, and shows only the last picture', async () => {
  const page = await openPlayer(suite, ARC, { level: 2 });
  const { frames, seeked, decoded } = await page.evaluate(async () => {
    await t.until(() => t.video.buffered.end(0) > 17);
    await t.sleep(1000);
    const before = t.stats.at(-1).decodedFrames;
    t.sightings.length = 0;
    for (let i = 0; i < 30; i++) {
      t.video.currentTime = (94.5 + 64 * (i % 7)) / 30;
      await t.sleep(1);
    }
    await t.seek(100.5 / 30);
    await t.sleep(1000);
    const seeked = t.fired.filter((type) => type === 'seeked').length;
    return { frames: t.sightings.map(({ frame }) => frame), seeked, decoded: t.stats.at(-1).decodedFrames - before };
  });
  expect({ frames, seeked }).toEqual({ frames: [100], seeked: 1 });
  expect(decoded).toBeLessThan(30 * 8);
});

test(
  '200 random seeks, switches, pauses and rate changes never show a wrong picture or stall',
  { timeout: 400_000 },
  async () => {
    const action = fc.oneof(
      { weight: 3, arbitrary: fc.record({ seek: fc.integer({ min: 0, max: 470 }), waits: fc.boolean() }) },
      {
        weight: 2,
        arbitrary: fc.record({ how: fc.constantFrom('currentLevel', 'nextLevel', 'loadLevel'), level: fc.nat(2) }),
      },
      { weight: 1, arbitrary: fc.record({ paused: fc.boolean() }) },
      { weight: 1, arbitrary: fc.record({ rate: fc.constantFrom(0.25, 0.5, 1, 1.5, 2) }) },
    );
    const script = fc.sample(fc.tuple(action, fc.nat(120)), { seed: 266, numRuns: 200, unbiased: true });
    const page = await openPlayer(suite, ARC, { level: 0, config: { maxBufferLength: 4, maxMaxBufferLength: 4 } });
    const { wrongSeeks, sightings, faults } = await page.evaluate(async (script: [any, number][]) => {
      const { video, hls } = t;
      const wrongSeeks = [];
      await video.play();
      for (const [action, rest] of script) {
        if ('level' in action) hls[action.how] = action.level;
        if ('rate' in action) video.playbackRate = action.rate;
        if (action.paused) video.pause();
        if (action.paused === false) video.play().catch(() => {});
        if (action.waits === false) video.currentTime = (action.seek + 0.5) / 30;
        if (action.waits) {
          const shown = await t.seek((action.seek + 0.5) / 30);
          if (shown !== action.seek) wrongSeeks.push([action.seek, shown]);
          const count = t.sightings.length;
          await t.until(() => video.paused || t.sightings.length > count + 1, 20);
        }
        await t.sleep(rest);
      }
      await t.seek(15.5);
      await video.play();
      await t.until(() => video.ended);
      return {
        wrongSeeks,
        sightings: t.sightings,
        faults: [...t.eventsOf('damage'), ...t.hlsErrors.filter((e) => e.fatal)],
      };
    }, script);
    expect({ wrongSeeks, faults }).toEqual({ wrongSeeks: [], faults: [] });
    for (const sighting of sightings) expectCleanAndInOrder([sighting]);
    expect(sightings.filter(({ frame, currentTime }) => Math.abs(timeOf(frame!) - currentTime) > 0.2)).toEqual([]);
  },
);
