import { expect, test } from 'vitest';
import { planOf } from '../../../src/render/worker/drawer.js';
import { SimdDrawer } from '../../../src/render/worker/simd-drawer.js';
import { loadKernels, seededIntegers } from '../support/kernels.js';
import { drawPicture } from './plain/draw-picture.js';

const { core, memory, array } = await loadKernels('src/core/display/draw-picture.ts');
const drawer = new SimdDrawer(core, memory);
const random = seededIntegers(2100);
const pick = <T>(...choices: T[]) => choices[random(0, choices.length - 1)];

/** Noise, with more of it beyond each line, in any format and at any size from a twelfth to four times its own. */
function randomPlan(colours: object) {
  const [width, height, bitDepth] = [2 * random(1, 60), 2 * random(1, 20), random(8, 12)];
  const chromaFormat = pick('4:0:0', '4:2:0', '4:2:0', '4:2:2', '4:4:4');
  const planes = (chromaFormat === '4:0:0' ? [0] : [0, 1, 2]).map((cIdx) => {
    const size = {
      width: cIdx && chromaFormat !== '4:4:4' ? width / 2 : width,
      height: cIdx && chromaFormat === '4:2:0' ? height / 2 : height,
    };
    const stride = size.width + random(0, 9);
    const data = array(Uint16Array, stride * size.height + 8);
    data.set(data.map((_: number, i: number) => random(0, i % stride < size.width ? 2 ** bitDepth - 1 : 65535)));
    return { ...size, stride, data };
  });
  const colour = { fullRange: pick(true, false), chromaLocation: random(0, 5), ...colours };
  const orientation = pick(undefined, { rotation: 90 * random(0, 3), flip: pick(true, false) });
  const description = { width, height, bitDepth, chromaFormat, colour, orientation, peakLuminance: random(100, 4000) };
  const scale = (length: number) => pick(length, Math.ceil(length / random(1, 12)), random(1, length), 4 * length);
  const request: any = { description, colourSpace: 'srgb' };
  return planOf(planes, request, [scale(width), scale(height)]);
}

test.each([1, 6, 0, 8])('matrix %i gives the pixels of the plain twin, rounded', (matrix) => {
  for (let round = 0; round < 60; round++) {
    const plan = randomPlan({ primaries: 1, transfer: 1, matrix });
    const expected = drawPicture(plan);
    expect(drawer.draw(plan).findIndex((value, i) => Math.abs(value - expected[i]) >= 1)).toBe(-1);
  }
});

// Where a component is a small difference of bright ones, one step of a table moves it by many levels.
test.each([
  { transfer: 14, matrix: 9 },
  { transfer: 14, matrix: 10 },
  { transfer: 16, matrix: 9 },
  { transfer: 16, matrix: 14 },
  { transfer: 18, matrix: 9 },
  { transfer: 18, matrix: 14 },
])('%o gives the pixels of the plain twin, to a step of its tables', (colours) => {
  const corners = Array.from({ length: 8 }, (_, corner) => [1, 2, 4].map((bit) => (corner & bit ? 1 : -1)));
  for (let round = 0; round < 6; round++) {
    const plan = randomPlan({ primaries: 9, ...colours });
    const bounds = [[0, 0, 0], ...corners].map((steps) => drawPicture(plan, steps));
    const isOutside = (value: number, i: number) =>
      bounds.every((image) => value < image[i] - 1) || bounds.every((image) => value > image[i] + 1);
    expect(drawer.draw(plan).findIndex(isOutside)).toBe(-1);
  }
});
