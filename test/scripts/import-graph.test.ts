import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

const IMPORT = /^(?:import|export)( type)?\s[^;]*?from '(\.[^']*)\.js';/gm;

/** Each source file, and what it imports. The core is left out: it is AssemblyScript, and the syntax that it parses is recursive. */
const files = ['src', 'plugin']
  .flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => posix.join(folder, `${name}`.replaceAll('\\', '/'))),
  )
  .filter((file) => file.endsWith('.ts') && !file.startsWith('src/core/'));
const graph = new Map(
  files.map((file) => {
    const found = [...readFileSync(file, 'utf8').matchAll(IMPORT)];
    return [
      file,
      found.map(([, type, path]) => ({ file: `${posix.join(posix.dirname(file), path)}.ts`, isType: !!type })),
    ];
  }),
);

/** The files that one leads to. */
function reachedFrom(file: string, withTypes: boolean, reached = new Set<string>()): Set<string> {
  for (const next of graph.get(file) ?? [])
    if ((withTypes || !next.isType) && !reached.has(next.file))
      reachedFrom(next.file, withTypes, reached.add(next.file));
  return reached;
}

test('no file imports itself through others, not even for a type', () => {
  expect(reachedFrom('src/index.ts', true).size).toBeGreaterThan(20);
  expect(files.filter((file) => reachedFrom(file, true).has(file))).toEqual([]);
});

test('the pipeline runs nothing of the page', () => {
  const reached = [...reachedFrom('src/pipeline/serve.ts', false)];
  expect(reached).toContain('src/pipeline/control/step.ts');
  expect(reached.filter((file) => /^(plugin|src\/(compat|shell|render))\//.test(file))).toEqual([]);
});
