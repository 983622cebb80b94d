import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { expect, test } from 'vitest';
import { DOWNLOADS, gzippedKilobytes, SIZE_BUDGET } from '../support/sizes.js';
import { manifest, output, pack, scratchFolder } from './installed.js';
import { undocumented } from './undocumented.js';

/** People copy and link these by name, so none may go, however Rollup splits the code. */
const RELEASED_FILES = `
  cli.js dash.d.ts dash.js decoder.d.ts decoder.js element.d.ts element.js hls.d.ts hls.js index.d.ts index.js
  node-decoder.js quant-matrix.d.ts quant-matrix.js shaka.d.ts shaka.js videojs.d.ts videojs.js vvc-core.wasm
  debug.d.ts debug.js media.d.ts media.js node-media.js vvc-webcodecs.js
  vvc-hls.js vvc-node-worker.js vvc-player.iife.js vvc-worker.js`;

const folder = scratchFolder();

test('publint has nothing to say', async () => {
  const { messages, pkg } = await publint({
    level: 'warning',
    pack: { tarball: new Uint8Array(readFileSync(await pack(folder))).buffer },
  });
  expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
});

test('the types resolve for every entry point', async () => {
  const modules = Object.keys(manifest.exports).filter((path) => manifest.exports[path].types);
  const report = await output('npx', [
    '--no',
    '--',
    'attw',
    await pack(folder),
    '--profile',
    'esm-only',
    '--entrypoints',
    ...modules,
  ]);
  expect(report).toContain('vvc-player/decoder');
});

test('every link in the README and the docs leads to a file in the tarball', async () => {
  const [{ files }] = JSON.parse(await output('npm', ['pack', '--json', '--ignore-scripts', '--dry-run']));
  const paths: string[] = files.map(({ path }: { path: string }) => path);
  const targetsOf = (page: string) =>
    [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#\s]+)[^)]*\)/g)].map(([, target]) =>
      posix.join(posix.dirname(page), target),
    );
  const targets = paths.filter((path) => path.endsWith('.md')).flatMap(targetsOf);
  expect(targets).toContain('docs/production.md');
  expect(targets.filter((target) => !paths.some((path) => `${path}/`.startsWith(`${target}/`)))).toEqual([]);
});

test('the downloads of a page are within the budget', () => {
  expect(gzippedKilobytes('vvc-core.wasm')).toBeLessThan(SIZE_BUDGET.wasm);
  expect(DOWNLOADS.map(gzippedKilobytes).reduce((sum, size) => sum + size)).toBeLessThan(SIZE_BUDGET.page);
});

test('every file that a release had is still built, but for its internal chunks', () => {
  expect(RELEASED_FILES.match(/\S+/g)!.filter((name) => !existsSync(`dist/${name}`))).toEqual([]);
});

test('every public name has a doc comment', () => {
  expect(undocumented(Object.values<any>(manifest.exports).flatMap(({ types }) => types ?? []))).toEqual([]);
});

test('the public API is as its report says (npm run api-report renews it)', async () => {
  const declarations = readdirSync('dist')
    .filter((name) => name.endsWith('.d.ts'))
    .sort();
  const report = declarations.map((name) => {
    const code = readFileSync(`dist/${name}`, 'utf8').replace(/\/\*\*[^]*?\*\//g, '');
    return [`// ${name}`, ...code.split('\n').filter((line) => !/^\s*(private .*|#private;)?$/.test(line))].join('\n');
  });
  await expect(`${report.join('\n\n')}\n`).toMatchFileSnapshot('../../docs/api-report.txt');
});
