// The adapters as a bundler splits them: their heavy code is loaded when a source offers VVC, or might.
import { basename } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { FIXTURES, H264_FIRST_FRAME } from '../hls/open-player.js';
import { masterPlaylist } from '../hls/playlists.js';
import { ROOT, type Rule } from '../support/server.js';
import { browserSuite } from '../support/suite.js';
import { H264_MPD, MIXED } from './mixed.js';
import { expectPicture, NEWEST, openWith } from './players.js';
import { until } from './watching.js';

const suite = browserSuite();
const SERVICE = /service-\w+\.js$/;
const FORMATS = [
  ['hls.js', 'm3u8'],
  ['dash.js', 'mpd'],
  ['Shaka', 'm3u8'],
] as const;

const { outputFiles } = await build({
  entryPoints: ['test/browser/players/capped.ts'],
  absWorkingDir: ROOT,
  outdir: 'split',
  format: 'esm',
  bundle: true,
  splitting: true,
  write: false,
});

function open(name: keyof typeof NEWEST, source: string, serviceRule: Rule = {}) {
  for (const { path, text } of outputFiles) suite.server.on(`/split/${basename(path)}`, { body: text });
  suite.server.on(SERVICE, serviceRule);
  const setUp = `window.VvcPlayer = await import('/split/capped.js');
    const options = { baseUrl: '/dist/' }`;
  return openWith(suite, NEWEST[name], source, { setUp, script: '' });
}

test.each(FORMATS)('%s plays an %s of H.264 without it', async (name, format) => {
  const m3u8 = masterPlaylist(['BANDWIDTH=1,CODECS="avc1.42c01e"', `${FIXTURES}/h264.m3u8`]);
  suite.server.on(`/h264.${format}`, { body: { m3u8, mpd: H264_MPD }[format] });
  await expectPicture(await open(name, `/h264.${format}`), H264_FIRST_FRAME);
  expect(suite.server.requests.filter(({ path }) => SERVICE.test(path))).toEqual([]);
});

test('hls.js gets no fragment until it has come', async () => {
  const loadsFragment = () => suite.server.requests.some(({ path }) => path.endsWith('.ts'));
  const afterFragment = async ({ pathname }: URL) => {
    await expect.poll(loadsFragment, { timeout: 30_000 }).toBe(true);
    return outputFiles.find(({ path }) => basename(path) === basename(pathname))!.text;
  };
  await expectPicture(await open('hls.js', 'closed-ts/master.m3u8', { body: afterFragment }), 0);
});

test.each(FORMATS)('where it is missing, %s plays the H.264 of a mixed %s', async (name, format) => {
  suite.server.on(`/mixed.${format}`, { body: MIXED[format] });
  const page = await open(name, `/mixed.${format}`, { status: 404 });
  await expectPicture(page, H264_FIRST_FRAME);
  expect(await page.evaluate('window.failure')).toBeUndefined();
});

test('where it is missing, hls.js plays H.264 that names no codec', async () => {
  await expectPicture(await open('hls.js', `${FIXTURES}/h264-ts.m3u8`, { status: 404 }), H264_FIRST_FRAME);
});

test.each(['hls.js', 'video.js'] as const)('where it is missing, %s hears why VVC does not play', async (name) => {
  const page = await open(name, 'closed-ts/master.m3u8', { status: 404 });
  await until(page, 'window.failure');
  expect(await page.evaluate('failure')).toContain('The code that plays VVC could not be loaded');
});
