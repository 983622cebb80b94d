import { expect, test } from 'vitest';
import { blockOf, listOf } from '../support/plain-math.js';
import { TestPlane } from '../support/test-plane.js';
import { array, core, pick, place, random, sideBit, TestWindow } from './kernels.js';
import { bandOffset, edgeOffset } from './plain/sao.js';

const plane = new TestPlane(array);
const window = new TestWindow();

function randomCase(positionOrClass: number) {
  const [width, height, bitDepth] = [pick(4, 8, 12, 16, 40), pick(2, 4, 14), random(8, 12)];
  const offsets = listOf(4, () => random(-31, 31));
  window.fill(width, height, bitDepth);
  const sao = place(Int8Array, [0, positionOrClass, ...offsets]);
  const args = [plane.address, plane.stride, window.address, width, height, sao, bitDepth];
  return { width, height, bitDepth, SaoOffsetVal: [0, ...offsets], args };
}

test('band offsets are added', () => {
  for (let round = 0; round < 320; round++) {
    const { width, height, bitDepth, SaoOffsetVal, args } = randomCase(round & 31);
    core.applyBandOffset(...args);
    expect(plane.take(width, height)).toEqual(
      blockOf(width, height, (x, y) => bandOffset(window.at(x, y), SaoOffsetVal, round & 31, bitDepth)),
    );
  }
});

test.each([0, 1, 2, 3])('edge offsets of class %i are added, except beside closed sides', (SaoEoClass) => {
  for (let round = 0; round < 150; round++) {
    const { width, height, bitDepth, SaoOffsetVal, args } = randomCase(SaoEoClass);
    const closedSides = pick(0, random(0, 511)) & ~sideBit(0, 0);
    const usable = (x: number, y: number) =>
      closedSides & sideBit(Math.floor(x / width), Math.floor(y / height)) ? undefined : window.at(x, y);
    core.applyEdgeOffset(...args, closedSides);
    expect(plane.take(width, height)).toEqual(
      blockOf(width, height, (x, y) => edgeOffset((i, j) => usable(x + i, y + j), SaoOffsetVal, SaoEoClass, bitDepth)),
    );
  }
});
