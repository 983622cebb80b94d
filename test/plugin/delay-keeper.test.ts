import { expect, test } from 'vitest';
import { DelayKeeper } from '../../plugin/element/delay-keeper.js';

const STEP = 1 / 30;

interface Scene {
  /** The time of the newest picture that has come by a moment. */
  sent(now: number): number;
  latency?: number;
  /** The element stalls when less than this is buffered. */
  needs?: number;
  /** The seconds that it takes to get a picture after a skip. */
  skipTakes?: number;
  /** Whether the page holds the clock at a moment. */
  hiccups?(now: number): boolean;
}

/** Plays for some seconds on virtual time, and gives how far behind the sender it was, when it stalled and skipped. */
function simulate(seconds: number, { sent, latency = 0.15, needs = 0.01, skipTakes = 0, hiccups }: Scene) {
  const keeper = Object.assign(new DelayKeeper(), { leastMargin: 0.05 });
  const [delays, stalls, skips]: number[][] = [[], [], []];
  let [time, end, rate] = [0, 0, 1];
  for (let now = STEP; now < seconds; now += STEP) {
    const awaitsPicture = now < skips.at(-1)! + skipTakes;
    const reached = awaitsPicture || hiccups?.(now) ? time : Math.max(time, Math.min(time + rate * STEP, end - needs));
    if (reached < time + rate * STEP - 1e-9) stalls.push(now);
    time = reached;
    if (sent(now) > end) keeper.arrive({ now, time, end: (end = sent(now)), isRunning: true }, end);
    const order = keeper.steer({ now, time, end, isRunning: !awaitsPicture, awaitsPicture }, latency);
    ({ rate } = order);
    if (order.skipTo) skips.push(now);
    time = order.skipTo ?? time;
    delays.push(sent(now) - time);
  }
  return { delayAt: (now: number) => delays[Math.round(now / STEP)], stalls, skips };
}

const after = (moments: number[], now: number) => moments.filter((moment) => moment > now);

test.each([0.15, 1, 5])('a steady stream is held at %d s, with no skip', (latency) => {
  const { delayAt, stalls, skips } = simulate(30, { sent: (now) => now, latency });
  for (const now of [10, 20, 29]) expect(delayAt(now)).toBeCloseTo(latency, 1);
  expect([after(stalls, 1), skips]).toEqual([[], []]);
});

test.each([
  [0.5, 0],
  [2, 1],
])('a stall of %d s is made up for within 4 s, with %d skips', (stall, count) => {
  const { delayAt, skips } = simulate(20, { sent: (now) => (now > 10 && now < 10 + stall ? 10 : now) });
  expect(delayAt(14 + stall)).toBeCloseTo(0.15, 1);
  expect(skips).toHaveLength(count);
});

test('what a server has kept for newcomers is skipped', () => {
  expect(simulate(10, { sent: (now) => now + 4 }).delayAt(5)).toBeCloseTo(0.15, 1);
});

test.each([0.4, 2, 6])('a stream that comes in bursts of %d s gets the delay that it needs', (burst) => {
  const { stalls, skips } = simulate(90, { sent: (now) => burst * (1 + Math.floor(now / burst)) });
  expect([after(stalls, 20), after(skips, 20)]).toEqual([[], []]);
});

test('a browser that needs more buffered gets it', () => {
  const { stalls, delayAt } = simulate(60, { sent: (now) => now, needs: 0.4 });
  // Now and then it tries for less again.
  expect(new Set(after(stalls, 30).map(Math.floor)).size).toBeLessThan(6);
  expect(delayAt(59)).toBeLessThan(0.55);
});

test('a machine that is slow to skip gets to its picture, and plays, before it skips again', () => {
  const { skips } = simulate(40, { sent: (now) => now + 4, skipTakes: 5 });
  expect(skips[1] - skips[0]).toBeGreaterThan(5 + 2);
});

test('a hiccup of the page now and then does not add up', () => {
  expect(simulate(300, { sent: (now) => now, hiccups: (now) => now % 15 < 0.2 }).delayAt(295)).toBeCloseTo(0.15, 1);
});

test.each([0.99, 1.01])("a sender's clock that runs at %d is followed", (pace) => {
  expect(simulate(600, { sent: (now) => pace * now }).delayAt(599)).toBeCloseTo(0.15, 1);
});

test('nothing is skipped or hurried of a file that comes faster than it plays', () => {
  const { delayAt, skips } = simulate(20, { sent: (now) => 1.5 * now });
  expect(skips).toEqual([]);
  expect(delayAt(19)).toBeGreaterThan(0.5 * 19);
});

test('the delay is that of the picture on screen, through a seek and a new connection', () => {
  const keeper = new DelayKeeper();
  const at = (now: number, time: number) => ({ now, time, end: time, isRunning: true });
  keeper.arrive(at(10, 4.85), 5);
  expect(keeper.delayAt(at(10, 4.85), 4.8)).toBeCloseTo(0.15);
  // After a stall, the clock has jumped and the picture has not.
  keeper.arrive(at(12, 5), 7);
  expect(keeper.delayAt(at(12, 6.85), 5)).toBeCloseTo(2);

  keeper.restart();
  expect(keeper.delayAt(at(14, 7), 7)).toBeCloseTo(2);
  keeper.arrive(at(15, 7), 7.3);
  expect(keeper.delayAt(at(15, 7.1), 7)).toBeCloseTo(3);
  expect(keeper.delayAt(at(15, 7.15), 7.15)).toBeCloseTo(0.15);
});
