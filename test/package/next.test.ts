// The recipe for Next.js, with its default bundler.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { IS_FULL_MATRIX } from '../browser/support/matrix.js';
import { browserSuite } from '../browser/support/suite.js';
import { installedApp, manifest, pack } from './installed.js';
import { expectVvc, FILE, LADDER, LOOPBACK_ONLY, mixedLadder, recipe } from './recipes.js';

const LAYOUT = 'export default function Layout({ children }) { return <html><body>{children}</body></html>; }';

function suiteOfNext(): void {
  const packages = ['next@16.5.3', 'react@19', 'react-dom@19', `hls.js@${manifest.devDependencies['hls.js']}`];
  const folder = installedApp(async (folder) => ['--ignore-scripts', await pack(folder), ...packages]);
  const suite = browserSuite('chromium', LOOPBACK_ONLY);

  beforeAll(() => {
    const files = {
      'app/layout.jsx': LAYOUT,
      'app/page.jsx': recipe('Next.js', LADDER).jsx,
      'app/file/page.jsx': recipe('Next.js', FILE).jsx,
      // This one needs dash.js, which is a side file.
      'app/dash/page.jsx': recipe('Next.js', 'arc/master.mpd').jsx,
      [`public/${LADDER}`]: mixedLadder(suite),
    };
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    cpSync('examples/media/files/ffmpeg.mp4', join(folder, 'public', FILE));
    cpSync('examples/media/arc', join(folder, 'public/arc'), { recursive: true });
  });

  /** Runs the `next` command for no longer than the test. */
  function next(...args: string[]) {
    const env = {
      ...process.env,
      NODE_ENV: undefined,
      NEXT_TELEMETRY_DISABLED: '1',
      npm_config_registry: 'https://registry.invalid/',
      NODE_OPTIONS: '--require ./stay-local.cjs',
    };
    const child = spawn(process.execPath, ['node_modules/next/dist/bin/next', ...args], { cwd: folder, env });
    const run = { log: '', ended: once(child, 'exit') };
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (run.log += text));
    onTestFinished(async () => void (child.kill(), await run.ended));
    return run;
  }

  async function expectToServe(command: 'dev' | 'start'): Promise<void> {
    const server = next(command, '--hostname', '127.0.0.1', '--port', '0');
    await expect.poll(() => server.log, { timeout: 120_000 }).toMatch(/Ready/);
    const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(server.log)!;
    for (const path of ['/', '/file', '/dash']) await expectVvc(suite, origin + path);
    expect(server.log).not.toMatch(/error|not found/i);
  }

  test('it plays in development', () => expectToServe('dev'));

  test('it plays when built', async () => {
    const building = next('build');
    expect((await building.ended)[0], building.log).toBe(0);
    await expectToServe('start');
  });
}

describe.runIf(IS_FULL_MATRIX)('Next.js', suiteOfNext);
