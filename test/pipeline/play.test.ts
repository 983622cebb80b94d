// The whole pipeline on virtual time.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { VvcError } from '../../src/errors.js';
import { TestStore, timeOf } from '../mse/samples.js';
import { range, startPlayback } from './support/playback.js';

const arc = (segments: number) => new TestStore().put('arc/360p', range(1, segments + 1));

test('every frame shows once and on time, in bounded memory', async () => {
  const { playToEnd, seen, decoder, dropped } = startPlayback(arc(3), 192);
  expect(await playToEnd()).toEqual(range(0, 192));
  expect(Math.max(...seen.lags.map(Math.abs))).toBeLessThan(timeOf(1));
  expect(decoder.mostOpenFrames).toBeLessThanOrEqual(26);
  expect([dropped(), seen.prepared]).toEqual([0, 192]);
});

test('the clock and the events wait for the first picture, and fire once', async () => {
  const { element, seen, wait, until } = startPlayback(arc(1), 64, 100);
  element.play();
  await wait(0.09);
  expect([element.currentTime, element.readyState, element.playbackRate, seen.fired]).toEqual([0, 1, 1, []]);
  await until(() => seen.frames.length);
  expect(seen.fired).toEqual(['loadeddata', 'canplay']);
  await until(() => element.currentTime > 0);
  expect(seen.fired).toEqual(['loadeddata', 'canplay', 'playing']);
});

test('once the clock has started it runs on, though the pictures that open a GOP come slowly', async () => {
  const { element, wait, until, seen } = startPlayback(arc(2), 128, 28);
  element.play();
  await until(() => element.currentTime > 0);
  const start = element.currentTime;
  await wait(3);
  expect(element.currentTime - start).toBeCloseTo(3);
  expect(seen.frames.slice(0, 88)).toEqual(range(0, 88));
});

describe('a drag', () => {
  test.each([
    ['far and backwards', 500, -16, 7],
    ['near and backwards', 190, -2, 7],
    ['far and forwards', 5, 16, 7],
  ])('%s keeps showing pictures, and ends on the exact one', async (_, from, stride, least) => {
    const { element, seek, seen, wait } = startPlayback(arc(8), 512, 12);
    await seek(from);
    const [painted, announced] = [seen.painted.length, seen.frames.length];
    for (const step of range(1, 30)) {
      element.currentTime = timeOf(from + step * stride + 0.5);
      await wait(0.1);
    }
    const during = seen.painted.slice(painted);
    expect(during.length).toBeGreaterThanOrEqual(least);
    expect(during.filter(({ frame }, i) => (frame - during[i - 1]?.frame) * stride < 0)).toEqual([]);
    expect(during.filter(({ lag }) => Math.abs(lag) > 3)).toEqual([]);
    expect(await seek(from + 30 * stride)).toBe(from + 30 * stride);
    expect(seen.frames.slice(announced).filter((frame) => (frame - from) % stride)).toEqual([]);
  });
});

describe('a seek', () => {
  test('shows nothing but its target, and that before `seeked`', async () => {
    const { seek, seen, until, dropped } = startPlayback(arc(3), 192);
    await until(() => seen.frames.length);
    for (const frame of [70, 191, 64, 95, 3]) expect(await seek(frame)).toBe(frame);
    expect([seen.frames, dropped()]).toEqual([[0, 70, 191, 64, 95, 3], 0]);
    expect(seen.fired.filter((type) => type !== 'seeking').slice(2)).toEqual(Array(5).fill('seeked'));
  });

  test('by a step forward lets decoding run on, and by a step back does not', async () => {
    const { seek, wait, eventsOf } = startPlayback(arc(1), 64);
    const starts = () => eventsOf('random-access').length;
    await wait(1);
    await seek(40);
    await wait(1);
    const before = starts();
    expect([await seek(41), await seek(41), await seek(50), starts()]).toEqual([41, 41, 50, before]);
    expect([await seek(49), starts()]).toEqual([49, before + 1]);
  });

  test('into leading pictures without their references shows the first clean one, once', async () => {
    const { seek, playToEnd, wait } = startPlayback(new TestStore().put('arc/360p', [1, 3]), 192);
    await wait(1);
    expect(await seek(140)).toBe(159);
    expect(await playToEnd()).toEqual([0, ...range(159, 192)]);
  });
});

test('a group that is removed while on screen plays to its end, and the next rendition follows', async () => {
  const store = arc(2);
  const { element, seen, until, playToEnd, eventsOf } = startPlayback(store, 128);
  element.play();
  await until(() => seen.frames.length === 20);
  store.remove(0, Infinity);
  store.put('arc/720p', [1, 2]);
  expect(await playToEnd()).toEqual(range(0, 128));
  expect(eventsOf('size')).toMatchObject([{ height: 360 }, { height: 720, time: expect.closeTo(timeOf(64)) }]);
});

test('an append that cuts into pictures already decoded takes their place', async () => {
  const store = arc(1);
  const { outlet, wait, playToEnd } = startPlayback(store, 64);
  const heights: number[] = [];
  outlet.frames$.subscribe(({ height }) => heights.push(height));
  await wait(1);
  store.put('plain/180p', [1], { timestampOffset: timeOf(10), appendWindowEnd: timeOf(30.1) });
  expect(await playToEnd()).toEqual(range(0, 64));
  expect(heights).toEqual(range(0, 64).map((frame) => (frame >= 10 && frame < 30 ? 180 : 360)));
});

test('pictures that come faster than the screen takes them are not converted', async () => {
  const { element, playToEnd, seen, dropped } = startPlayback(arc(4), 256, 1);
  element.playbackRate = 4;
  const frames = await playToEnd();
  expect(frames.length + dropped()).toBe(256);
  expect(frames.length).toBeGreaterThan(120);
  expect(seen.prepared).toBeLessThan(frames.length + 8);
});

test('a hidden page decodes nothing, and catches up without holding the clock', async () => {
  const { element, seen, wait, until, dropped } = startPlayback(arc(4), 256);
  element.play();
  await until(() => seen.frames.length === 10);
  element.setHidden(true);
  const [events, time] = [seen.events.length, element.currentTime];
  await wait(3);
  expect([seen.frames.length, seen.events.length]).toEqual([10, events]);
  element.setHidden(false);
  await wait(1);
  expect(element.currentTime).toBeCloseTo(time + 4);
  expect(seen.frames.slice(10)).toEqual(range(seen.frames[10], seen.frames.at(-1)! + 1));
  expect([seen.frames.length > 35, Math.max(...seen.lags) < 0.1, dropped()]).toEqual([true, true, 0]);
});

test('an error stops the picture and the clock for good', async () => {
  const { element, feeder, seen, wait, until, decoder } = startPlayback(arc(1), 64);
  element.play();
  await until(() => seen.frames.length === 10);
  feeder.faults$.next({ type: 'error', error: new VvcError('invalid-container', 'Broken') });
  await wait(2);
  expect([seen.frames.length, seen.fired.at(-1), decoder.state]).toEqual([10, 'error', 'closed']);
  expect(element.currentTime).toBeLessThan(timeOf(11));
});

test('a listener may end playback in the middle of a step', async () => {
  const { element, outlet, subscription, seen, wait } = startPlayback(arc(1), 64);
  outlet.frames$.subscribe(() => seen.frames.length === 5 && subscription.unsubscribe());
  element.play();
  await wait(1);
  expect([seen.frames, Object.keys(element).includes('playbackRate')]).toEqual([range(0, 5), false]);
});

test.each([1, 2, 3])('random seeks, pauses and rates always give the right picture, seed %i', async (seed) => {
  const action = fc.oneof(
    fc.record({ seek: fc.nat(220), waits: fc.boolean() }),
    fc.record({ paused: fc.boolean() }),
    fc.record({ rate: fc.constantFrom(0.25, 1, 2) }),
    fc.record({ milliseconds: fc.constantFrom(1, 10, 45) }),
  );
  const { element, machine, seek, wait, seen, playToEnd } = startPlayback(arc(4), 256);
  for (const [step, rest] of fc.sample(fc.tuple(action, fc.nat(150)), { seed, numRuns: 150, unbiased: true })) {
    if ('rate' in step) element.playbackRate = step.rate;
    if ('milliseconds' in step) machine.millisecondsPerPicture = step.milliseconds;
    if ('paused' in step) element[step.paused ? 'pause' : 'play']();
    if ('seek' in step && step.waits) expect(await seek(step.seek)).toBe(step.seek);
    else if ('seek' in step) element.currentTime = timeOf(step.seek + 0.5);
    await wait(rest / 1000);
  }
  await seek(200);
  await playToEnd();
  expect(seen.lags.filter((lag) => Math.abs(lag) > 0.15)).toEqual([]);
});

test('in steady play, frames go to be converted in batches', async () => {
  const { element, seen, wait, until } = startPlayback(arc(2), 128);
  element.play();
  await until(() => seen.frames.length > 10);
  const batches: number[] = [];
  while (seen.frames.length < 100) {
    const before = seen.prepared;
    await wait(0.004);
    if (seen.prepared > before) batches.push(seen.prepared - before);
  }
  expect(new Set(batches)).toEqual(new Set([2]));
});
