import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { mediaBytes } from '../sequence/support/streams.js';
import { vvcPlayer } from '../support/command.js';

const cwd = fileURLToPath(new URL('../../examples/media', import.meta.url));
const probe = (...args: string[]) => vvcPlayer(['probe', ...args], { cwd });

test('prints JSON, under the options of decode', async () => {
  const { stdout, status } = await probe('raw/open-gop.266', '--json', '--skip', '64');
  const { codec, pictures } = JSON.parse(stdout);
  expect([status, codec, pictures.length]).toEqual([0, 'vvc1.1.L35.CQA', 192]);
  const fields = { layerId: 0, width: 640, height: 360 };
  expect(pictures.slice(0, 2)).toMatchObject([
    { ...fields, poc: 95, temporalId: 0, nalType: 'CRA', decoded: true, output: true, noOutputBeforeRecovery: true },
    { ...fields, poc: 79, temporalId: 1, nalType: 'RASL', decoded: false, output: false },
  ]);
});

test('finds the same pictures in every container', async () => {
  const files = ['raw/open-gop.266', 'files/gpac-vvi1.mp4', 'files/gpac.ts', 'files/ffmpeg.mkv'];
  const probes = await Promise.all(files.map(async (file) => JSON.parse((await probe(file, '--json')).stdout)));
  for (const { pictures } of probes.slice(1)) expect(pictures).toEqual(probes[0].pictures);
});

test('prints a table', async () => {
  const { stdout } = await probe('raw/rpr.266');
  expect(stdout).toMatch(/^Pictures +96 coded, 96 decoded, 96 output$/m);
  expect(stdout).toMatch(/^24 +24 +0 +0 +TRAIL +320x180 .* 2x2 .*PROF +output$/m);
  expect((await probe('colour/hlg.266')).stdout).toContain('transfer HLG (18)');
});

test('compares the schemes on the matrices of a stream', async () => {
  expect((await probe('tools/scaling-lists.266', '--matrices')).stdout).toMatch(
    /^14 +16x16 +intra Y +\d+ +0.00 \(0\) +\d+ /m,
  );
  const { scalingLists } = JSON.parse((await probe('tools/scaling-lists.266', '--matrices', '--json')).stdout);
  expect(scalingLists[0][20].fine.bits).toBeGreaterThanOrEqual(124);
  expect((await probe('raw/rpr.266', '--matrices')).stdout).toContain('No picture uses a scaling list');
});

test('describes a damaged stream, then fails with the cause', async () => {
  const input = Buffer.concat([mediaBytes('raw/rpr.266'), Uint8Array.of(0, 0, 1, 0, 1, 0x80)]);
  const { stdout, stderr, status } = await vvcPlayer(['probe', '-'], { input });
  expect(stdout).toContain('dropped: damaged');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^vvc-player: 1 fault .*cut short\n$/)]);
});

test('--blocks prints the coding units of one picture, counted in decoding order', async () => {
  const { stdout, status } = await probe('files/gpac.mp4', '--blocks', '2');
  const { pictures } = JSON.parse((await probe('raw/open-gop.266', '--json')).stdout);
  const { poc, width, height, blocks } = JSON.parse(stdout);
  expect([status, poc, width, height]).toEqual([0, pictures[2].poc, 640, 360]);
  expect(blocks.reduce((area: number, block: any) => area + block.width * block.height, 0)).toBe(640 * 360);
});

test.each([
  [['--blocks', '256'], 2, /no picture 256: the stream has 256/],
  [['--blocks', 'first'], 2, /--blocks takes a whole number/],
  [['--blocks', '1', '--skip', '64'], 1, /not decoded \(rasl-after-start\)/],
])('%j is refused', async (flags, status, message) => {
  const outcome = await probe('raw/open-gop.266', ...flags);
  expect([outcome.status, outcome.stdout]).toEqual([status, '']);
  expect(outcome.stderr).toMatch(message);
});
