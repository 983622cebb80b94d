import { expect, test } from 'vitest';
import { skipGap } from '../../plugin/element/gaps.js';

const RANGES = [
  [0.1, 8.6],
  [9, 20],
];
const buffered = { length: 2, start: (i: number) => RANGES[i][0], end: (i: number) => RANGES[i][1] };

test.each([
  ['in a gap', 8.7, 9],
  ['in a gap, just short of its end', 8.92, 9],
  ['at its end, but for rounding', 8.999999, 8.999999],
  ['just short of the first range', 0, 0],
  ['in a range', 5, 5],
])('a seek that lands %s', (_, currentTime, expected) => {
  const video = Object.create({ buffered, currentTime, seeking: true, paused: false, readyState: 1 });
  skipGap(video as unknown as HTMLVideoElement, Infinity);
  expect(video.currentTime).toBe(expected);
});

test.each([
  ['stalls where the sound ended, well before the end of a range', 8.1, 2, 9],
  ['plays there', 8.1, 4, 8.1],
  ['stalls far from a gap', 2, 2, 2],
])('an element that %s', (_, currentTime, readyState, expected) => {
  const video = Object.create({ buffered, currentTime, seeking: false, paused: false, readyState });
  skipGap(video, Infinity);
  expect(video.currentTime).toBe(expected);
});
