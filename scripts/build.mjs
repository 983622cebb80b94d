// Builds dist/. With no argument: everything, minified and with types, unless nothing has changed since.
// With target names (modules, script, node, types): only those, unminified, which is much quicker.
import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, existsSync, mkdirSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { digestOfInputs, isBuilt, noteBuilt } from './build-stamp.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(command, args, options) {
  // Standard output is left to whoever runs us: `npm pack --json` prints there.
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync('node_modules')) {
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], {
    shell: process.platform === 'win32',
  });
}

const isFullBuild = process.argv.length === 2;
const inputs = digestOfInputs();
if (isFullBuild && isBuilt(inputs)) process.exit(0);

const { rollup } = await import('rollup');
const { targets } = await import('../rollup.config.mjs');
const bundlesOf = targets({ minify: isFullBuild });
const names = isFullBuild ? Object.keys(bundlesOf) : process.argv.slice(2);
const unknown = names.find((name) => !Object.hasOwn(bundlesOf, name));
if (unknown) {
  console.error(`No target "${unknown}". The targets are: ${Object.keys(bundlesOf).join(', ')}.`);
  process.exit(2);
}

if (isFullBuild) rmSync('dist', { recursive: true, force: true });
mkdirSync('dist', { recursive: true });
run(process.execPath, ['scripts/build-core.mjs']);
copyFileSync('build/vvc-core.wasm', 'dist/vvc-core.wasm');

if (names.includes('types')) {
  const emit = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly'];
  run(process.execPath, ['node_modules/typescript/bin/tsc', ...emit, '--rootDir', '.', '--outDir', 'build/types']);
}

function onwarn(warning, warn) {
  if (warning.code === 'UNRESOLVED_IMPORT') throw new Error(warning.message);
  if (!warning.id?.includes('node_modules')) warn(warning);
}

for (const { output, ...input } of new Set(names.flatMap((name) => bundlesOf[name]))) {
  const bundle = await rollup({ ...input, onwarn });
  await bundle.write(output);
  await bundle.close();
}
if (names.includes('node')) chmodSync('dist/cli.js', 0o755);
if (isFullBuild) noteBuilt(inputs);
