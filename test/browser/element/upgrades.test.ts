// What a site meets when it upgrades, and when it has to report a fault.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectOnScreen, SCRIPT, until } from '../players/watching.js';
import { bundle } from '../support/server.js';
import { browserSuite } from '../support/suite.js';

const suite = browserSuite();
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const pageOf = (source: string) => `<vvc-video id="video" src="${source}" muted></vvc-video>${SCRIPT}`;
const BUILDS = new RegExp(`${version}-[0-9a-f]{8}`, 'g');
const ofAnotherBuild = (file: Buffer) =>
  Buffer.from(
    file.toString('latin1').replace(BUILDS, ({ length }) => '9.9.9-'.padEnd(length, 'f')),
    'latin1',
  );

test.each([
  ['vvc-core.wasm', '9.9.9', { transform: ofAnotherBuild }],
  ['vvc-core.wasm', '0.2.0 or earlier', { body: Buffer.from('0061736d01000000', 'hex') }],
  ['vvc-worker.js', '9.9.9', { transform: ofAnotherBuild }],
  ['vvc-worker.js', '0.2.0 or earlier', { body: `postMessage([{ type: 'alive' }])` }],
])('a %s of version %s is refused, with both versions named', async (file, theirs, rule) => {
  suite.server.on(`/dist/${file}`, rule);
  const page = await suite.open(pageOf('/media/files/ffmpeg.mp4'));
  await until(page, 'video.error');
  const pattern = new RegExp(`${file}\\?vvc=${version}.* is of version ${theirs}.*, and the script of ${version}`);
  expect(await page.evaluate('video.error.message')).toMatch(pattern);
});

test('a report has the facts and no secret, and `showStats` lays them over the picture', async () => {
  suite.server.on('/debug.js', { body: await bundle('test/browser/element/with-stats.ts') });
  const page = await suite.open('<vvc-video id="video" src="/media/files/ffmpeg.mp4?token=secret" muted></vvc-video>');
  await page.evaluate(`import('/debug.js').then((module) => void Object.assign(window, module))`);
  await expectOnScreen(page, 0);
  await page.evaluate(
    `navigator.clipboard.writeText = async (text) => (window.copied = text), window.hide = showStats(video), 0`,
  );
  await page.getByText(/Frames +1 shown/).waitFor();
  await page.evaluate(`warn(video, 'Could not load https://me:secret@example.test/a.m4s?token=secret (403)')`);
  await page.getByRole('button', { name: 'Copy' }).click();
  const copied = await page.evaluate<string>('copied');
  expect(copied).not.toContain('secret');
  expect(JSON.parse(copied)).toMatchObject({
    version,
    isIsolated: false,
    drawing: { painter: 'page', usesGpu: false },
    stream: { codec: expect.stringMatching(/^vv/), width: 640, height: 360, chromaFormat: '4:2:0' },
    stats: { shownFrames: 1 },
    events: expect.arrayContaining([
      expect.objectContaining({ message: 'Could not load https://example.test/a.m4s (403)' }),
    ]),
  });
  await page.evaluate('hide()');
  expect(await page.getByRole('region').count()).toBe(0);
});
