// Runs alone, since it checks when frames are shown.
import { expect, test } from 'vitest';
import { readScreen } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import { framesOf, openPlayer, range, SLOW_RATE, timeOf } from './open-player.js';

const LAYERS = '/media/layers/master.m3u8';

const suite = browserSuite();

test('the highest layer shows by default, and a paused picture follows `setLayers`', async () => {
  const page = await openPlayer(suite, LAYERS);
  expect(await page.evaluate((time) => t.seek(time), timeOf(45))).toBe(45);
  expect(await page.evaluate(() => t.video.videoHeight)).toBe(360);
  await page.evaluate(async () => {
    t.output.setLayers({ outputLayerSet: 0 });
    await t.until(() => t.video.videoHeight === 180);
  });
  expect((await readScreen(page)).frame).toBe(45);
});

test('output moves up at the next IRAP of the upper layer, and down at once, with no frame lost', async () => {
  const page = await openPlayer(suite, LAYERS);
  const { sightings, layers, points } = await page.evaluate(async (rate) => {
    t.output.setLayers({ outputLayerSet: 0 });
    await t.until(() => t.video.videoHeight === 180);
    t.sightings.length = t.events.length = 0;
    t.output.frames$.subscribe(({ poc }: any) => {
      if (poc === 10) t.output.setLayers({ outputLayerSet: 1 });
      if (poc === 70) t.output.setLayers({ outputLayerSet: 0 });
    });
    t.video.playbackRate = rate;
    await t.video.play();
    await t.until(() => t.lastFrame()! >= 95);
    return { sightings: t.sightings, layers: t.eventsOf('layers'), points: t.eventsOf('random-access') };
  }, SLOW_RATE);
  expect(framesOf(sightings)).toEqual(range(1, sightings.length + 1));
  const upper = sightings.filter(({ height }) => height === 360);
  expect(upper[0].frame).toBe(32);
  // Frames that were decoded already still show.
  expect(upper.at(-1)!.frame).toBeLessThanOrEqual(70 + 12);
  expect(layers.map(({ layerId }) => layerId)).toEqual([1, 0]);
  expect(points[0]).toMatchObject({
    nalType: 'CRA',
    layerId: 1,
    noOutputBeforeRecovery: true,
    reason: 'first-in-layer',
  });
});

test('sub-layers go at once and come back, and leaving them out is no dropping', async () => {
  const page = await openPlayer(suite, '/media/plain/master.m3u8', { level: 0 });
  const { sightings, layers, dropped } = await page.evaluate(async (rate) => {
    t.output.setLayers({ maxTemporalId: 5 });
    t.output.frames$.subscribe(({ time }: any) => {
      if (Math.round(time * 30) === 11) t.output.setLayers({ maxTemporalId: 3 });
      if (Math.round(time * 30) === 43) t.output.setLayers({ maxTemporalId: 5 });
    });
    t.video.playbackRate = rate;
    await t.video.play();
    await t.until(() => t.lastFrame()! >= 90);
    const dropped = t.video.getVideoPlaybackQuality().droppedVideoFrames;
    return { sightings: t.sightings, layers: t.eventsOf('layers'), dropped };
  }, SLOW_RATE);
  const frames = framesOf(sightings);
  expect(frames.slice(0, 21)).toEqual([...range(0, 12), ...range(0, 9).map((i) => 15 + 4 * i)]);
  expect(frames.slice(frames.indexOf(64))).toEqual(range(64, frames.at(-1)! + 1));
  expect(layers.map(({ maxTemporalId }) => maxTemporalId)).toEqual([5, 3, 5]);
  expect(dropped).toBeLessThanOrEqual(3);
});

test('`setLayers` refuses what is no layer number', async () => {
  const page = await openPlayer(suite, LAYERS);
  await expect(page.evaluate(() => t.output.setLayers({ maxTemporalId: -1 }))).rejects.toThrow('maxTemporalId must be');
});
