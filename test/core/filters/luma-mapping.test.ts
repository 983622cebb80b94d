import { expect, test } from 'vitest';
import { blockOf, listOf, sumOf } from '../support/plain-math.js';
import { TestPlane } from '../support/test-plane.js';
import { array, core, pick, place, random } from './kernels.js';
import { lumaMapping } from './plain/luma-mapping.js';

const plane = new TestPlane(array);

function randomMapping(bitDepth: number) {
  const OrgCW = 2 ** bitDepth / 16;
  for (;;) {
    const minBinIdx = pick(0, random(0, 15));
    const maxBinIdx = pick(15, random(minBinIdx, 15));
    const length = () => random(OrgCW >> 3, pick(OrgCW, OrgCW, 2 * OrgCW, 8 * OrgCW - 1));
    const lmcsCW = listOf(16, (i) => (i < minBinIdx || i > maxBinIdx ? 0 : length()));
    if (sumOf(16, (i) => lmcsCW[i]) >= 2 ** bitDepth) continue;
    return { minBinIdx, maxBinIdx, ...lumaMapping(lmcsCW, minBinIdx, maxBinIdx, bitDepth) };
  }
}

test.each([8, 9, 10, 11, 12])('%i-bit samples are mapped forward', (bitDepth) => {
  const map = core.scratch(core.FORWARD_MAP_BYTES.value);
  for (let round = 0; round < 60; round++) {
    const { LmcsPivot, forward } = randomMapping(bitDepth);
    const [width, height] = [pick(4, 8, 16, 64), pick(4, 8, 32)];
    const block = blockOf(width, height, () => random(0, 2 ** bitDepth - 1));
    plane.put(block);
    core.buildForwardMap(map, place(Int32Array, LmcsPivot));
    core.mapForward(plane.address, plane.stride, width, height, map, bitDepth);
    expect(plane.take(width, height)).toEqual(block.map((line) => line.map(forward)));
  }
});

test.each([8, 9, 10, 11, 12])('every %i-bit sample is mapped back', (bitDepth) => {
  const map = core.scratch(core.INVERSE_MAP_BYTES.value);
  for (let round = 0; round < 60; round++) {
    const { LmcsPivot, InvScaleCoeff, minBinIdx, maxBinIdx, inverse } = randomMapping(bitDepth);
    const width = pick(24, 32, 64);
    const block = blockOf(width, 48, (x, y) => (y * width + x) % 2 ** bitDepth);
    plane.put(block);
    const tables = [place(Int32Array, LmcsPivot), place(Int32Array, InvScaleCoeff)];
    core.buildInverseMap(map, ...tables, minBinIdx, maxBinIdx, bitDepth);
    core.mapInverse(plane.address, plane.stride, width, 48, map);
    expect(plane.take(width, 48)).toEqual(block.map((line) => line.map(inverse)));
  }
});
