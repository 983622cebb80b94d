// Runs alone, since it counts the frames that are shown.
import { describe, expect, test } from 'vitest';
import { box, fourCc } from '../../../src/containers/mp4/box-writer.js';
import { readScreen } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import { workerNamed } from '../support/workers.js';
import {
  expectCleanAndInOrder,
  framesOf,
  H264_FIRST_FRAME,
  openPage,
  openPlayer,
  playEveryFrame,
  range,
} from './open-player.js';
import { masterPlaylist, mediaPlaylist, MIXED_MASTER, segments } from './playlists.js';

const PLAIN = '/media/plain/master.m3u8';

const suite = browserSuite();

test('a late segment stalls a stream without sound, which then goes on from where it stood', async () => {
  suite.server.on('/media/gdr/video-1.m4s', { delayMs: 4000 });
  const page = await openPlayer(suite, '/media/gdr/video.m3u8');
  const frames = await page.evaluate(async () => {
    await t.video.play();
    await t.until(() => t.lastFrame()! > 50);
    return t.sightings.map(({ frame }) => frame!);
  });
  expect(frames.find((frame) => frame > 31)).toBeLessThan(36);
});

describe('damage', () => {
  /** Overwrites bytes in the middle of the first picture of a segment. */
  const corrupt = (bytes: Buffer) =>
    Buffer.from(bytes).fill(0xa5, bytes.indexOf('mdat') + 900, bytes.indexOf('mdat') + 1200);

  test.each([
    ['a corrupt picture', { transform: corrupt }],
    ['a truncated segment', { transform: (bytes: Buffer) => bytes.subarray(0, bytes.length * 0.4) }],
  ])('%s is reported once, shows nothing wrong, and playback is exact again from the next point', async (_, rule) => {
    suite.server.on('/media/plain/180p-2.m4s', rule);
    const page = await openPlayer(suite, PLAIN, { level: 0 });
    const sightings = await playEveryFrame(page, 6);
    expectCleanAndInOrder(sightings);
    const frames = framesOf(sightings);
    expect(frames.slice(0, 60)).toEqual(range(0, 60));
    expect(frames.slice(frames.indexOf(159), frames.indexOf(175))).toEqual(range(159, 175));
    expect(await page.evaluate(() => [t.eventsOf('damage').length, t.video.error])).toEqual([1, null]);
  });

  test('a segment that is missing is passed over', async () => {
    const [first, missing, ...rest] = range(1, 5).map((i) => segments(`/media/plain/180p-${i}.m4s`));
    const lines = ['#EXT-X-MAP:URI="/media/plain/180p-init.mp4"', ...first, '#EXT-X-GAP', ...missing, ...rest.flat()];
    suite.server.on('/gap.m3u8', { body: mediaPlaylist(...lines) });
    const sightings = await playEveryFrame(await openPlayer(suite, '/gap.m3u8'), 6);
    expectCleanAndInOrder(sightings);
    expect(framesOf(sightings)).toEqual(expect.arrayContaining([...range(0, 56), ...range(159, 175)]));
  });

  test('a worker that dies is replaced', async () => {
    const page = await openPlayer(suite, PLAIN, { level: 0 });
    await (
      await workerNamed(page, 'vvc-decoder')
    ).evaluate(() => void setTimeout(() => reportError(new Error('A fault in the worker'))));
    const sightings = await playEveryFrame(page, 4);
    expectCleanAndInOrder(sightings);
    expect(framesOf(sightings)).toEqual(expect.arrayContaining(range(95, 115)));
    expect(await page.evaluate(() => t.eventsOf('damage'))).toMatchObject([{ code: 'decoder-crashed' }]);
  });
});

/** Turns the sample entry of an initialisation segment into that of a track under Common Encryption. */
function encrypt(init: Buffer): Buffer {
  const sinf = box('sinf', box('frma', fourCc('vvc1')), box('schm', [0, 0, 0, 0], fourCc('cens'), [0, 1, 0, 0]));
  const entry = init.indexOf('vvc1', init.indexOf('stsd')) - 4;
  const end = entry + init.readUInt32BE(entry);
  const result = Buffer.concat([init.subarray(0, end), sinf, init.subarray(end)]);
  for (const at of [entry, ...['moov', 'trak', 'mdia', 'minf', 'stbl', 'stsd'].map((type) => init.indexOf(type) - 4)]) {
    result.writeUInt32BE(init.readUInt32BE(at) + sinf.length, at);
  }
  result.write('encv', entry + 4);
  return result;
}

/** Makes each SPS claim the Main 16 profile. */
function claimMain16(init: Buffer): Buffer {
  const result = Buffer.from(init);
  result[init.indexOf(Buffer.from([0x00, 0x79]), init.indexOf('vvcC')) + 4] = 35 << 1;
  return result;
}

const DRM_KEY = '#EXT-X-KEY:METHOD=SAMPLE-AES,URI="skd://key",KEYFORMAT="com.apple.streamingkeydelivery"\n';
const withDrmKey = (playlist: Buffer) => playlist.toString().replace('#EXTINF', `${DRM_KEY}#EXTINF`);

const FATAL_FAULTS = [
  ['a wasm file that is missing', /\.wasm$/, { status: 404 }, 'load-failed', /vvc-core\.wasm.*baseUrl/],
  ['a worker script that is missing', /vvc-worker/, { status: 404 }, 'load-failed', /vvc-worker\.js.*baseUrl/],
  [
    'an HTML page for a segment',
    /plain.*m4s$/,
    { body: '<!doctype html><p>Sign in' },
    'invalid-container',
    /HTML.*m4s/,
  ],
  ['an unsupported profile', /plain.*init/, { transform: claimMain16 }, 'unsupported-profile', /Main 16/],
  ['an unknown encryption scheme', /plain.*init/, { transform: encrypt }, 'encrypted', /scheme cens/],
  ['a DRM key in the playlist', /plain\/\d+p\.m3u8/, { transform: withDrmKey }, 'encrypted', /FairPlay.*DRM/],
] as const;

describe('an error that cannot be recovered', () => {
  async function outcomeOf(url: string) {
    const page = await openPage(suite, { attributes: 'autoplay' });
    return page.evaluate(async (url) => {
      t.start(url, { startLevel: 0 });
      await t.until(() => t.fired.includes('error'));
      await t.sleep(1000);
      const { error, currentTime } = t.video;
      const outcome = {
        element: error instanceof MediaError && error.message,
        events: t.eventsOf('error'),
        hls: t.hlsErrors.filter(({ fatal }) => fatal),
        isStill: currentTime < 0.1,
      };
      t.hls.destroy();
      await t.sleep(200);
      return { ...outcome, afterwards: t.video.error };
    }, url);
  }
  const outcome = (code: string, pattern: RegExp) => {
    const message = expect.stringMatching(pattern);
    return { element: message, events: [{ code, message }], hls: [{ code, message }], isStill: true, afterwards: null };
  };

  test.each(FATAL_FAULTS)('%s reaches the element and hls.js, once', async (_, path, rule, code, pattern) => {
    suite.server.on(path, rule);
    expect(await outcomeOf(PLAIN)).toMatchObject(outcome(code, pattern));
  });

  test('a browser without WebAssembly SIMD is named as the cause', async () => {
    const withoutSimd = () => {
      const refuse = () => Promise.reject(new WebAssembly.CompileError('invalid value type'));
      Object.assign(WebAssembly, { validate: () => false, compile: refuse, compileStreaming: refuse });
    };
    suite.server.on('/dist/vvc-worker.js', { transform: (script) => `(${withoutSimd})();${script}` });
    expect(await outcomeOf(PLAIN)).toMatchObject(outcome('unsupported-platform', /SIMD/));
  });

  test.each(FATAL_FAULTS)('after %s a playlist that also has H.264 plays that', async (_, path, rule, code) => {
    suite.server.on(path, rule);
    suite.server.on('/mixed.m3u8', { body: MIXED_MASTER });
    const page = await openPage(suite, { attributes: 'autoplay style="width:640px"' });
    const errors = await page.evaluate(async () => {
      t.start('/mixed.m3u8');
      await t.until(() => t.video.currentTime > 0.3);
      return [t.video.error, ...t.hlsErrors.filter(({ details }) => details !== 'aborted')];
    });
    expect(errors).toMatchObject([null, { code, fatal: false }]);
    expect((await readScreen(page)).frame).toBeGreaterThan(H264_FIRST_FRAME);
  });

  test('a level whose CODECS names an unsupported profile is left out', async () => {
    const variants = [35, 1].map((profile): [string, string] => [
      `BANDWIDTH=${profile},CODECS="vvc1.${profile}.L32"`,
      '/media/plain/180p.m3u8',
    ]);
    suite.server.on('/profiles.m3u8', { body: masterPlaylist(...variants) });
    const page = await openPlayer(suite, '/profiles.m3u8');
    expect(await page.evaluate(() => t.hls.levels.map(({ videoCodec }: any) => videoCodec))).toEqual(['vvc1.1.L32']);
  });
});
