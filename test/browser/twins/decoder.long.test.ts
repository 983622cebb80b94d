// One script of calls is run against VideoDecoder with H.264, and against VvcDecoder and the installed VideoDecoder.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitLengthPrefixed } from '../../../src/bitstream/nal-framing.js';
import { annexB } from '../../containers/support/transport-stream.js';
import { accessUnitsOf } from '../../sequence/support/streams.js';
import { FIXTURES } from '../hls/open-player.js';
import { bundle, readServed } from '../support/server.js';
import { browserSuite } from '../support/suite.js';
import type { Clip, Verb } from './decoder-script.js';

const PICTURES = 8;

const chunkOf = (units: Uint8Array[]) => Buffer.from(annexB(units)).toString('base64');

/** The fixture has one SPS, one PPS, and one slice in each picture. */
async function h264Clip(): Promise<Clip> {
  const [init, segment] = await Promise.all(
    ['init.mp4', '0.m4s'].map((name) => readServed(`${FIXTURES}/h264-${name}`)),
  );
  const parameterSetAt = (at: number) => init.subarray(at + 2, at + 2 + init.readUInt16BE(at));
  const spsAt = init.indexOf('avcC') + 10;
  const sps = parameterSetAt(spsAt);
  const pps = parameterSetAt(spsAt + sps.length + 3);
  const units = splitLengthPrefixed(segment.subarray(segment.indexOf('mdat') + 4), 4);
  const [key, ...others] = units.filter(([header]) => (header & 31) <= 5).slice(0, PICTURES);
  return { codec: 'avc1.42c01e', chunks: [[sps, pps, key], ...others.map((slice) => [slice])].map(chunkOf) };
}

const VVC_CLIP = { codec: 'vvc1.1.L51.CQA', chunks: accessUnitsOf('raw/open-gop.266').slice(0, PICTURES).map(chunkOf) };
const CLIPS = {
  VideoDecoder: await h264Clip(),
  VvcDecoder: VVC_CLIP,
  Installed: VVC_CLIP,
};

const suite = browserSuite();

async function open() {
  suite.server.on('/decoder-script.js', { body: await bundle('test/browser/twins/decoder-script.ts') });
  const page = await suite.open('');
  for (const url of ['/dist/decoder.js', '/decoder-script.js']) {
    await page.evaluate(`import('${url}').then((module) => void Object.assign(window, module))`);
  }
  await page.evaluate('{ const undo = installWebCodecs(); window.Installed = VideoDecoder; undo(); }');
  return page;
}

test('random scripts end in the same states, promises, errors and frames', async () => {
  const page = await open();
  const weights = { configure: 5, decode: 6, flush: 4, reset: 2, wait: 4, close: 1 };
  const verb = fc.oneof(
    ...Object.entries(weights).map(([name, weight]) => ({ arbitrary: fc.constant(name as Verb), weight })),
  );
  const scripts = fc.sample(fc.array(verb, { minLength: 10, maxLength: 10 }), {
    seed: 266,
    numRuns: 40,
    unbiased: true,
  });
  const outcomes: unknown[] = [];
  for (const script of scripts) {
    const logOf = (name: keyof typeof CLIPS) =>
      page.evaluate(`run(${name}, ...${JSON.stringify([CLIPS[name], script])})`);
    const [expected, actual, installed] = await Promise.all([
      logOf('VideoDecoder'),
      logOf('VvcDecoder'),
      logOf('Installed'),
    ]);
    expect(actual, `${script}`).toEqual(expected);
    expect(installed, `installed: ${script}`).toEqual(expected);
    outcomes.push(expected);
  }
  expect(outcomes.flat(2)).toEqual(expect.arrayContaining([PICTURES, 'AbortError', 'InvalidStateError']));
});

test('both refuse a size beyond their limits, and the codec of the other', async () => {
  const page = await open();
  const answersOf = (name: keyof typeof CLIPS, foreignCodec: string) => {
    const { codec } = CLIPS[name];
    const sizes = [1080, 50_000].map((side) => ({ codec, codedWidth: side, codedHeight: side }));
    const configs = JSON.stringify([...sizes, { codec: foreignCodec }]);
    return page.evaluate(
      `Promise.all(${configs}.map(async (config) => (await ${name}.isConfigSupported(config)).supported))`,
    );
  };
  expect(await answersOf('VideoDecoder', CLIPS.VvcDecoder.codec)).toEqual([true, false, false]);
  expect(await answersOf('VvcDecoder', CLIPS.VideoDecoder.codec)).toEqual([true, false, false]);
  expect(await answersOf('Installed', CLIPS.VideoDecoder.codec)).toEqual([true, false, true]);
});

test('the installed one has the key-frame rule and the errors of the browser, and changes codec in order', async () => {
  const page = await open();
  const rulesOf = (name: string, ...clips: Clip[]) => page.evaluate(`tryRules(${name}, ...${JSON.stringify(clips)})`);
  const h264 = CLIPS.VideoDecoder;
  const expected = await rulesOf('VideoDecoder', h264, h264);
  expect(expected).toEqual(expect.arrayContaining(['DataError', 'TypeError', 'error: NotSupportedError']));
  expect(await rulesOf('Installed', VVC_CLIP, h264)).toEqual(expected);
  expect(await rulesOf('Installed', h264, VVC_CLIP)).toEqual(expected);
});
