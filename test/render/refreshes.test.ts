import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Refreshes } from '../../src/render/refreshes.js';

const REFRESH_MILLISECONDS = 16;

let refreshes: Refreshes;
let stop: () => void;
/** When the listener was called, and how many of those calls came from the page's own animation frames. */
let times: number[];
let pageFrames: number;

beforeEach(() => {
  vi.useFakeTimers();
  [times, pageFrames, refreshes] = [[], 0, new Refreshes()];
  vi.stubGlobal('requestAnimationFrame', (callback: () => void) =>
    setTimeout(() => (pageFrames++, callback()), REFRESH_MILLISECONDS - (performance.now() % REFRESH_MILLISECONDS)),
  );
  vi.stubGlobal('cancelAnimationFrame', clearTimeout);
  stop = refreshes.watch(() => times.push(performance.now()));
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

function hearFromWorker(count: number): void {
  for (let refresh = 0; refresh < count; refresh++) {
    refreshes.hear(false);
    vi.advanceTimersByTime(REFRESH_MILLISECONDS);
  }
}

test("the page's own frames stop while a worker tells of refreshes, and go on after its last", () => {
  vi.advanceTimersByTime(17);
  hearFromWorker(3);
  refreshes.hear(true);
  vi.advanceTimersByTime(32);
  expect([times, pageFrames]).toEqual([[16, 17, 33, 49, 65, 80, 96], 3]);
});

test('a worker that falls silent costs one refresh', () => {
  hearFromWorker(2);
  vi.advanceTimersByTime(32);
  expect(times).toEqual([0, 16, 48, 64]);
});

test('nothing is told, and no timer runs, once the listener has left', () => {
  hearFromWorker(1);
  stop();
  hearFromWorker(2);
  expect([times, vi.getTimerCount()]).toEqual([[0], 0]);
});
