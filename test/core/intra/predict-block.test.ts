// The code above the kernels: which neighbours a block may read, and which filters and kernel it gets.

import { describe, expect, test } from 'vitest';
import { seededIntegers } from '../support/kernels.js';
import { blockOf, listOf, type Block } from '../support/plain-math.js';
import { core, memory } from './kernels.js';
import { downsamplers, linearModel } from './plain/cclm.js';
import { type IntraBlock, predictBlock } from './plain/predict-block.js';

const random = seededIntegers(266);
const words = new Uint16Array(memory.buffer);
/** The last CTUs are cut short. */
const [SIDE, CTB_SIZE] = [160, 64];
const [LT_CCLM, L_CCLM, T_CCLM] = [81, 82, 83];

type Area = [x: number, y: number, width: number, height: number];

/** A random coding tree's leaves inside the picture, in decoding order. */
function leavesOf([x, y, width, height]: Area): Area[] {
  if (x >= SIDE || y >= SIDE) return [];
  const across = (...quarters: number[][]) =>
    quarters.flatMap(([start, size]) => leavesOf([x + (start * width) / 4, y, (size * width) / 4, height]));
  const down = (...quarters: number[][]) =>
    quarters.flatMap(([start, size]) => leavesOf([x, y + (start * height) / 4, width, (size * height) / 4]));
  const choice = y + height > SIDE ? 0 : x + width > SIDE ? 1 : random(0, width * height > 512 ? 4 : 8);
  if (choice === 0 && height > 8) return down([0, 2], [2, 2]);
  if (choice === 1 && width > 8) return across([0, 2], [2, 2]);
  if (choice === 2 && height > 16) return down([0, 1], [1, 2], [3, 1]);
  if (choice === 3 && width > 16) return across([0, 1], [1, 2], [3, 1]);
  return [[x, y, width, height]];
}

const holds = ([left, top, width, height]: Area, x: number, y: number) =>
  x >= left && x < left + width && y >= top && y < top + height;

describe.each([
  ['4:2:0', 1, 10, false],
  ['4:2:0 with collocated chroma', 1, 8, true],
  ['4:2:2', 2, 10, false],
  ['4:4:4', 3, 12, false],
])('in %s', (_, chromaFormatIdc, bitDepth, isCollocated) => {
  const stepsOf = (cIdx: number) => (cIdx ? [chromaFormatIdc < 3 ? 2 : 1, chromaFormatIdc < 2 ? 2 : 1] : [1, 1]);
  const inPlane = (cIdx: number, area: Area) => area.map((value, i) => value / stepsOf(cIdx)[i % 2]) as Area;
  const indexOf = (cIdx: number, x: number, y: number) => core.sampleAddress(cIdx, x, y) / 2;
  const read = (cIdx: number, [left, top, width, height]: Area) =>
    blockOf(width, height, (x, y) => words[indexOf(cIdx, left + x, top + y)]);

  /** A picture of noise, and its units. */
  function createUnits() {
    core.enterScene(SIDE, chromaFormatIdc, bitDepth, isCollocated);
    for (const cIdx of [0, 1, 2]) {
      const [, , width, height] = inPlane(cIdx, [0, 0, SIDE, SIDE]);
      blockOf(width, height, (x, y) => (words[indexOf(cIdx, x, y)] = random(0, 2 ** bitDepth - 1)));
    }
    const ctus = listOf(9, (i): Area => [(i % 3) * CTB_SIZE, Math.floor(i / 3) * CTB_SIZE, CTB_SIZE, CTB_SIZE]);
    const areas = ctus.flatMap(leavesOf);
    return areas.map((area, order) => {
      const isIntra = !random(0, 1);
      return { area, isIntra, before: areas.slice(0, order), address: core.addUnit(...area, order, isIntra) };
    });
  }

  /** The samples around an area that lie in one of the areas before it. */
  function neighboursOf(cIdx: number, area: Area, before: Area[]) {
    const [left, top] = inPlane(cIdx, area);
    const [stepX, stepY] = stepsOf(cIdx);
    return (x: number, y: number) =>
      before.some((other) => holds(other, (left + x) * stepX, (top + y) * stepY))
        ? words[indexOf(cIdx, left + x, top + y)]
        : undefined;
  }

  function predictPlainly(cIdx: number, area: Area, before: Area[], choices: Partial<IntraBlock>) {
    const [, , nTbW, nTbH] = inPlane(cIdx, area);
    return predictBlock(neighboursOf(cIdx, area, before), { cIdx, nTbW, nTbH, bitDepth, predModeIntra: 0, ...choices });
  }

  const expectBlock = (cIdx: number, area: Area, expected: Block, choices: object) =>
    expect(read(cIdx, inPlane(cIdx, area)).join('\n'), JSON.stringify({ area, ...choices })).toBe(expected.join('\n'));
  const randomMode = () => Math.max(0, random(-8, 66));

  test('luma takes any mode, reference line or matrix', () => {
    for (const { area, before, address } of createUnits()) {
      const mipMode = random(0, 5) ? undefined : random(0, 5);
      const refIdx = mipMode === undefined && area[1] % CTB_SIZE ? Math.max(0, random(-2, 2)) : 0;
      const choices = { mipMode, refIdx, predModeIntra: mipMode === undefined ? randomMode() || +!!refIdx : 0 };
      const expected = predictPlainly(0, area, before, choices);
      core.enterUnit(address, refIdx, 0, mipMode ?? -1);
      core.predictLuma(address, ...area, choices.predModeIntra, 0);
      expectBlock(0, area, expected, choices);
    }
  });

  test('a sub-partition is predicted from the one before it', () => {
    for (const { area, before, address } of createUnits()) {
      const [x, y, width, height] = area;
      const isVertical = !random(0, 1);
      const count = isVertical ? Math.min(4, width / 4) : 4;
      const parts = listOf(count, (i): Area =>
        isVertical
          ? [x + (i * width) / count, y, width / count, height]
          : [x, y + (i * height) / count, width, height / count],
      );
      const choices: Partial<IntraBlock> = { predModeIntra: randomMode(), splitFrom: [width, height] };
      core.enterUnit(address, 0, isVertical ? 2 : 1, -1);
      parts.forEach((part, i) => {
        const expected = predictPlainly(0, part, [...before, ...parts.slice(0, i)], choices);
        core.predictLuma(address, ...part, choices.predModeIntra, 0);
        expectBlock(0, part, expected, choices);
      });
    }
  });

  test('both chroma blocks take the mode', () => {
    for (const { area, before, address } of createUnits()) {
      const choices = { predModeIntra: randomMode() };
      const expected = [1, 2].map((cIdx) => predictPlainly(cIdx, area, before, choices));
      core.enterUnit(address, 0, 0, -1);
      core.predictChroma(address, ...area, choices.predModeIntra, 0);
      expected.forEach((block, i) => expectBlock(i + 1, area, block, choices));
    }
  });

  test('CIIP weighs planar prediction by the intra neighbours', () => {
    const units = createUnits();
    const isIntraAt = (x: number, y: number) => +!!units.find(({ area }) => holds(area, x, y))?.isIntra;
    for (const { area, before, address } of units) {
      const [x, y, width, height] = area;
      const w = 1 + isIntraAt(x - 1, y + height - 1) + isIntraAt(x + width - 1, y - 1);
      const expected = [0, 1, 2].map((cIdx) => {
        const inter = read(cIdx, inPlane(cIdx, area));
        const intra = predictPlainly(cIdx, area, before, {});
        return intra.map((line, j) => line.map((sample, i) => (w * sample + (4 - w) * inter[j][i] + 2) >> 2));
      });
      core.enterUnit(address, 0, 0, -1);
      core.combineWithIntra(address);
      expected.forEach((block, cIdx) => expectBlock(cIdx, area, block, { w }));
    }
  });

  test.each([LT_CCLM, L_CCLM, T_CCLM])('CCLM mode %i fits its model to the right neighbours', (mode) => {
    for (const { area, before, address } of createUnits()) {
      const [left, top] = area;
      const [, , nTbW, nTbH] = inPlane(1, area);
      const chroma = [1, 2].map((cIdx) => neighboursOf(cIdx, area, before));
      const pY = (x: number, y: number) => words[indexOf(0, Math.max(left + x, 0), Math.max(top + y, 0))];
      const filter = [0, isCollocated ? 3 : 2, 1, 0][chromaFormatIdc];
      const downsampled = (x: number, y: number) => {
        if (!filter) return pY(x, y);
        // Only one line above a CTU is kept.
        return y < 0 && top % CTB_SIZE === 0 ? downsamplers[1](pY, x, -1) : downsamplers[filter](pY, x, y);
      };
      const picks = (length: number, wanted: boolean, at: (i: number) => [number, number]) => {
        const reach = mode === LT_CCLM ? length : length + Math.min(nTbW, nTbH);
        return wanted ? listOf(reach, at).filter((position) => chroma[0](...position) !== undefined) : [];
      };
      const sides = [picks(nTbW, mode !== L_CCLM, (x) => [x, -1]), picks(nTbH, mode !== T_CCLM, (y) => [-1, y])];
      const count = sides.every(({ length }) => length) ? 2 : 4;
      const selected = sides.flatMap((side) =>
        side.length ? listOf(count, (i) => side[Math.floor(side.length / count / 2) + (i * side.length) / count]) : [],
      );
      const pDsY = blockOf(nTbW, nTbH, downsampled);
      const pSelDsY = selected.map((position) => downsampled(...position));
      const expected = chroma.map((p) =>
        selected.length
          ? linearModel(
              pDsY,
              pSelDsY,
              selected.map((position) => p(...position)!),
              bitDepth,
            )
          : blockOf(nTbW, nTbH, () => 1 << (bitDepth - 1)),
      );
      core.enterUnit(address, 0, 0, -1);
      core.predictCclm(address, ...area, mode);
      expected.forEach((block, i) => expectBlock(i + 1, area, block, { mode }));
    }
  });
});
