import { describe, expect, test } from 'vitest';
import { seededIntegers } from '../support/kernels.js';
import { blockOf, Clip3, listOf, Log2, type Block } from '../support/plain-math.js';
import { TestPlane } from '../support/test-plane.js';
import { array, core } from './kernels.js';
import * as plain from './plain/residual.js';

const random = seededIntegers(266);
const plane = new TestPlane(array);
const tiles = array(Int16Array, 32 * 32);
const words = array(Int32Array, 2 + 64 * 17);
const buffers = listOf(3, () => array(Int16Array, 64 * 64));

const shapesOf = (sides: number[]) => sides.flatMap((width) => sides.map((height) => [width, height]));
const SHAPES = shapesOf([1, 2, 4, 8, 16, 32, 64]).filter(([w, h]) => Math.min(w, h) > 1 || w * h >= 16);

const randomSigned = (bits: number) => random(-(2 ** bits), 2 ** bits - 1);
const randomLevels = (width: number, height: number, maxX = 31, maxY = 31, bits = random(1, 15)) =>
  blockOf(width, height, (x, y) => (x <= maxX && y <= maxY && random(0, 2) ? randomSigned(bits) : 0));

const eachSample = (block: Block, visit: (value: number, x: number, y: number) => unknown) =>
  block.forEach((line, y) => line.forEach((value, x) => visit(value, x, y)));
const readTiles = (width: number, height: number) =>
  blockOf(width, height, (x, y) => (x < 32 && y < 32 ? tiles[core.tileOffset(x, y) / 2] : 0));
const readBuffer = (index: number, width: number, height: number) =>
  blockOf(width, height, (x, y) => buffers[index][64 * y + x]);
const fillBuffer = (index: number, block: Block) => block.forEach((line, y) => buffers[index].set(line, 64 * y));

/** Leaves rubbish in the tiles that no kernel should read. */
function fillTiles(block: Block, maxX: number, maxY: number) {
  tiles.fill(12345);
  core.clearTiles(tiles.byteOffset, maxX, maxY);
  eachSample(block, (value, x, y) => value && (tiles[core.tileOffset(x, y) / 2] = value));
}

/** The address of a `TransformBlock` with these levels, as the parser writes it. */
function parsedBlock(levels: Block, isDeep = false) {
  const corners = blockOf(Math.ceil(levels[0].length / 4), Math.ceil(levels.length / 4), (x, y) => [4 * x, 4 * y]);
  const tileList = corners.flat().filter(([x, y]) => x < 32 && y < 32);
  let at = 2;
  for (const [x, y] of tileList) {
    words[at++] = (y << 16) | x;
    const values = new (isDeep ? Int32Array : Int16Array)(words.buffer, words.byteOffset + 4 * at, 16);
    values.set(listOf(16, (i) => levels[y + (i >> 2)]?.[x + (i & 3)] ?? 0));
    at += values.byteLength / 4;
  }
  const [maxX, maxY] = tileList.at(-1)!.map((corner) => corner + 3);
  words.set([words.byteOffset + 8, (maxY << 24) | (maxX << 16) | tileList.length]);
  return words.byteOffset;
}

test('the transform matrices follow the functions that they approximate', () => {
  const bases = [
    (N: number, k: number, i: number) => (k ? Math.SQRT2 * Math.cos((Math.PI * k * (2 * i + 1)) / (2 * N)) : 1),
    (N: number, k: number, i: number) =>
      Math.sqrt((4 * N) / (2 * N + 1)) * Math.sin((Math.PI * (2 * k + 1) * (i + 1)) / (2 * N + 1)),
    (N: number, k: number, i: number) =>
      Math.sqrt((4 * N) / (2 * N + 1)) * Math.cos((Math.PI * (2 * k + 1) * (2 * i + 1)) / (4 * N + 2)),
  ];
  bases.forEach((basis, trType) => {
    for (const N of trType ? [4, 8, 16, 32] : [2, 4, 8, 16, 32, 64]) {
      const errors = blockOf(N, N, (i, k) => Math.abs(core.transformEntry(trType, N, k, i) - 64 * basis(N, k, i)));
      expect(Math.max(...errors.flat())).toBeLessThan(1.6);
    }
  });
});

describe.each(SHAPES)('a block of %ix%i', (width, height) => {
  test('scaling', () => {
    const [matrices, dcValues] = [array(Uint8Array, 28 * 64), array(Uint8Array, 14)];
    for (const table of [matrices, dcValues]) table.set(listOf(table.length, () => random(1, 255)));
    const lists = [matrices.byteOffset, dcValues.byteOffset];
    const log2Sizes = [Log2(width), Log2(height)];
    for (const id of [-1, -1, core.scalingMatrixId(false, 1, ...log2Sizes)]) {
      const [qP, depQuant, bitDepth] = [random(0, 75), random(0, 1), random(8, 10)];
      const levels = randomLevels(width, height);
      const m = blockOf(width, height, (x, y) => (id < 0 ? 16 : core.scalingFactor(...lists, id, x, y, ...log2Sizes)));
      tiles.fill(0);
      core.scaleCoefficients(tiles.byteOffset, parsedBlock(levels), ...log2Sizes, qP, depQuant, bitDepth, ...lists, id);
      expect(readTiles(width, height)).toEqual(plain.scale(levels, m, qP, depQuant, bitDepth));
    }
  });

  test('inverse transform', () => {
    for (let round = 0; round < 8; round++) {
      const bitDepth = random(8, 10);
      const types = [width, height].map((size) => (round > 1 && size >= 4 && size <= 32 ? random(0, 2) : 0));
      const [maxX, maxY] = [width, height].map((size) =>
        random(round ? 0 : Math.min(size, 32) - 1, Math.min(size, 32) - 1),
      );
      const d = randomLevels(width, height, maxX, maxY);
      const residual = plain.transform(d, types[0], types[1], bitDepth);
      const block = [plane.address, plane.stride, tiles.byteOffset, width, height, maxX, maxY, ...types];
      fillTiles(d, maxX, maxY);

      const predicted = blockOf(width, height, () => random(0, 2 ** bitDepth - 1));
      plane.put(predicted);
      core.inverseTransform(...block, true, bitDepth);
      expect(plane.take(width, height).join('\n')).toBe(plain.reconstruct(predicted, residual, bitDepth).join('\n'));

      if (width === 1 || height === 1) continue;
      // Stored residuals need only be exact as far as joint coding and then the colour transform can tell.
      const limited = (values: Block) => values.flat().map((value) => Clip3(-4 << bitDepth, 4 << bitDepth, value));
      core.inverseTransform(...block, false, bitDepth);
      expect(limited(plane.take(width, height)).join()).toBe(limited(residual).join());
    }
  });
});

test('a DC coefficient alone', () => {
  for (const [width, height] of shapesOf([2, 4, 16])) {
    for (let bits = 3; bits <= 15; bits++) {
      const [dc, bitDepth] = [randomSigned(bits), random(8, 10)];
      const residual = plain.transform(
        blockOf(width, height, (x, y) => (x + y ? 0 : dc)),
        0,
        0,
        bitDepth,
      );
      core.inverseTransformDc(plane.address, plane.stride, dc, width, height, false, bitDepth);
      expect(plane.take(width, height)).toEqual(residual);
    }
  }
});

test.each([4, 8])('the non-separable transform to %i columns', (size) => {
  for (let mode = -14; mode <= 80; mode++) {
    const [d, lfnst_idx] = [randomLevels(4, 4), random(1, 2)];
    fillTiles(d, 3, 3);
    core.inverseLfnst(tiles.byteOffset, size === 8, mode, lfnst_idx);
    expect(readTiles(size, size)).toEqual(plain.lfnst(d, size, mode, lfnst_idx));
  }
});

test.each(['none', 'horizontal', 'vertical'] as const)('transform skip with BDPCM %s', (bdpcm) => {
  const shapes = shapesOf([2, 4, 8, 16, 32]);
  for (let qP = 4; qP <= 75; qP++) {
    const [width, height] = shapes[qP % shapes.length];
    const levels = randomLevels(width, height);
    const direction = { none: 0, horizontal: 1, vertical: 2 }[bdpcm];
    core.decodeSkippedTransform(buffers[0].byteOffset, parsedBlock(levels), width, height, qP, direction);
    expect(readBuffer(0, width, height)).toEqual(plain.skipTransform(levels, qP, bdpcm));
  }
});

describe.each([
  [2, 4],
  [4, 4],
  [32, 2],
])('residuals of %ix%i in a buffer', (width, height) => {
  test('are added, with and without chroma scaling', () => {
    for (let round = 0; round < 40; round++) {
      const [bitDepth, varScale] = [random(8, 12), round & 1 ? random(256, 16384) : 0];
      const predicted = blockOf(width, height, () => random(0, 2 ** bitDepth - 1));
      const residual = randomLevels(width, height);
      plane.put(predicted);
      fillBuffer(0, residual);
      core.addResidual(plane.address, plane.stride, buffers[0].byteOffset, width, height, varScale, bitDepth);
      expect(plane.take(width, height)).toEqual(plain.reconstruct(predicted, residual, bitDepth, varScale));
    }
  });

  test('give the other chroma residual under joint coding', () => {
    const coded = randomLevels(width, height, 31, 31, 14);
    fillBuffer(0, coded);
    for (const [cSign, shift] of [
      [1, 0],
      [1, 1],
      [-1, 0],
      [-1, 1],
    ]) {
      core.deriveJointResidual(buffers[1].byteOffset, buffers[0].byteOffset, width, height, cSign < 0, shift);
      expect(readBuffer(1, width, height)).toEqual(blockOf(width, height, (x, y) => (cSign * coded[y][x]) >> shift));
    }
  });

  test.each([8, 10, 12])('go through the colour transform at %i bits', (bitDepth) => {
    const residuals = listOf(3, () => randomLevels(width, height, 31, 31, bitDepth + 2));
    residuals.forEach((block, cIdx) => fillBuffer(cIdx, block));
    core.inverseColourTransform(...buffers.map((buffer) => buffer.byteOffset), width, height, bitDepth);
    const expected = (x: number, y: number) =>
      plain.colourTransform(
        residuals.map((block) => block[y][x]),
        bitDepth,
      );
    for (const cIdx of [0, 1, 2]) {
      expect(readBuffer(cIdx, width, height)).toEqual(blockOf(width, height, (x, y) => expected(x, y)[cIdx]));
    }
  });
});

describe.each([
  [11, 15],
  [12, 15],
  [11, 17],
  [12, 18],
])('at %i bits, with coefficients of %i and a sign', (bitDepth, range) => {
  const coefficients = array(Int32Array, 32 * 32);
  const [at, residual] = [coefficients.byteOffset, buffers[0].byteOffset];
  const deepLevels = (width: number, height: number) => randomLevels(width, height, 31, 31, random(1, range));
  const read = (width: number, height: number) =>
    blockOf(width, height, (x, y) => (x < 32 && y < 32 ? coefficients[32 * y + x] : 0));
  const saturated = (block: Block) => block.map((line) => line.map((value) => Clip3(-32768, 32767, value)));
  function place(levels: Block, maxX = Math.min(levels[0].length, 32) - 1, maxY = Math.min(levels.length, 32) - 1) {
    const block = parsedBlock(levels, true);
    coefficients.fill(12345);
    core.placeDeepLevels(at, block, maxX, maxY, range);
    return block;
  }

  test('scaling', () => {
    const [matrices, dcValues] = [array(Uint8Array, 28 * 64), array(Uint8Array, 14)];
    for (const table of [matrices, dcValues]) table.set(listOf(table.length, () => random(1, 255)));
    const lists = [matrices.byteOffset, dcValues.byteOffset];
    for (const [width, height] of SHAPES) {
      const log2Sizes = [Log2(width), Log2(height)];
      const id = random(0, 1) ? -1 : core.scalingMatrixId(false, 1, ...log2Sizes);
      const [levels, qP, depQuant] = [deepLevels(width, height), random(0, 87), random(0, 1)];
      const m = blockOf(width, height, (x, y) => (id < 0 ? 16 : core.scalingFactor(...lists, id, x, y, ...log2Sizes)));
      core.scaleDeepCoefficients(at, place(levels), ...log2Sizes, qP, depQuant, bitDepth, range, ...lists, id);
      expect(read(width, height)).toEqual(plain.scale(levels, m, qP, depQuant, bitDepth, range));
    }
  });

  test('inverse transform', () => {
    for (const [width, height] of SHAPES) {
      const d = deepLevels(width, height);
      const types = [width, height].map((size) => (size >= 4 && size <= 32 ? random(0, 2) : 0));
      const extents = [width, height].map((size) => Math.min(size, 32) - 1);
      place(d);
      core.inverseDeepTransform(residual, 128, at, width, height, ...extents, ...types, bitDepth, range);
      // A block of one line or column is only ever added to luma, so it may saturate sooner.
      const limit = Math.min(width, height) > 1 ? 32767 : 1 << bitDepth;
      const limited = (block: Block) =>
        block
          .flat()
          .map((value) => Clip3(-limit, limit, value))
          .join();
      expect(limited(readBuffer(0, width, height))).toBe(
        limited(plain.transform(d, types[0], types[1], bitDepth, range)),
      );
    }
  });

  test.each([4, 8])('the non-separable transform to %i columns', (size) => {
    for (let mode = -14; mode <= 80; mode += 3) {
      const [d, lfnst_idx] = [deepLevels(4, 4), random(1, 2)];
      place(d, size - 1, size - 1);
      core.inverseDeepLfnst(at, size === 8, mode, lfnst_idx, range);
      expect(read(size, size)).toEqual(plain.lfnst(d, size, mode, lfnst_idx, range));
    }
  });

  test.each(['none', 'horizontal', 'vertical'] as const)('transform skip with BDPCM %s', (bdpcm) => {
    for (const [width, height] of shapesOf([2, 4, 8, 32])) {
      const [levels, qP] = [deepLevels(width, height), random(4, 87)];
      place(levels);
      core.scaleDeepResiduals(
        residual,
        128,
        at,
        width,
        height,
        qP,
        { none: 0, horizontal: 1, vertical: 2 }[bdpcm],
        range,
      );
      expect(readBuffer(0, width, height)).toEqual(saturated(plain.skipTransform(levels, qP, bdpcm, range)));
    }
  });
});
