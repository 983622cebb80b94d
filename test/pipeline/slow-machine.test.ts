// The whole pipeline on virtual time, with a decoder that takes longer than the 33 ms of a frame.
import { describe, expect, test } from 'vitest';
import { TestStore, timeOf } from '../mse/samples.js';
import { range, startPlayback } from './support/playback.js';

/** A programme of `frames` frames, over and over. */
function repeated(rendition: string, segments: number[], frames: number, times: number): TestStore {
  const store = new TestStore();
  for (const i of range(0, times)) store.put(rendition, segments, { timestampOffset: timeOf(i * frames) });
  return store;
}
const hierarchical = (times: number) => repeated('arc/360p', range(1, 9), 512, times);
const lowDelay = (times: number) => repeated('gdr/video', range(0, 6), 192, times);
const gapsOf = (frames: number[]) => frames.slice(1).map((frame, i) => frame - frames[i]);

test('a machine that just keeps up loses nothing', async () => {
  const { playToEnd, wait, eventsOf } = startPlayback(hierarchical(1), 512, 30);
  await wait(2);
  expect(await playToEnd()).toEqual(range(0, 512));
  expect(eventsOf('warning')).toEqual([]);
});

test.each([
  [35, 0.88],
  [42, 0.72],
  [55, 0.52],
])('at %i ms a picture, single ones go, and at least %f of them stay', async (milliseconds, share) => {
  const { element, seen, wait, eventsOf, dropped } = startPlayback(hierarchical(2), 1024, milliseconds);
  element.play();
  await wait(8);
  const [start, count] = [element.currentTime, seen.frames.length];
  await wait(20);
  const frames = seen.frames.slice(count);
  expect(element.currentTime - start).toBeGreaterThan(19.6);
  expect(frames.length / 600).toBeGreaterThan(share);
  expect(Math.max(...gapsOf(frames))).toBe(2);
  expect(seen.frames.length + dropped()).toBeGreaterThanOrEqual(seen.frames.at(-1)! + 1);
  expect(eventsOf('warning')).toMatchObject([{ code: 'ignored-feature' }, { code: 'omitted-pictures' }]);
});

test('a machine that is a little too slow loses detail and no picture, but not while paused', async () => {
  const { element, machine, decoder, seen, wait, until, eventsOf } = startPlayback(hierarchical(3), 1536, 35);
  machine.millisecondsOfDetail = 7;
  await wait(2);
  element.play();
  await wait(20);
  expect(seen.frames).toEqual(range(0, seen.frames.length));
  expect(eventsOf('warning')).toMatchObject([{ code: 'ignored-feature', message: expect.stringContaining('detail') }]);

  const isInexact = () => decoder.inexact.has(Math.round(1e6 * timeOf(seen.frames.at(-1)!)));
  await until(isInexact);
  element.pause();
  const [shown, painted] = [[...seen.frames], seen.prepared];
  await wait(4);
  expect([isInexact(), seen.frames, seen.prepared > painted]).toEqual([false, shown, true]);

  machine.millisecondsPerPicture = 15;
  element.play();
  await wait(8);
  decoder.inexact.clear();
  await wait(2);
  expect([decoder.inexact.size, seen.frames]).toEqual([0, range(0, seen.frames.length)]);
});

test('every picture comes back when the machine has room again', async () => {
  const { element, machine, seen, wait } = startPlayback(hierarchical(1), 512, 55);
  element.play();
  await wait(8);
  machine.millisecondsPerPicture = 10;
  await wait(6);
  expect(gapsOf(seen.frames.slice(-60))).toEqual(Array(59).fill(1));
});

test('film grain goes before any picture does, and comes back', async () => {
  const { element, machine, decoder, seen, wait, eventsOf } = startPlayback(hierarchical(1), 512, 26);
  machine.millisecondsOfGrain = 14;
  await wait(2);
  expect(decoder.addsGrain).toBe(true);
  element.play();
  await wait(8);
  expect([decoder.addsGrain, seen.frames]).toEqual([false, range(0, seen.frames.length)]);
  expect(eventsOf('warning')).toMatchObject([{ code: 'ignored-feature' }]);
  machine.millisecondsPerPicture = 5;
  await wait(4);
  expect(decoder.addsGrain).toBe(true);
});

test('a paused picture is exact though it had been left out', async () => {
  const { element, seen, wait, until } = startPlayback(hierarchical(1), 512, 62);
  element.play();
  await wait(6);
  const due = () => Math.floor((element.currentTime + 0.001) * 30);
  await until(() => due() % 2 === 0 && due() === seen.frames.at(-1)! + 1 && (element.currentTime * 30) % 1 > 0.7);
  element.pause();
  await wait(6);
  expect(seen.frames.at(-1)).toBe(due());
});

test('a low-delay stream skips to random-access points, and its clock keeps real time', async () => {
  const { element, seen, wait, eventsOf, outlet } = startPlayback(lowDelay(6), 6 * 192, 45);
  element.play();
  await wait(8);
  const [start, count] = [element.currentTime, seen.frames.length];
  await wait(20);
  expect(element.currentTime - start).toBeGreaterThan(19.5);
  expect(seen.frames.length - count).toBeGreaterThan(200);
  expect(Math.min(...gapsOf(seen.frames))).toBe(1);
  expect(seen.lags.filter((lag) => Math.abs(lag) > 0.1)).toEqual([]);
  expect(eventsOf('warning')).toMatchObject([{ code: 'omitted-pictures', message: expect.stringContaining('skips') }]);
  expect(outlet.speedCap$.value).toBeLessThan(Infinity);
});

describe('with the sub-layers fixed', () => {
  test.each([
    ['a hierarchical stream', () => new TestStore().put('arc/360p', [1, 2]), 128, 200, 1],
    ['a low-delay stream', () => lowDelay(1), 192, 90, 1],
    ['two layers', () => new TestStore().put('layers/video', [1]), 64, 90, 1],
    ['more pictures than refreshes', () => new TestStore().put('arc/360p', [1, 2]), 128, 1, 8],
    ['pictures that are shorter than a hold takes', () => new TestStore().put('arc/360p', [1, 2]), 128, 40, 16],
  ])('%s shows every picture before `ended`', async (_, store, frames, milliseconds, rate) => {
    const { element, outlet, playToEnd, dropped, eventsOf, seen } = startPlayback(store(), frames, milliseconds);
    outlet.output.setLayers({ maxTemporalId: 6 });
    element.playbackRate = rate;
    expect(await playToEnd()).toEqual(range(0, frames));
    expect([dropped(), eventsOf('warning'), eventsOf('layers').length]).toEqual([0, [], 1]);
    expect(seen.fired.slice(-2)).toEqual(['pause', 'ended']);
  });
});
