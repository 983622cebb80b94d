import { loadKernels } from '../support/kernels.js';

const FILES = [
  'angular',
  'blend',
  'cclm',
  'cclm-kernels',
  'ciip',
  'intra-tables',
  'mip',
  'mip-tables',
  'planar',
  'predict-block',
  'reference-samples',
  'wide-angle',
];

export const { core, array, memory } = await loadKernels(
  ...FILES.map((name) => `src/core/intra/${name}.ts`),
  'test/core/intra/scene.ts',
);

/** One of the standard's tables, from the core. */
export const constants = (Type: any, name: string) => new Type(memory.buffer, core[name].value);
