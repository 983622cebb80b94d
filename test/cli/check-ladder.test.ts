import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { vvcPlayer } from '../support/command.js';

const media = fileURLToPath(new URL('../../examples/media', import.meta.url));
const check = (...args: string[]) => vvcPlayer(['check-ladder', ...args], { cwd: media });
const folder = mkdtempSync(join(tmpdir(), 'a ladder '));
cpSync(join(media, 'closed-ts'), folder, { recursive: true });
afterAll(() => rmSync(folder, { recursive: true }));

function playlist(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const master = (...variants: string[][]) =>
  '#EXTM3U\n' + variants.map(([codec, uri]) => `#EXT-X-STREAM-INF:BANDWIDTH=1,CODECS="${codec}"\n${uri}\n`).join('');

test.each(['arc/master.m3u8', 'arc/master.mpd'])('passes %s, which was encoded for switching', async (path) => {
  const { stdout, status } = await check(path);
  expect(stdout.match(/: seamless \(switch points: 7 open, 0 closed\)/g)).toHaveLength(6);
  expect(status).toBe(0);
});

test('explains an ordinary one', async () => {
  const { stdout, stderr, status } = await check('plain/master.m3u8');
  expect(stdout).toContain('180p.m3u8 -> 360p.m3u8: not seamless');
  expect(stdout).toContain('sps_pic_width_max_in_luma_samples (320, 640)');
  expect(stdout).toContain('DMVR');
  expect([status, stderr]).toEqual([1, 'vvc-player: 2 of the 2 switches would lose or damage pictures\n']);
});

test('takes files and media playlists, with byte ranges, whose clocks need not agree', async () => {
  const { stdout } = await check('muxed/360p.m3u8', 'files/ffmpeg.ts');
  expect(stdout).toMatch(/^muxed\/360p.m3u8 +640x360 +3$/m);
  expect(stdout).toMatch(/^files\/ffmpeg.ts +640x360 +3$/m);
  expect(stdout).not.toContain('at the same time');
});

test('reads playlists with a byte order mark and CRLF, and passes over other codecs', async () => {
  const odd = (text: string) => '\uFEFF' + text.replaceAll('\n', '\r\n');
  playlist('odd 180p.m3u8', odd(readFileSync(join(folder, '180p.m3u8'), 'utf8')));
  const variants = master(['vvc1', 'odd%20180p.m3u8?token=1'], ['avc1.42c01e', 'absent.m3u8'], ['vvi1', '360p.m3u8']);
  const { stdout, status } = await check(playlist('ODD.M3U8', odd(variants)));
  expect(stdout.match(/: seamless \(switch points: 0 open, 3 closed\)/g)).toHaveLength(2);
  expect(status).toBe(0);
});

test('reads a ladder from a server, whose playlists cannot name local files', async () => {
  playlist('local.m3u8', master(['vvc1', '180p.m3u8'], ['vvc1', `file://${folder}/360p.m3u8`]));
  const server = createServer(({ url }, response) => response.end(readFileSync(join(folder, url!))));
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  expect(await check(`${origin}/master.m3u8`)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('3 closed'),
  });
  expect(await check(`${origin}/local.m3u8`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('not an HTTP URL'),
  });
});

test.each([
  [2, 'Give a master playlist', () => []],
  [1, 'two VVC renditions or more', () => ['gdr/master.m3u8']],
  [1, 'absent.266: no such file', () => ['absent.266', 'raw/gdr.266']],
  [1, 'is not an HLS playlist', () => [playlist('wrong.m3u8', master(['vvc1', '180p-0.ts']))]],
  [1, 'gone.ts: no such file', () => [playlist('gone.m3u8', '#EXTM3U\n#EXTINF:2,\ngone.ts\n'), 'raw/gdr.266']],
  [1, 'encrypted', () => [playlist('key.m3u8', '#EXTM3U\n#EXT-X-KEY:METHOD=AES-128,URI="k"\n#EXTINF:2,\n180p-0.ts\n')]],
])('exits with %i and says "%s"', async (status, message, args) => {
  expect(await check(...args())).toMatchObject({ status, stderr: expect.stringContaining(message) });
});
