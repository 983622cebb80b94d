// The shell commands in the docs, run as they are written on files of the names that they use.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { toAnnexB } from '../bench/annex-b.js';
import { retimedCopy } from '../bench/retimed-copy.js';
import { TestServer } from '../browser/support/server.js';
import { inMedia, joinedTrack, PICTURE_KEY } from '../packaging/support.js';
import { COMMAND, run, vvcPlayer } from '../support/command.js';
import { snippetsIn } from '../support/snippets.js';
import { findFfmpeg, useTools } from '../support/tools.js';

const { pathOf, ffmpeg } = useTools();
const inputOf = (name: string) => pathOf(`inputs/${name}`);
const server = await TestServer.start();
afterAll(() => server.close());

/** Two segments of a rendition of the ARC ladder. */
const partsOf = (id: string) =>
  ['init.mp4', '1.m4s', '2.m4s'].map((part) => readFileSync(inMedia(`arc/${id}-${part}`)));
const rawOf = (id: string) => toAnnexB(partsOf(id));

beforeAll(async () => {
  cpSync(inMedia('arc'), inputOf(''), { recursive: true });
  const [init, first, second] = partsOf('360p');
  const files = {
    ...Object.fromEntries(['360p', '540p', '720p'].map((id) => [`${id}.266`, rawOf(id)])),
    ...Object.fromEntries(['film', 'clip', 'encoded-640x360'].map((name) => [`${name}.266`, rawOf('360p')])),
    ...Object.fromEntries(['', '.en', '.de'].map((tag) => [`sound${tag}.m4a`, Buffer.concat(partsOf('audio'))])),
    'encoded-1280x720.266': rawOf('720p'),
    'init.mp4': init,
    'segment-1.m4s': first,
    'segment-2.m4s': second,
    'film.de.srt': '1\n00:00:01,000 --> 00:00:03,000\nEins\n',
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(inputOf(name), content);
  for (const command of ['remux clip.266 sound.m4a -o clip.mp4', 'package 360p.266 540p.266 -o ../ladder']) {
    expect(await vvcPlayer(command.split(' '), { cwd: inputOf('') })).toMatchObject({ status: 0 });
  }
  cpSync(pathOf('ladder'), inputOf(''), { recursive: true });
  writeFileSync(inputOf('540p.mp4'), joinedTrack(inMedia('arc'), '540p'));
  ffmpeg('-i inputs/clip.mp4 -an -pix_fmt yuv420p -c:v libx264 -g 64 -sc_threshold 0 inputs/h264.mp4');
  server.on('/film.mp4', { body: readFileSync(inputOf('clip.mp4')) });
});

/** No encoder is installed, so its place is taken by streams that it has made. */
const setUp = () => `set -eo pipefail
  vvc-player() { '${process.execPath}' '${COMMAND}' "$@"; }
  npx() { "$@"; }
  ffmpeg() { '${findFfmpeg()}' -v error -y "$@"; }
  vvencFFapp() { test -s "$2" && cp "encoded-$4" "$4"; }
  KEY_ID=${PICTURE_KEY[0]} KEY=${PICTURE_KEY[1]}
`;

const snippets = snippetsIn('sh');
const isSynopsis = ({ code }: { code: string }) => code.includes('[options]');
const isForNpm = ({ code }: { code: string }) => code.startsWith('npm ');

test.each(snippets.filter((each) => !isSynopsis(each) && !isForNpm(each)))('$name runs', async ({ name, code }) => {
  const cwd = pathOf(name);
  mkdirSync(cwd);
  cpSync(inputOf(''), cwd, { recursive: true });
  symlinkSync(resolve('examples'), join(cwd, 'examples'));
  // Its example is of a time beyond the first hour.
  if (code.includes('frame film.mp4')) writeFileSync(join(cwd, 'film.mp4'), retimedCopy(rawOf('360p'), 1 / 30));
  // Two renditions are named by their files and one by its playlist, so all three have to be whole.
  if (code.includes('check-ladder'))
    writeFileSync(join(cwd, '360p.266'), toAnnexB([joinedTrack(inMedia('arc'), '360p')]));
  const script = setUp() + code.replace('https://example.com/', server.url());
  const { status, stdout, stderr } = await run('bash', ['-c', script], { cwd });
  expect(status, stdout + stderr).toBe(0);
});

test('the synopsis names the commands that there are', async () => {
  const names = [...snippets.find(isSynopsis)!.code.matchAll(/vvc-player (\S+)/g)].map(([, name]) => name);
  const { stdout } = await vvcPlayer(['--help']);
  expect(new Set([...stdout.matchAll(/^\W*(?:Usage: )?vvc-player ([a-z-]+) [A-Z]/gm)].map(([, name]) => name))).toEqual(
    new Set(names),
  );
});

/** These start the tests, the benchmark and the soak themselves, which a test cannot do. */
test('each npm script that the docs name is there', () => {
  const named = snippets.flatMap(({ code }) => [...code.matchAll(/^npm run (\S+)/gm)].map(([, name]) => name));
  expect(named).toContain('bench');
  expect(Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).scripts)).toEqual(expect.arrayContaining(named));
});
