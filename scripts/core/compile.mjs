import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import { localiseHeldVariables } from './held-variables.mjs';
import { loopRotation } from './loop-rotation.mjs';
import { ROOT } from './sources.mjs';

// This pass merges the specialised copies of a kernel back into one loop that tests its arguments.
binaryen.addPassToSkip('code-folding');

/** See `waitWhile` for why it must stay a function. */
const keepWaitApart = {
  afterCompile(module) {
    binaryen.setPassArgument('no-inline', 'src/core/memory/mutex/waitWhile');
    module.runPasses(['no-inline']);
  },
};

/** Pages of 64 kB: 4 GB, less a page so that no address wraps. */
const MAXIMUM_PAGES = 65535;

/**
 * TypeScript allows no decorator on a function, so the source asks for inlining with a tag at the end of the doc
 * comment. That keeps the core readable to editors, the linter and the formatter.
 */
const applyInlineTags = (source) => source.replace(/@inline\s*\*\//g, (tag) => `${tag} @inline`);

/**
 * Compiles AssemblyScript files to one module, whose exports are theirs.
 * `quick` trades the module's speed for the compiler's; `names` keeps function names for profilers and stack traces.
 */
export async function compile(entries, { quick = false, names = false, flags = [], transforms = [] } = {}) {
  let binary;
  const { error, stderr } = await asc.main(
    [
      ...entries,
      ...['--outFile', 'core.wasm', '--runtime', 'stub', '--use', 'abort=', '--noAssert'],
      ...['--enable', 'simd,threads', '--importMemory', '--noExportMemory', '--sharedMemory'],
      ...['--maximumMemory', String(MAXIMUM_PAGES)],
      // Each thread's instance writes the data segments again. Without their zeros, that harms no shared state.
      ...['--zeroFilledMemory', '--runPasses', 'memory-packing'],
      ...['--optimizeLevel', quick ? '0' : '3', '--shrinkLevel', '0'],
      // Warnings about vectors in functions that are exported only to other files, and about 64-bit addresses.
      ...['--disableWarning', '112,201'],
      // The names are for `localiseHeldVariables`, which drops them unless they are wanted.
      '--debug',
      ...flags,
    ],
    {
      transforms: [keepWaitApart, loopRotation, ...transforms],
      readFile: (name) => readFile(resolve(ROOT, name), 'utf8').then(applyInlineTags, () => null),
      writeFile: (_name, contents) => void (binary = contents),
    },
  );
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return quick ? binary : localiseHeldVariables(binary, names);
}
