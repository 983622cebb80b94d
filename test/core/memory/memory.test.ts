import { describe, expect, test } from 'vitest';
import { compileChecked } from '../../../scripts/core/bounds-checks.mjs';
import { createMemory } from '../../../src/decoder/core/memory.js';
import { loadKernels, seededIntegers } from '../support/kernels.js';

describe('the heap', () => {
  test('never hands out overlapping blocks, and joins freed ones again', async () => {
    const { core } = await loadKernels('test/core/memory/stray-accesses.ts');
    const random = seededIntegers(7);
    const first = core.allocate(1);
    core.free(first);
    const live: [number, number][] = [];
    let highest = 0;
    for (let step = 0; step < 2000; step++) {
      if (live.length > random(0, 60)) core.free(live.splice(random(0, live.length - 1), 1)[0][0]);
      const bytes = random(1, 100_000);
      const start = core.allocate(bytes);
      expect(start % 64).toBe(0);
      expect(live.filter(([from, to]) => start < to && from < start + bytes)).toEqual([]);
      live.push([start, start + bytes]);
      highest = Math.max(highest, start + bytes);
    }
    for (const [start] of live) core.free(start);
    expect(core.allocate(highest - first)).toBe(first);
    expect(core.tryAllocate(2 ** 30)).toBe(0);
  });

  test('keeps a spare block whole until a larger one is wanted', async () => {
    const { core } = await loadKernels('src/core/memory/spare-blocks.ts');
    const [first, second] = [core.takeBlock(64_000), core.takeBlock(64_000)];
    core.returnBlock(first);
    expect(core.allocate(100)).toBeGreaterThan(second);
    expect(core.takeBlock(20_000)).toBe(first);
    expect(core.takeBlock(20_000)).toBeGreaterThan(second);
    core.returnBlock(first);
    core.returnBlock(second);
    expect(core.takeBlock(100_000)).toBe(first);
  });
});

describe('the bounds-checked build', async () => {
  const binary = await compileChecked(['test/core/memory/stray-accesses.ts']);
  const core: any = (await WebAssembly.instantiate(binary, { env: { memory: createMemory() } })).instance.exports;
  const block = core.allocate(100);

  test.each([
    ['readByte', 99],
    ['writeVector', 84],
    ['readWidened', 92],
  ])('lets %s reach the ends of a block, and traps one byte further', (access, lastOffset) => {
    core[access](block);
    core[access](block + lastOffset);
    for (const address of [block - 1, block + lastOffset + 1, 32])
      expect(() => core[access](address)).toThrow('unreachable');
  });

  test('checks bulk accesses and freed blocks', () => {
    const other = core.allocate(100);
    core.fill(other, 100);
    expect(() => core.fill(other, 101)).toThrow('unreachable');
    core.free(other);
    expect(() => core.readByte(other)).toThrow('unreachable');
  });
});
