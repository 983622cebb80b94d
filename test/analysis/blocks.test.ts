import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { BlockReader } from '../../src/analysis/blocks/block-reader.js';
import { PictureGraph } from '../../src/analysis/blocks/picture-graph.js';
import type { PictureBlocks, ProbedBlock } from '../../src/analysis/blocks/types.js';
import { Prober } from '../../src/analysis/probe.js';
import { accessUnitsOf } from '../sequence/support/streams.js';

const core = new WebAssembly.Module(readFileSync(new URL('../../build/vvc-core.wasm', import.meta.url)));
const TOOL_STREAMS = readdirSync(new URL('../../examples/media/tools', import.meta.url)).map((name) => `tools/${name}`);

function nodesOf(name: string, count = Infinity) {
  const graph = new PictureGraph();
  const prober = new Prober({}, graph.take);
  for (const nalUnits of accessUnitsOf(name).slice(0, count)) prober.push(nalUnits);
  return graph.takeReported().map((node) => node!);
}

const known = new Map<string, PictureBlocks[]>();
function picturesOf(name: string): PictureBlocks[] {
  if (!known.has(name)) {
    const reader = new BlockReader(core);
    known.set(
      name,
      nodesOf(name, 40).map((node) => reader.read(node)),
    );
  }
  return known.get(name)!;
}

const blocksOf = (name: string) => picturesOf(name).flatMap(({ blocks }) => blocks);
const having = (blocks: ProbedBlock[], tool: ProbedBlock['tools'][number]) =>
  blocks.filter(({ tools }) => tools.includes(tool));

describe.each([...TOOL_STREAMS, 'raw/rpr.266', 'raw/two-layers.266', 'colour/cropped.266'])('%s', (name) => {
  test('the blocks tile each picture exactly', () => {
    for (const { width, height, blocks } of picturesOf(name)) {
      const covers = new Uint8Array(width * height);
      expect(blocks.filter((block) => block.x + block.width > width || block.y + block.height > height)).toEqual([]);
      for (const block of blocks) {
        for (let y = block.y; y < block.y + block.height; y++) {
          for (let x = block.x; x < block.x + block.width; x++) covers[y * width + x]++;
        }
      }
      expect(covers.findIndex((count) => count !== 1)).toBe(-1);
    }
  });

  test("their bits add up to each picture's slice data within 1%", () => {
    for (const { sliceDataBits, blocks } of picturesOf(name)) {
      const total = blocks.reduce((sum, { bits }) => sum + bits, 0);
      expect(Math.abs(total / sliceDataBits - 1)).toBeLessThan(0.01);
      expect(blocks.filter(({ bits }) => !(bits >= 0))).toEqual([]);
    }
  });
});

test('skipped blocks cost less than those with a residual', () => {
  const blocks = blocksOf('tools/all-main-tools.266');
  const median = (some: ProbedBlock[]) => some.map(({ bits }) => bits).sort((a, b) => a - b)[some.length >> 1];
  expect(median(blocks.filter(({ skip }) => skip))).toBeLessThan(median(having(blocks, 'mts')) / 2);
});

test('a tool is found where the stream has it, and not elsewhere', () => {
  const streams = { 'sign-hiding': 'tools/sign-hiding.266', 'scaling-list': 'tools/scaling-lists.266' } as const;
  for (const [tool, name] of Object.entries(streams) as [keyof typeof streams, string][]) {
    const blocks = having(blocksOf(name), tool);
    expect(blocks.length).toBeGreaterThan(0);
    expect(blocks.filter(({ skip }) => skip)).toEqual([]);
    expect(having(blocksOf('raw/rpr.266'), tool)).toEqual([]);
  }
  expect(having(blocksOf('tools/lossless.266'), 'transform-skip').length).toBeGreaterThan(0);
  for (const tool of ['dmvr', 'bdof', 'prof'] as const) {
    expect(having(blocksOf('raw/open-gop.266'), tool).length, tool).toBeGreaterThan(0);
  }
});

test('blocks predict from a resampled reference just where the sizes differ, and then without refinement', () => {
  const pictures = picturesOf('raw/rpr.266');
  expect(pictures.slice(0, 24).flatMap(({ blocks }) => having(blocks, 'resampled-reference'))).toEqual([]);
  const inter = pictures[24].blocks.filter(({ mode }) => mode === 'inter');
  expect(inter.length).toBeGreaterThan(0);
  expect(having(inter, 'resampled-reference')).toEqual(inter);
  expect((['dmvr', 'bdof', 'prof'] as const).flatMap((tool) => having(inter, tool))).toEqual([]);
});

test('a picture reads the same in any order', () => {
  const nodes = nodesOf('raw/open-gop.266', 40);
  const reader = new BlockReader(core);
  for (const index of [39, 3, 3, 38, 0, 20]) {
    expect(reader.read(nodes[index]).blocks).toEqual(picturesOf('raw/open-gop.266')[index].blocks);
  }
});

test('damage in a picture or its references is told, and spares other pictures', () => {
  const nodes = nodesOf('raw/rpr.266', 6);
  const [slice] = nodes[3].coded!.slices;
  slice.data = slice.data.subarray(0, slice.data.length >> 1);
  const reader = new BlockReader(core);
  expect(() => reader.read(nodes[3])).toThrow(/Slice data of picture 3/);
  expect(reader.read(nodes[5]).damage?.message).toMatch(/Slice data of picture 3/);
  expect(reader.read(nodes[2]).damage).toBeUndefined();
  expect(reader.read(nodes[2]).blocks).toEqual(picturesOf('raw/rpr.266')[2].blocks);
});
