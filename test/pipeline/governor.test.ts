import { expect, test } from 'vitest';
import { AT_FULL_SPEED, govern, type Period } from '../../src/pipeline/control/governor.js';
import { structureOf } from '../../src/pipeline/control/group-structure.js';
import { Room } from '../../src/pipeline/room.js';
import { withinCap } from '../../src/shell/speed-cap.js';
import { shed } from '../../src/pipeline/control/shed-load.js';
import { TestStore } from '../mse/samples.js';

const HD = { width: 1280, height: 720, frameRate: 30 };
const STREAM = {
  hasFilmGrain: false,
  seconds: 0.5,
  playbackRate: 1,
  sampleRate: 1280 * 720 * 30,
  maxThinning: 1,
  spareLayerSets: 1,
};
/** The decoder gets through 10 million samples a second, and 50 million. */
const LATE: Period = { ...STREAM, busySeconds: 0.5, lateSeconds: 0.3, leadSeconds: 0, decodedSamples: 5e6 };
const EASY: Period = { ...STREAM, busySeconds: 0.1, lateSeconds: 0, leadSeconds: 0.5, decodedSamples: 5e6 };
const UNTHINNABLE = { maxThinning: 0 };

/** Gives a function that feeds periods to one governor, and lists each change with the seconds that it took to come. */
function newGovernor() {
  let governor = AT_FULL_SPEED;
  const economies = () => [governor.thinning, governor.droppedLayerSets, governor.speedCap, governor.skips];
  return (period: Period, count: number) =>
    Array.from({ length: count }).flatMap((_, i) => {
      const before = String(economies());
      governor = govern(governor, period);
      return String(economies()) === before ? [] : [[(i + 1) * period.seconds, ...economies()]];
    });
}

test('it gives up pictures, layers, the level and then the wait, and takes them back when there is room', () => {
  const changes = newGovernor();
  expect(changes(LATE, 10)).toEqual([
    [0.5, 0.125, 0, Infinity, false],
    [1, 1, 0, Infinity, false],
    [2, 1, 1, Infinity, false],
    [3, 1, 1, 8e6, false],
    [4, 1, 1, 8e6, true],
  ]);
  expect([HD, { width: 640, height: 360 }, {}].map((size) => withinCap(size, 8e6))).toEqual([false, true, true]);
  expect(changes(EASY, 40)).toEqual([
    [1, expect.closeTo(0.29), 1, 8e6, true],
    [1.5, 0, 1, 8e6, true],
    [4, 0, 0, 8e6, false],
    [8, 0, 0, Infinity, false],
  ]);
});

test('one hiccup of the page changes nothing', () => {
  const [changes, hiccup] = [newGovernor(), { ...LATE, busySeconds: 0.2 }];
  expect([changes(hiccup, 1), changes(EASY, 6), changes(hiccup, 1)].flat()).toEqual([]);
});

test('keeping up without room to spare is no reason to step up', () => {
  const changes = newGovernor();
  changes(LATE, 4);
  expect(changes({ ...EASY, busySeconds: 0.45, leadSeconds: 0.2 }, 200)).toEqual([]);
});

test('each step up that fails doubles the wait for the next, until one holds', () => {
  const changes = newGovernor();
  const waitOf = (count: number) => (changes({ ...LATE, ...UNTHINNABLE }, 2), changes(EASY, count)[0][0]);
  expect([20, 20, 200, 20].map(waitOf)).toEqual([4, 8, 16, 4]);
});

test('the cap allows for the playback rate, and spares what the page has chosen', () => {
  const period = { ...LATE, ...UNTHINNABLE, playbackRate: 2, spareLayerSets: 0 };
  expect(newGovernor()(period, 2)).toEqual([[1, 0, 0, 4e6, false]]);
});

test.each([
  [0, 0.25, '...x...x'],
  [0, 1.5, 'xxxxxxxx'],
  [1, 1.5, '.x.x.x.x'],
  [2, 1.5, '........'],
  [Infinity, 3, '........'],
])('pictures of depth %f go evenly at a thinning of %f', (depth, thinning, pattern) => {
  let last = { debt: 0, isShed: false };
  expect(pattern.replace(/./g, () => ((last = shed(last.debt, depth, thinning)).isShed ? 'x' : '.'))).toBe(pattern);
});

test('thinning stops at 12 frames a second, and finds the leaves of a hierarchy that marks no sub-layers', () => {
  const { group } = new TestStore().put('arc/360p', [2]).at(70);
  expect(structureOf(group).maxThinning).toBeCloseTo(1.4);
  const samples = group.samples.map((sample) => ({ ...sample, kind: { ...sample.kind!, temporalId: 0 } }));
  const flat = structureOf(Object.create(group, { samples: { value: samples } }));
  expect(samples.map((sample) => flat.depthOf(sample) === 0)).toEqual(
    group.samples.map(({ kind }) => kind!.temporalId === 5),
  );
  expect([flat.maxThinning, structureOf(new TestStore().put('gdr/video', [1]).at(40).group).maxThinning]).toEqual([
    1, 0,
  ]);
});

test('a player with larger pictures queues fewer while another is in motion', () => {
  const room = new Room();
  const players = [100, 200].map((pictureSize) => ({
    pictureSize,
    cursor: {},
    playback: {},
    element: { isPlaying: true },
  }));
  const seats = players.map((player) => room.enter(() => player as any));
  const chunks = () => seats.map((seat) => seat.allowance().chunks);
  expect(chunks()).toEqual([12, 6]);
  players[0].element.isPlaying = false;
  expect(chunks()).toEqual([12, 12]);
});

test.each([
  [1920 * 1080, 2, 38],
  [3840 * 2160, 2, 8],
  [3840 * 2160, 4, 9],
])('pictures of %i samples on %i workers may queue %i frames', (pictureSize, workers, frames) => {
  const seat = new Room(workers).enter(() => ({ pictureSize }) as any);
  expect(Math.floor(seat.allowance().frames)).toBe(frames);
});
