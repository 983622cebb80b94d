import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import { beforeAll, describe, expect, test } from 'vitest';
import { readScreen } from '../browser/support/screen.js';
import { browserSuite } from '../browser/support/suite.js';
import { openGop } from '../containers/support/demux.js';
import { annexB } from '../containers/support/transport-stream.js';
import { installedApp, manifest, output, pack } from './installed.js';

/** A repository of the working tree, so that changes are tested before they are committed. */
async function gitUrl(folder: string): Promise<string> {
  const repository = join(folder, 'repository');
  const files = (await output('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'])).split('\0');
  for (const file of files.filter(existsSync)) cpSync(file, join(repository, file));
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid'];
  for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'Test']])
    await output('git', args, repository);
  return `git+${pathToFileURL(repository)}`;
}

const entryPoints = Object.keys(manifest.exports)
  .filter((path) => manifest.exports[path].types)
  .map((path) => manifest.name + path.slice(1));

const snippet = (language: string) =>
  new RegExp(`\`\`\`${language}\\n([^]+?)\`\`\``).exec(readFileSync('README.md', 'utf8'))![1];

describe.each([
  ['npm pack', pack],
  ['a git URL', gitUrl],
])('installed from %s, without any player', (_, specIn) => {
  const folder = installedApp(async (folder) => [await specIn(folder)]);

  test('the command runs', async () => {
    const rows: any[] = JSON.parse(readFileSync('examples/media/expected.json', 'utf8'));
    const { file, md5 } = rows.find((row) => row.file === 'files/ffmpeg.ts');
    const command = (...args: string[]) => output('npx', ['--no', '--', 'vvc-player', ...args], folder);
    expect(await command('decode', resolve('examples/media', file), '--md5', '--threads', '2')).toBe(`${md5}\n`);
    expect(await command('check-ladder', resolve('examples/media/arc/master.m3u8'))).toMatch(/seamless/);
  });

  test('every entry point imports in Node, with no side effect', async () => {
    const { exports, changes } = JSON.parse(await output(process.execPath, ['import-all.js', ...entryPoints], folder));
    expect(changes).toEqual([]);
    expect(Object.keys(exports)).toHaveLength(10);
    for (const names of Object.values(exports)) expect(names).not.toEqual([]);
  });

  test('the decoder runs in Node', async () => {
    writeFileSync(join(folder, 'picture.266'), annexB(openGop[0].nalUnits));
    expect(await output(process.execPath, ['decode.js', 'picture.266'], folder)).toBe('640 360\n');
  });

  describe("the README's snippets", () => {
    const suite = browserSuite();
    beforeAll(() => cpSync('examples/media/files/ffmpeg.mp4', join(folder, 'film.mp4')));

    async function expectFirstFrame(root: string, selector: string): Promise<void> {
      suite.server.on(/^\/app\//, { body: ({ pathname }) => readFileSync(join(root, pathname.slice('/app/'.length))) });
      const page = await suite.open('');
      await page.goto(suite.server.url('/app/index.html'));
      await expect.poll(async () => (await readScreen(page, selector)).frame, { timeout: 60_000 }).toBe(0);
    }

    test('the command', async () => {
      await output('sh', ['-c', snippet('sh')], folder);
      expect(readFileSync(join(folder, 'film.y4m'), 'latin1')).toMatch(/^YUV4MPEG2 W640 H360 /);
      expect(readFileSync(join(folder, 'poster.png'), 'latin1')).toMatch(/^.PNG/);
      expect(readFileSync(join(folder, 'ladder/master.m3u8'), 'utf8')).toContain('RESOLUTION=640x360');
    });

    test('the element', async () => {
      writeFileSync(join(folder, 'index.html'), `<!doctype html>${snippet('html')}`);
      await expectFirstFrame(folder, 'vvc-video');
    });

    test('the line for hls.js', async () => {
      await output('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', 'hls.js'], folder);
      const page = `<!doctype html><video id="video" width="640"></video><script type="module">${snippet('js')}</script>`;
      writeFileSync(join(folder, 'index.html'), page);
      await build({ root: folder, configFile: false, logLevel: 'error', base: '/app/' });
      cpSync('examples/media/arc', join(folder, 'dist'), { recursive: true });
      await expectFirstFrame(join(folder, 'dist'), 'video');
    });
  });
});
