// One script of calls is run against H.264 in a plain <video>, and against VVC. The browser says what is right.
// Runs alone, since it compares the order of events in real time.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FIXTURES, H264_FIRST_FRAME, range } from '../hls/open-player.js';
import { SCRIPT } from '../players/watching.js';
import { bundle, readServed } from '../support/server.js';
import { browserSuite } from '../support/suite.js';
import type { Call, Stream } from './media-script.js';

/** `TWIN_SCRIPTS=50` tries more. */
const SCRIPT_COUNT = Number(process.env.TWIN_SCRIPTS ?? 5);
const STEPS = 8;

const H264: Stream = {
  type: 'video/mp4; codecs="avc1.42c01e"',
  init: `${FIXTURES}/h264-init.mp4`,
  segments: range(0, 4).map((index) => `${FIXTURES}/h264-${index}.m4s`),
  file: '/h264.mp4',
  firstFrame: H264_FIRST_FRAME,
};
const VVC: Stream = {
  type: 'video/mp4; codecs="vvc1.1.L32.CQA"',
  init: '/media/plain/180p-init.mp4',
  segments: range(1, 5).map((index) => `/media/plain/180p-${index}.m4s`),
  file: '/vvc.mp4',
  firstFrame: 0,
};

const call = (verb: Call[0], ...values: number[]): fc.Arbitrary<Call> =>
  values.length ? fc.constantFrom(...values).map((value) => [verb, value]) : fc.constant([verb]);
/** Playback stays in the first half, so that no script depends on how fast the machine is. */
const CONTROLS = [call('play'), call('pause'), call('seek', ...range(1, 70)), call('rate', 0.125, 0.25, 0.5)];

function randomScripts(opening: Call, ...calls: fc.Arbitrary<Call>[]): Call[][][] {
  const step = fc.array(fc.oneof(...CONTROLS, ...calls), { minLength: 1, maxLength: 2 });
  const scripts = fc.array(step, { minLength: STEPS, maxLength: STEPS });
  return fc.sample(scripts, { seed: 266, numRuns: SCRIPT_COUNT, unbiased: true }).map((steps) => [[opening], ...steps]);
}

const PAGE_SCRIPT = await bundle('test/browser/twins/media-script.ts');
const suite = browserSuite();

async function logOf(tag: 'video' | 'vvc-video', stream: Stream, script: Call[][]): Promise<object[]> {
  const parts = await Promise.all([stream.init, ...stream.segments].map(readServed));
  suite.server.on(stream.file, { body: Buffer.concat(parts) });
  suite.server.on('/media-script.js', { body: PAGE_SCRIPT });
  const install = stream === VVC && tag === 'video' ? '<script>VvcPlayer.install()</script>' : '';
  const page = await suite.open(`<${tag} id="video" preload="auto" width="320"></${tag}>${SCRIPT}${install}`);
  const log = await page.evaluate<object[]>(
    `import('/media-script.js').then(({ run }) => run(...${JSON.stringify([script, stream])}))`,
  );
  await page.goto('about:blank');
  return log;
}

async function expectTwins(tag: 'video' | 'vvc-video', script: Call[][]): Promise<void> {
  const [expected, actual] = await Promise.all([logOf('video', H264, script), logOf(tag, VVC, script)]);
  expect(JSON.stringify(expected)).not.toContain('stuck');
  expect(actual).toEqual(expected);
}

describe('a <video> with Media Source Extensions', () => {
  const scripts = randomScripts(
    ['changeMediaSource'],
    call('defaultRate', 0.25, 0.5),
    call('changeMediaSource'),
    call('remove', 2, 3),
    call('abort', 2, 3),
    call('endOfStream'),
  );
  test.each(scripts.map((script, index) => [index, script] as const))('follows random script %i', (_, script) =>
    expectTwins('video', script),
  );
});

describe('<vvc-video>', () => {
  test('starts, seeks, starts over and is emptied', () =>
    expectTwins('vvc-video', [
      [['changeFile'], ['play'], ['pause']],
      [
        ['seek', 200],
        ['seek', 100],
      ],
      [['rate', 0.5], ['play']],
      [['changeFile'], ['seek', 30]],
      [['unload']],
      [['changeFile'], ['play']],
      [['load']],
    ]));

  const scripts = randomScripts(['changeFile'], call('changeFile'), call('load'), call('move'));
  test.each(scripts.map((script, index) => [index, script] as const))('follows random script %i', (_, script) =>
    expectTwins('vvc-video', script),
  );
});
