// What the page does around a player, on virtual time: it is busy, scrolls the player away, or leaves it idle.
import { describe, expect, test } from 'vitest';
import { TestStore, timeOf } from '../mse/samples.js';
import { range, startPlayback } from './support/playback.js';

const arc = (segments: number) => new TestStore().put('arc/360p', range(1, segments + 1));

test.each([0, 1, 2])(
  'a page that is blocked half of the time has every frame painted on time, phase %i',
  async (phase) => {
    const { element, seen, wait, until, block, dropped } = startPlayback(arc(4), 256);
    element.play();
    await until(() => seen.frames.length > 5 + phase);
    while (!element.ended) await block(0.2).then(() => wait(0.2));
    expect(seen.painted.map(({ frame }) => frame)).toEqual(range(0, 256));
    expect(Math.max(...seen.painted.map(({ lag }) => Math.abs(lag)))).toBeLessThan(timeOf(1));
    expect([dropped(), element.getVideoPlaybackQuality().totalVideoFrames]).toEqual([0, 256]);
  },
);

test('a blocked page that paints for itself gets no pile of old pictures, and the clock runs on', async () => {
  const { element, surface, seen, wait, until, block } = startPlayback(arc(2), 128);
  surface.keepCurrent();
  element.play();
  await until(() => seen.frames.length > 10);
  const [count, time] = [seen.frames.length, element.currentTime];
  await block(2);
  await wait(0.05);
  expect(seen.frames.length - count).toBeLessThan(7);
  expect(element.currentTime).toBeCloseTo(time + 2.05);
  expect(Math.abs(seen.lags.at(-1)!)).toBeLessThan(timeOf(1));
});

describe('out of view', () => {
  test('nothing is decoded, the clock runs, and the picture catches up on the return', async () => {
    const { element, decoder, seen, wait, until, setInView, dropped } = startPlayback(arc(4), 256);
    element.play();
    await until(() => seen.frames.length === 10);
    setInView(false);
    await wait(0.1);
    const [decoded, time] = [decoder.totals.decodedPictures, element.currentTime];
    await wait(3);
    expect([decoder.totals.decodedPictures, decoder.openFrames]).toEqual([decoded, 0]);
    setInView(true);
    await wait(1);
    expect(element.currentTime).toBeCloseTo(time + 4);
    expect([Math.abs(seen.lags.at(-1)!) < timeOf(1), seen.frames.at(-1)! > 120, dropped()]).toEqual([true, true, 0]);
  });

  test('the first picture and those of paused seeks still come, for a script that makes thumbnails', async () => {
    const { seek, seen, wait, setInView, decoder } = startPlayback(arc(2), 128);
    setInView(false);
    await wait(1);
    expect([await seek(70), await seek(3), seen.frames]).toEqual([70, 3, [0, 70, 3]]);
    await wait(1);
    expect(decoder.openFrames).toBe(0);
  });

  test('a script that reads the pictures gets them all', async () => {
    const { surface, setInView, playToEnd } = startPlayback(arc(1), 64);
    surface.keepCurrent();
    setInView(false);
    expect(await playToEnd()).toEqual(range(0, 64));
  });

  test('playback ends as it would in view', async () => {
    const { setInView, playToEnd, seen } = startPlayback(arc(1), 64);
    setInView(false);
    await playToEnd();
    expect(seen.fired.slice(-2)).toEqual(['pause', 'ended']);
  });
});

describe('an idle player', () => {
  test('gives back its frames, and then plays on from the same picture without showing it twice', async () => {
    const { seek, wait, decoder, playToEnd } = startPlayback(arc(2), 128);
    await wait(1);
    await seek(50);
    await wait(5);
    expect(decoder.openFrames).toBeGreaterThan(5);
    await wait(15);
    expect(decoder.openFrames).toBe(0);
    expect(await playToEnd()).toEqual([0, ...range(50, 128)]);
  });

  test('among others keeps no frames until it is used, and does not delay one that is', async () => {
    const feed = range(0, 20).map(() => startPlayback(arc(1), 64, 10));
    const last = feed.at(-1)!;
    last.element.play();
    await last.until(() => last.seen.frames.length);
    expect(feed.filter(({ seen }) => seen.frames.length).length).toBeLessThan(4);
    await last.wait(2);
    expect(feed.slice(0, -1).map(({ seen, decoder }) => [seen.frames, decoder.openFrames])).toEqual(
      Array(19).fill([[0], 0]),
    );
  });
});
