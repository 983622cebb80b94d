// The lint rule that keeps imports pointing one way between the parts of the project.
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** What each part may import directly. It may also import whatever those may, and the files at the top of src/. */
const USES = {
  plugin: ['index'],
  index: ['shell'],
  shell: ['worker'],
  worker: ['pipeline'],
  pipeline: ['mse', 'render'],
  cli: ['packaging', 'media', 'analysis', 'containers', 'decoder'],
  media: ['mse', 'render'],
  packaging: ['analysis', 'containers'],
  mse: ['containers', 'sound', 'text', 'compat'],
  text: ['containers', 'compat'],
  sound: ['containers', 'decoder'],
  render: ['decoder', 'compat'],
  compat: ['shared'],
  analysis: ['quant-matrix', 'containers', 'decoder'],
  containers: ['sequence'],
  decoder: ['sequence'],
  sequence: ['bitstream'],
  'quant-matrix': ['bitstream'],
  bitstream: ['shared'],
  shared: [],
  core: [],
};

/** Parsers and the decoder stay free of RxJS. */
const USES_RXJS = ['plugin', 'index', 'shell', 'worker', 'pipeline', 'mse', 'render', 'compat'];

function partOf(path) {
  const [top, name, inner] = relative(ROOT, path).split(sep);
  if (top === 'build') return name.startsWith('identity') ? 'shared' : 'decoder';
  if (top !== 'src') return top;
  return inner ? name : /^index\./.test(name) ? 'index' : 'shared';
}

const reaches = (from, to) => from === to || (USES[from] ?? []).some((next) => reaches(next, to));

export const oneWayImports = {
  create(context) {
    const from = partOf(context.filename);
    function check({ source }) {
      const specifier = source?.value;
      if (typeof specifier !== 'string') return;
      const to = specifier.startsWith('.') ? partOf(resolve(dirname(context.filename), specifier)) : undefined;
      const forbidden = to
        ? !reaches(from, to) && to
        : /^rxjs\b/.test(specifier) && !USES_RXJS.includes(from) && 'RxJS';
      if (forbidden) context.report({ node: source, message: `${from} must not import ${forbidden}.` });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
