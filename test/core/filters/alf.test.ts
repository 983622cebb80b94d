import { describe, expect, test } from 'vitest';
import { blockOf, Clip3, listOf } from '../support/plain-math.js';
import { TestPlane } from '../support/test-plane.js';
import { array, core, pick, place, random, randomBlock, sideBit, TestWindow } from './kernels.js';
import * as plain from './plain/alf.js';

const plane = new TestPlane(array, 128);
const window = new TestWindow();
const CLASS_STRIDE = core.CLASS_STRIDE.value;
const classes = array(Uint8Array, core.CLASSES_BYTES.value);

const around = (x: number, y: number) => (dx: number, dy: number) => window.at(x + dx, y + dy);

/** Fills the window with an area that may end at the line buffer boundary above or below. */
function randomArea(widths: number[], heights: number[]) {
  const [width, height, bitDepth] = [pick(...widths), pick(...heights), random(8, 12)];
  const [cutTop, cutBottom] = pick([false, false], [true, false], [false, true]);
  window.fill(width, height, bitDepth);
  const above = (y: number) => (cutTop ? y : Infinity);
  const below = (y: number) => (cutBottom ? height - 1 - y : Infinity);
  const reach = (y: number) => Math.min(above(y), below(y));
  return { width, height, bitDepth, cutTop, cutBottom, above, below, reach };
}

function randomFilter(taps: number) {
  const coefficient = pick(
    () => random(-30, 30),
    () => pick(-128, 0, 127),
    () => 127,
  );
  const clipIdx = pick(
    () => random(0, 3),
    () => random(0, 3),
    () => 0,
    () => random(0, 1),
  );
  return { f: listOf(taps, coefficient), clipIdx: listOf(taps, clipIdx) };
}

describe('luma', () => {
  test('blocks are classified', () => {
    const seen = new Set<number>();
    for (let round = 0; round < 300; round++) {
      const { width, height, bitDepth, cutTop, cutBottom, above, below } = randomArea([8, 8, 40, 128], [4, 12]);
      if (cutTop) window.copyLine(-1, 0);
      if (cutBottom) window.copyLine(height, height - 1);
      const needsClass = round % 8 > 0;
      core.classifyBlocks(classes.byteOffset, window.address, width, height, cutTop, cutBottom, needsClass, bitDepth);
      expect(blockOf(width / 4, height / 4, (x, y) => classes[y * CLASS_STRIDE + x])).toEqual(
        blockOf(width / 4, height / 4, (x, y) => {
          const block = plain.classify(around(4 * x, 4 * y), above(4 * y), below(4 * y + 3), bitDepth);
          seen.add(block.filtIdx);
          return (needsClass ? 4 * block.filtIdx : 0) + block.transposeIdx;
        }),
      );
    }
    expect(seen.size).toBe(25);
  });

  test('each block is filtered by its class', () => {
    const filtersBytes = 4 * core.LUMA_FILTER_BYTES.value;
    const built = core.scratch(3 * filtersBytes);
    const set = core.scratch(core.LUMA_FILTER_SET_BYTES.value);
    for (let round = 0; round < 300; round++) {
      const { width, height, bitDepth, cutTop, cutBottom, reach } = randomArea([8, 8, 8, 24, 128], [4, 8, 8, 44]);
      if (cutTop) window.spoilLine(-2);
      if (cutBottom) window.spoilLine(height + 1);
      const filters = listOf(random(1, 3), () => randomFilter(12));
      core.clearSet(set);
      filters.forEach(({ f, clipIdx }, i) => {
        core.buildLumaFilters(
          set,
          built + i * filtersBytes,
          place(Int16Array, f),
          place(Uint8Array, clipIdx),
          bitDepth,
        );
        core.assignClass(set, i, built + i * filtersBytes);
      });
      plane.put(blockOf(width, height, window.at));
      classes.set(listOf(classes.length, () => random(0, 4 * filters.length - 1)));
      const area = [window.address, width, height, cutTop, cutBottom];
      core.filterLuma(plane.address, plane.stride, ...area, classes.byteOffset, set, bitDepth);
      expect(plane.take(width, height)).toEqual(
        blockOf(width, height, (x, y) => {
          const entry = classes[(y >> 2) * CLASS_STRIDE + (x >> 2)];
          const [f, clipIdx] = Object.values(filters[entry >> 2]).map((values) => plain.transpose(values, entry & 3));
          return plain.filterSample(around(x, y), plain.LUMA_TAPS, f, clipIdx, reach(y), bitDepth);
        }),
      );
    }
  });
});

describe('chroma', () => {
  test('is filtered', () => {
    const filters = core.scratch(core.CHROMA_FILTERS_BYTES.value);
    for (let round = 0; round < 200; round++) {
      const { width, height, bitDepth, cutTop, cutBottom, reach } = randomArea([4, 16, 28, 64], [2, 6, 14]);
      const { f, clipIdx } = randomFilter(6);
      core.buildChromaFilters(filters, place(Int16Array, f), place(Uint8Array, clipIdx), bitDepth);
      core.filterChroma(
        plane.address,
        plane.stride,
        window.address,
        width,
        height,
        cutTop,
        cutBottom,
        filters,
        bitDepth,
      );
      expect(plane.take(width, height)).toEqual(
        blockOf(width, height, (x, y) =>
          plain.filterSample(around(x, y), plain.CHROMA_TAPS, f, clipIdx, reach(y), bitDepth),
        ),
      );
    }
  });

  test.each([
    ['4:2:0', 1, 1],
    ['4:2:2', 1, 0],
    ['4:4:4', 0, 0],
  ])('is corrected from luma in %s', (_, shiftX, shiftY) => {
    for (let round = 0; round < 100; round++) {
      const { bitDepth, cutBottom, reach, ...luma } = randomArea([8, 24, 128], [4, 12]);
      // Only 4:2:0 has a corrected line just below the boundary.
      if (luma.cutTop && !shiftY) continue;
      const [width, height] = [luma.width >> shiftX, luma.height >> shiftY];
      const f = listOf(7, () => random(-1, 1) << random(0, 6));
      const chroma = randomBlock(width, height, bitDepth);
      plane.put(chroma);
      const area = [window.address, width, height, shiftX, shiftY, luma.cutTop, cutBottom ? luma.height : 1000];
      core.addCrossComponent(plane.address, plane.stride, ...area, place(Int16Array, f), bitDepth);
      expect(plane.take(width, height)).toEqual(
        blockOf(width, height, (x, y) =>
          plain.correctChromaSample(chroma[y][x], around(x << shiftX, y << shiftY), f, reach(y << shiftY), bitDepth),
        ),
      );
    }
  });
});

describe('padding', () => {
  const padded = new TestWindow();
  const [width, height] = [12, 8];
  const withBorder = (sample: (x: number, y: number) => number) =>
    blockOf(width + 6, height + 6, (x, y) => sample(x - 3, y - 3));

  test('repeats the last samples beyond each closed side', () => {
    for (let round = 0; round < 16; round++) {
      const [left, right, top, bottom] = listOf(4, (bit) => (round >> bit) & 1);
      const closed = left * sideBit(-1, 0) + right * sideBit(1, 0) + top * sideBit(0, -1) + bottom * sideBit(0, 1);
      window.fill(width, height, 10);
      core.copyPadded(padded.address, window.address, width, height, closed);
      const clip = (closedBefore: number, closedAfter: number, size: number, i: number) =>
        Clip3(closedBefore ? 0 : -3, closedAfter ? size - 1 : size + 2, i);
      expect(withBorder(padded.at)).toEqual(
        withBorder((x, y) => window.at(clip(left, right, width, x), clip(top, bottom, height, y))),
      );
    }
  });

  test('fills the corners outside a raster-scan slice from the side', () => {
    window.fill(width, height, 10);
    core.copyPadded(padded.address, window.address, width, height, sideBit(-1, -1) | sideBit(1, 1));
    expect(withBorder(padded.at)).toEqual(
      withBorder((x, y) => window.at(y < 0 ? Math.max(x, 0) : y >= height ? Math.min(x, width - 1) : x, y)),
    );
  });
});
