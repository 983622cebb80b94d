import { cpSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inMedia, inRealWorld, joinedTrack, KEY_FLAGS, useFolder } from '../packaging/support.js';
import { vvcPlayer } from '../support/command.js';

const { folder, write } = useFolder();
cpSync(inMedia('closed-ts'), folder, { recursive: true });
const command = (...args: string[]) => vvcPlayer(args, { cwd: folder });
const packagingOf = (stdout: string) => stdout.split('Packaging:\n')[1]?.trimEnd().split('\n') ?? [];

test('false claims are reported, and fail only under --strict', async () => {
  write(
    'false.m3u8',
    `#EXTM3U
#EXT-X-STREAM-INF:BANDWIDTH=1000,CODECS="vvc1.1.L83.CQA,mp4a.40.2",RESOLUTION=1280x720
180p.m3u8
#EXT-X-STREAM-INF:BANDWIDTH=90000000,RESOLUTION=640x360
360p.m3u8`,
  );
  const { stdout, status } = await command('check-ladder', 'false.m3u8');
  expect(packagingOf(stdout)).toEqual([
    '  - 180p.m3u8: RESOLUTION is 1280x720, but the pictures are 320x180',
    '  - 180p.m3u8: CODECS is vvc1.1.L83.CQA, but the stream is vvc1.1.L32.CQA',
    expect.stringMatching(/180p.m3u8: BANDWIDTH is 1000, but its segments need \d+/),
    '  - 360p.m3u8: CODECS is missing, but the stream is vvc1.1.L35.CQA',
    expect.stringMatching(/360p.m3u8: BANDWIDTH is 90000000, but its segments peak at \d+/),
  ]);
  expect(status).toBe(0);
  const strict = await command('check-ladder', 'false.m3u8', '--strict');
  expect(strict).toMatchObject({ status: 1, stderr: 'vvc-player: The packaging has 5 faults\n' });
});

test('so are segments that are cut inside a group, or at other times', async () => {
  for (const i of [0, 2])
    write(`long-${i}.ts`, Buffer.concat([i, i + 1].map((n) => readFileSync(inMedia(`closed-ts/360p-${n}.ts`)))));
  write('long.m3u8', '#EXTM3U\n#EXTINF:4.267,\nlong-0.ts\n#EXTINF:4.267,\nlong-2.ts\n');
  const split = inRealWorld('cuts/split-fmp4/v.m3u8');
  const { stdout } = await command('check-ladder', '180p.m3u8', 'long.m3u8', split);
  expect(packagingOf(stdout)).toEqual([
    '  - long.m3u8: Its segments do not start with those of 180p.m3u8, first at 2.133 s',
    expect.stringMatching(/v.m3u8: 1\d of its 18 segments do not start at a random-access point/),
    expect.stringMatching(/v.m3u8: Its segments do not start with those of 180p.m3u8, first at 0\.\d+ s/),
  ]);
});

test('what package writes passes --strict, and a false claim of independence does not', async () => {
  const inputs = ['360p', '540p', 'audio'].map((id) => write(`${id}.mp4`, joinedTrack(inMedia('arc'), id)));
  await command('package', ...inputs, '-o', 'out', '--single-file', '--encrypt', 'cbcs', ...KEY_FLAGS);
  const outcome = await command('check-ladder', 'out/master.mpd', '--strict', ...KEY_FLAGS);
  expect(outcome).toMatchObject({ status: 0, stdout: expect.stringContaining('7 open') });
  write('out/claims.m3u8', `${readFileSync(`${folder}/out/master.m3u8`)}#EXT-X-INDEPENDENT-SEGMENTS\n`);
  const { stdout } = await command('check-ladder', 'out/claims.m3u8', ...KEY_FLAGS);
  expect(packagingOf(stdout)).toEqual(Array(2).fill(expect.stringContaining('INDEPENDENT-SEGMENTS is claimed')));
});
