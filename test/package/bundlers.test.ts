import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build, createServer } from 'vite';
import { expect, test } from 'vitest';
import webpack from 'webpack';
import { browserSuite } from '../browser/support/suite.js';
import { installedApp, manifest, pack } from './installed.js';

const folder = installedApp(async (folder) => [await pack(folder), `hls.js@${manifest.devDependencies['hls.js']}`]);
const suite = browserSuite();

async function expectFrames(url: string): Promise<void> {
  const page = await suite.open('');
  await page.goto(`${url}?media=${suite.server.url('/media')}`);
  await page.waitForFunction('!!window.started');
  expect(await page.evaluate('started')).toEqual([640, 640]);
  expect(await page.evaluate('troubles()')).toEqual([]);
}

/** Serves a build from a sub-folder of the site. */
function serve(outDir: string): string {
  suite.server.on(/^\/app\//, {
    body: ({ pathname }) => readFileSync(join(folder, outDir, pathname.slice('/app/'.length))),
  });
  return suite.server.url('/app/index.html');
}

test('Vite, built', async () => {
  await build({ root: folder, configFile: false, logLevel: 'error', base: '/app/' });
  await expectFrames(serve('dist'));
});

test('Vite, in development', async () => {
  const server = await createServer({
    root: folder,
    configFile: false,
    logLevel: 'error',
    server: { host: '127.0.0.1', port: 0 },
  });
  try {
    await expectFrames((await server.listen()).resolvedUrls!.local[0]);
  } finally {
    await server.close();
  }
});

test.each(['production', 'development'] as const)('webpack, in %s', async (mode) => {
  const config = {
    mode,
    context: folder,
    entry: './main.js',
    output: { path: join(folder, mode) },
    performance: false,
  };
  const { errors, warnings } = ((await promisify(webpack)(config as any)) as any).toJson({
    all: false,
    errors: true,
    warnings: true,
  });
  expect([...errors, ...warnings]).toEqual([]);
  const url = serve(mode);
  suite.server.on('/app/index.html', {
    body: readFileSync(join(folder, 'index.html'), 'utf8').replace(' type="module"', ''),
  });
  await expectFrames(url);
});
