import { describe, expect, test } from 'vitest';
import { seededIntegers } from '../support/kernels.js';
import { blockOf, listOf } from '../support/plain-math.js';
import { TestPlane } from '../support/test-plane.js';
import { array, core, memory } from './kernels.js';
import { downsamplers, linearModel } from './plain/cclm.js';
import * as plain from './plain/directional.js';
import { mip, mipSizeIdOf } from './plain/mip.js';

const random = seededIntegers(266);
const plane = new TestPlane(array);
const source = new TestPlane(array, 128);
const samples = new Uint16Array(memory.buffer);
const [above, left] = [core.aboveReferences(), core.leftReferences()];

const SIDES = [4, 8, 16, 32, 64];
const SHAPES = SIDES.flatMap((width) => SIDES.map((height) => [width, height]));
const FLAT_SHAPES = [
  [16, 1],
  [64, 1],
  [8, 2],
  [32, 2],
];

/** Half are extremes, which overflow a lane if anything does. */
const randomSample = (bitDepth: number) =>
  random(0, 1) ? random(0, 1) * (2 ** bitDepth - 1) : random(0, 2 ** bitDepth - 1);

/** Fills the core's two lines of references. */
function randomReferences(bitDepth: number, refIdx = 0): plain.References {
  for (let i = -1 - refIdx; i < 170; i++) {
    for (const line of [above, left]) samples[line / 2 + i] = randomSample(bitDepth);
  }
  samples[left / 2 - 1 - refIdx] = samples[above / 2 - 1 - refIdx];
  return (x, y) => (y === -1 - refIdx ? samples[above / 2 + x] : samples[left / 2 + y]);
}

/** Both lines from the corner on, as the core holds them and as the plain twin gives them. */
const linesAt = (lineAbove: number, lineLeft: number, refW: number, refH: number, refIdx: number) => [
  listOf(refW + 1 + refIdx, (i) => samples[lineAbove / 2 + i - 1 - refIdx]),
  listOf(refH + 1 + refIdx, (i) => samples[lineLeft / 2 + i - 1 - refIdx]),
];
const linesOf = (p: plain.References, refW: number, refH: number, refIdx: number) => [
  listOf(refW + 1 + refIdx, (i) => p(i - 1 - refIdx, -1 - refIdx)),
  listOf(refH + 1 + refIdx, (i) => p(-1 - refIdx, i - 1 - refIdx)),
];

describe('reference samples', () => {
  test('those that are not available are substituted', () => {
    const picture = blockOf(128, 128, () => random(0, 1023));
    source.put(picture);
    for (let round = 0; round < 200; round++) {
      const [refW, refH, refIdx, bitDepth] = [random(4, 100), random(1, 100), random(0, 2), random(8, 12)];
      const [countAbove, countLeft] = [refW, refH].map((length) => (random(0, 3) ? random(1, length) : 0));
      const isAvailable = (x: number, y: number) =>
        x >= 0 ? x < countAbove : y >= 0 ? y < countLeft : countAbove > 0 && countLeft > 0;
      const sample = (x: number, y: number) => (isAvailable(x, y) ? picture[y + 4][x + 4] : undefined);
      const at = (x: number, y: number) => source.address + (y + 4) * source.stride + 2 * (x + 4);
      const [firstAbove, firstLeft] = [at(0, -1 - refIdx), at(-1 - refIdx, 0)];
      core.gatherReferences(firstAbove, firstLeft, source.stride, countAbove, countLeft, refW, refH, refIdx, bitDepth);
      const p = plain.substitute(sample, refW, refH, refIdx, bitDepth);
      expect(linesAt(above, left, refW, refH, refIdx)).toEqual(linesOf(p, refW, refH, refIdx));
    }
  });

  test('smoothing', () => {
    for (const [refW, refH] of SHAPES.map((shape) => shape.map((side) => 2 * side))) {
      const p = plain.smooth(randomReferences(10), refW, refH);
      core.smoothReferences(refW, refH);
      expect(linesAt(core.smoothed(above), core.smoothed(left), refW, refH, 0)).toEqual(linesOf(p, refW, refH, 0));
    }
  });
});

describe.each([...SHAPES, ...FLAT_SHAPES])('prediction of %ix%i', (width, height) => {
  const block = [plane.address, plane.stride, above, left, width, height];
  const pdpcChoices = height >= 4 ? [false, true] : [false];

  test.each([
    ['predictPlanar', 0, (p: plain.References) => plain.planar(p, width, height)],
    ['predictDc', 1, (p: plain.References) => plain.dc(p, width, height)],
    ['predictHorizontal', 18, (p: plain.References) => plain.angular(p, width, height, 18, 0, 'linear', 12)],
    ['predictVertical', 50, (p: plain.References) => plain.angular(p, width, height, 50, 0, 'linear', 12)],
  ])('%s', (kernel, mode, predict) => {
    for (const bitDepth of [8, 10, 12]) {
      for (const usesPdpc of pdpcChoices) {
        const p = randomReferences(bitDepth);
        core[kernel](...block, usesPdpc, bitDepth);
        expect(plane.take(width, height)).toEqual(usesPdpc ? plain.pdpc(predict(p), p, mode, bitDepth) : predict(p));
      }
    }
  });

  test('predictAngular', () => {
    // A block of one or two lines is a sub-partition, whose modes are mapped by the shape of its coding unit.
    const unitHeight = Math.max(height, 4);
    for (const signalled of listOf(65, (i) => i + 2).filter((mode) => mode !== 18 && mode !== 50)) {
      const mode = plain.wideAngle(signalled, width, unitHeight);
      expect(core.wideAngleMode(signalled, width, unitHeight)).toBe(mode);
      const [bitDepth, refIdx, interpolation] = [random(8, 12), Math.max(0, random(-2, 2)), random(0, 2)];
      const usesPdpc = refIdx === 0 && height >= 4;
      const p = randomReferences(bitDepth, refIdx);
      const filter = (['linear', 'sharp', 'smoothing'] as const)[interpolation];
      const predicted = plain.angular(p, width, height, mode, refIdx, filter, bitDepth);
      const expected = usesPdpc ? plain.pdpc(predicted, p, mode, bitDepth) : predicted;
      core.predictAngular(...block, mode, refIdx, interpolation, usesPdpc, bitDepth);
      expect(plane.take(width, height).join('\n'), `mode ${mode}`).toBe(expected.join('\n'));
    }
  });
});

test.each(SHAPES)('matrix-based prediction of %ix%i', (width, height) => {
  for (let modeId = 0; modeId < [16, 8, 6][mipSizeIdOf(width, height)]; modeId++) {
    for (const isTransposed of [false, true]) {
      const bitDepth = random(8, 12);
      const p = randomReferences(bitDepth);
      const expected = mip(
        listOf(width, (x) => p(x, -1)),
        listOf(height, (y) => p(-1, y)),
        modeId,
        isTransposed,
        bitDepth,
      );
      core.predictMip(plane.address, plane.stride, above, left, width, height, modeId, isTransposed, bitDepth);
      expect(plane.take(width, height).join('\n')).toBe(expected.join('\n'));
    }
  }
});

describe('cross-component linear model', () => {
  test.each([1, 2, 3])('downsampling with filter %i', (filter) => {
    for (const [width, height, hasLeft] of [
      [8, 2, 0],
      [8, 8, 1],
      [32, 4, 0],
      [16, 32, 1],
    ]) {
      const picture = blockOf(80, 80, () => randomSample(10));
      source.put(picture);
      const pY = (x: number, y: number) => picture[y + 1][(hasLeft ? x : Math.max(x, 0)) + 1];
      const expected = blockOf(width, height, (x, y) => downsamplers[filter](pY, x, y));
      const luma = source.address + source.stride + 2;
      const lumaAbove = luma - source.stride;
      core.downsampleLuma(plane.address, plane.stride, luma, source.stride, lumaAbove, width, height, filter, hasLeft);
      expect(plane.take(width, height)).toEqual(expected);
      expect(core.downsampleOne(luma, lumaAbove, source.stride, filter, hasLeft)).toBe(expected[0][0]);
    }
  });

  test('fitting and applying the model', () => {
    const [pSelDsY, pSelC] = [array(Int32Array, 4), array(Int32Array, 4)];
    for (let round = 0; round < 400; round++) {
      const [width, height, bitDepth] = [4 << random(0, 2), 2, random(8, 12)];
      const pDsY = blockOf(width, height, () => randomSample(bitDepth));
      source.put(pDsY);
      for (const selected of [pSelDsY, pSelC]) {
        const spread = random(0, bitDepth);
        selected.set(listOf(4, () => 100 ^ random(0, 2 ** spread - 1)));
      }
      const model = [pSelDsY.byteOffset, pSelC.byteOffset, core.groupByLuma(pSelDsY.byteOffset), bitDepth];
      core.predictFromLuma(plane.address, plane.stride, source.address, source.stride, width, height, ...model);
      expect(plane.take(width, height)).toEqual(linearModel(pDsY, [...pSelDsY], [...pSelC], bitDepth));
    }
  });
});

test.each([1, 2, 3])('blending intra into inter prediction with weight %i', (w) => {
  const intra = array(Uint16Array, 64 * 64);
  for (const [width, height] of [
    [4, 16],
    [8, 2],
    [64, 8],
  ]) {
    const [predInter, predIntra] = listOf(2, () => blockOf(width, height, () => randomSample(10)));
    plane.put(predInter);
    intra.set(predIntra.flat());
    core.blendIntraPrediction(plane.address, plane.stride, intra.byteOffset, width, height, w);
    const expected = blockOf(width, height, (x, y) => (w * predIntra[y][x] + (4 - w) * predInter[y][x] + 2) >> 2);
    expect(plane.take(width, height)).toEqual(expected);
  }
});
