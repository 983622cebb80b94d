import { loadKernels } from '../support/kernels.js';

const FILES = [
  'coefficient-tiles',
  'deep/scaling',
  'deep/transforms',
  'inverse-transform',
  'lfnst',
  'lfnst-tables',
  'residual-block',
  'scaling',
  'scaling-matrix',
  'transform-matrices',
  'transform-skip',
];

export const { core, array, memory } = await loadKernels(...FILES.map((name) => `src/core/residual/${name}.ts`));
