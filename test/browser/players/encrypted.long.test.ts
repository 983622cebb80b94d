// Common Encryption under each player, with the set-up that its own manual gives for H.264.
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Page } from 'playwright-core';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  inMedia,
  inRealWorld,
  joinedTrack,
  KEY_FLAGS,
  PICTURE_KEY,
  SOUND_KEY,
  useFolder,
} from '../../packaging/support.js';
import { vvcPlayer } from '../../support/command.js';
import { H264_FIRST_FRAME } from '../hls/open-player.js';
import type { BrowserName } from '../support/browsers.js';
import { ifFullMatrix } from '../support/matrix.js';
import { browserSuite } from '../support/suite.js';
import { withClearKey, type KeyPair } from './clear-key.js';
import { MIXED } from './mixed.js';
import { ELEMENT, expectPicture, NEWEST, OLDEST, openWith, untilLoaded, USUAL_SET_UP } from './players.js';
import { seekToFrame, until } from './watching.js';

const PLAYERS = { ...NEWEST, ...OLDEST, element: ELEMENT };
type Name = keyof typeof PLAYERS;

const BOTH = [PICTURE_KEY, SOUND_KEY];
const ROTATED = ['03'.repeat(16), 'a3'.repeat(16)] as const;
/** Where each segment comes from, for a clear lead and then two keys. */
const ROTATION = ['/cbcs_lead', '/cbcs', '/cbcs_rotated'].map((folder) => `${folder}/vvc-360p`);
const WRONG = 'b7'.repeat(16);
const SOURCES = {
  'DASH by GPAC': '/cenc-dash/v.mpd',
  'HLS by GPAC': '/cbcs-hls/master.m3u8',
  'cenc DASH': '/cenc/master.mpd',
  'cbcs DASH': '/cbcs/master.mpd',
  'cenc HLS': '/cenc/master.m3u8',
  'cbcs HLS': '/cbcs/master.m3u8',
  'mixed DASH': '/cbcs_mixed/master.mpd',
  'mixed HLS': '/cbcs_mixed/master.m3u8',
  'MP4 by GPAC': '/cenc.mp4',
  'MP4 by GPAC, as it comes': '/cenc.mp4',
};
type Source = keyof typeof SOURCES;

const { pathOf, write } = useFolder();

async function pack(name: string, ...others: string[]): Promise<void> {
  const flags = ['-o', pathOf(name), '--segment', '2'];
  expect(await vvcPlayer(['package', inMedia('files/ffmpeg.mp4'), ...others, ...flags])).toMatchObject({ status: 0 });
}

beforeAll(async () => {
  const h264 = write('h264.mp4', joinedTrack(fileURLToPath(new URL('../fixtures', import.meta.url)), 'h264'));
  await Promise.all([
    pack('cenc', '--encrypt', 'cenc', ...KEY_FLAGS),
    pack('cbcs', '--encrypt', 'cbcs', ...KEY_FLAGS),
    pack('cbcs_mixed', h264, '--encrypt', 'cbcs', ...KEY_FLAGS),
    pack('cbcs_lead'),
    pack('cbcs_rotated', '--encrypt', 'cbcs', '--key', ROTATED.join(':')),
  ]);
});

const setUpFor = (prefer: string) => `video.muted = true;
  window.output = VvcPlayer.outputOf(video);
  window.told = [];
  output.events$.subscribe((event) => told.push({ ...event, code: event.error?.code, message: event.error?.message }));
  ${USUAL_SET_UP.replace('undefined', `{ prefer: '${prefer}' }`)}`;

const faultsIn = (page: Page) => page.evaluate('told.filter(({ type }) => /warning|damage|error/.test(type))');

describe.each<BrowserName>(['chromium', ...ifFullMatrix<BrowserName>('firefox')])('in %s', (engine) => {
  const suite = browserSuite(engine);

  function serve(edit = (_: string, bytes: Buffer) => bytes): void {
    suite.server.on(/^\/(cenc|cbcs)/, {
      async body({ pathname }) {
        const path = /^\/\w+[-.]/.test(pathname) ? inRealWorld(`encrypted${pathname}`) : pathOf(pathname);
        return edit(basename(pathname), await readFile(path));
      },
    });
  }

  function open(
    name: Name,
    source: Source,
    keys: readonly KeyPair[] = BOTH,
    edit?: Parameters<typeof serve>[0],
    prefer = 'vvc',
  ) {
    serve(edit);
    if (source.endsWith('as it comes')) suite.server.on('/cenc.mp4', { ignoreRange: true });
    const player = source.includes('HLS') ? PLAYERS[name] : withClearKey(name, PLAYERS[name], keys);
    // A level of the page's own would win over `prefer`.
    const start = player.start.replace(', startLevel: 0', '');
    return openWith(suite, { ...player, start }, SOURCES[source], { setUp: setUpFor(prefer) });
  }

  /** In what we package, frame 198 is a RASL picture, which needs the segment before its own. */
  test.each<[Name, Source]>([
    ['dash.js', 'DASH by GPAC'],
    ['Shaka', 'cbcs DASH'],
    ['video.js', 'cenc DASH'],
    ['hls.js', 'HLS by GPAC'],
    ['video.js', 'cbcs HLS'],
    ['element', 'MP4 by GPAC'],
    ...ifFullMatrix<[Name, Source]>(
      ['dash.js', 'cenc DASH'],
      ['dash.js', 'cbcs DASH'],
      ['Shaka', 'DASH by GPAC'],
      ['Shaka', 'HLS by GPAC'],
      ['Shaka', 'cenc HLS'],
      ['Shaka', 'cbcs HLS'],
      // This one has no pssh box, which video.js needs in Firefox.
      ...(engine === 'chromium' ? [['video.js', 'DASH by GPAC'] as [Name, Source]] : []),
      ['video.js', 'HLS by GPAC'],
      ['video.js', 'cenc HLS'],
      ['hls.js', 'cenc HLS'],
      ['hls.js', 'cbcs HLS'],
      ['element', 'DASH by GPAC'],
      ['element', 'HLS by GPAC'],
      ['element', 'MP4 by GPAC, as it comes'],
      ['hls.js 1.5.0', 'cbcs HLS'],
      ['dash.js 5.0.0', 'cenc DASH'],
      ['Shaka 4.12.0', 'cenc DASH'],
      ['video.js 8.0.0', 'cbcs HLS'],
    ),
  ])('%s plays %s from frame 0, and seeks exactly', async (name, source) => {
    const page = await open(name, source);
    await untilLoaded(page);
    await expectPicture(page, 0);
    await seekToFrame(page, 198);
    await expectPicture(page, 198);
    await page.evaluate('video.play()');
    await until(page, 'video.currentTime > 7');
    await page.evaluate('video.pause()');
    await seekToFrame(page, 20);
    await expectPicture(page, 20);
    expect([await page.evaluate('window.failure'), await faultsIn(page)]).toEqual([undefined, []]);
  });

  async function expectKeyError(page: Page, message: RegExp): Promise<void> {
    await until(page, `told.some(({ type }) => type === 'error')`);
    expect(await faultsIn(page)).toMatchObject([
      { type: 'error', code: 'encrypted', message: expect.stringMatching(message) },
    ]);
    expect(await page.evaluate('window.firstPicture')).toBeUndefined();
    const said = await page.evaluate<string>('JSON.stringify([told, output.report(), window.failure])');
    for (const key of [WRONG, PICTURE_KEY[1], SOUND_KEY[1]])
      for (const encoding of ['hex', 'base64url'] as const)
        expect(said).not.toContain(Buffer.from(key, 'hex').toString(encoding));
  }

  test.each<Name>(['dash.js', ...ifFullMatrix<Name>('Shaka', 'video.js')])(
    '%s: a wrong key is named by its id',
    async (name) => {
      await expectKeyError(
        await open(name, 'DASH by GPAC', [[PICTURE_KEY[0], WRONG], SOUND_KEY]),
        /key id (01){16} is wrong/,
      );
    },
  );

  test.each<Name>(['dash.js', ...ifFullMatrix<Name>('Shaka', 'video.js')])('%s: so is a missing key', async (name) => {
    await expectKeyError(await open(name, 'DASH by GPAC', [SOUND_KEY]), /key id (01){16}, and there is no key/);
  });

  test.each<Name>(['hls.js', ...ifFullMatrix<Name>('Shaka', 'video.js')])(
    '%s: so is a wrong identity key',
    async (name) => {
      const edit = (file: string, bytes: Buffer) => (file === 'key.bin' ? Buffer.from(WRONG, 'hex') : bytes);
      await expectKeyError(await open(name, 'HLS by GPAC', [], edit), /key id .*(0[12]){16} is wrong/);
    },
  );

  test.each<[Source, KeyPair[], RegExp]>([
    ['MP4 by GPAC', [[PICTURE_KEY[0], WRONG], SOUND_KEY], /key id (01){16} is wrong/],
    ...ifFullMatrix<[Source, KeyPair[], RegExp]>(
      ['MP4 by GPAC', [], /key id (01){16}, and there is no key/],
      ['MP4 by GPAC', [PICTURE_KEY], /key id (02){16}, and there is no key/],
      ['DASH by GPAC', [], /key id (01){16}, and there is no key/],
      ['DASH by GPAC', [PICTURE_KEY], /key id (02){16}, and there is no key/],
    ),
  ])('the element names the key id that fails in %s (%#)', async (source, keys, message) => {
    const page = await open('element', source, keys);
    await until(page, 'video.error');
    expect(await page.evaluate('video.error.message')).toMatch(message);
    expect(await page.evaluate('window.firstPicture')).toBeUndefined();
  });

  /** The manifests say that the VVC is under Widevine. The H.264 is clear, as this browser has no such system. */
  function openUnderDrm(name: Name, format: 'mpd' | 'm3u8', hasFallback: boolean): Promise<Page> {
    const system = 'urn:uuid:edef8ba9-79d6-4ace-a3c8-27dcd51d21ed';
    const tag = `#EXT-X-KEY:METHOD=SAMPLE-AES,URI="data:text/plain;base64,AAAA",KEYID=0x${PICTURE_KEY[0]},KEYFORMAT="${system}"`;
    const mixed = MIXED[format].replace('<Representation', `<ContentProtection schemeIdUri="${system}"/>$&`);
    const h264 = /<AdaptationSet [^>]*selectionPriority="1"[^]*<.AdaptationSet>|#EXT-X-STREAM-INF.*avc1.*\n.*/;
    suite.server.on(`/drm.${format}`, { body: hasFallback ? mixed : mixed.replace(h264, '') });
    suite.server.on('/media/plain/180p.m3u8', { transform: (text) => `${text}`.replace('#EXTINF', `${tag}\n$&`) });
    const server = `player.configure({ drm: { servers: { 'com.widevine.alpha': '/licence' } } })`;
    const start = PLAYERS[name].start.replace('await player.attach', `${server};\n$&`);
    return openWith(suite, { ...PLAYERS[name], start }, `/drm.${format}`, { setUp: setUpFor('vvc') });
  }

  const UNDER_DRM: [Name, 'mpd' | 'm3u8'][] = [
    ['dash.js', 'mpd'],
    ...ifFullMatrix<[Name, 'mpd' | 'm3u8']>(
      ['video.js', 'm3u8'],
      ['hls.js', 'm3u8'],
      ['Shaka', 'mpd'],
      ['Shaka', 'm3u8'],
      ['video.js', 'mpd'],
    ),
  ];

  test.each(UNDER_DRM)('under DRM, %s plays the H.264 of an %s and says why', async (name, format) => {
    const page = await openUnderDrm(name, format, true);
    await expectPicture(page, H264_FIRST_FRAME);
    await until(page, `told.some(({ type }) => type === 'codec')`);
    expect(await page.evaluate(`told.filter(({ type }) => type === 'codec')`)).toMatchObject([
      { codec: 'native', reason: 'encrypted' },
    ]);
  });

  test.each(UNDER_DRM)('with no H.264, the error of %s for an %s names the system', async (name, format) => {
    await expectKeyError(await openUnderDrm(name, format, false), /under Widevine/);
  });

  test.each<[Name, Source]>([
    ['dash.js', 'mixed DASH'],
    ...ifFullMatrix<[Name, Source]>(
      ['Shaka', 'mixed DASH'],
      ['video.js', 'mixed DASH'],
      ['hls.js', 'mixed HLS'],
      ['video.js', 'mixed HLS'],
    ),
  ])('%s plays either codec of %s, under keys that DRM has too', async (name, source) => {
    const system = 'urn:uuid:9a04f079-9840-4286-ab92-e65be0885f95';
    const addDrm = (file: string, bytes: Buffer) =>
      file.endsWith('mpd')
        ? Buffer.from(
            `${bytes}`.replaceAll(
              '<ContentProtection schemeIdUri="urn:uuid:e27',
              `<ContentProtection schemeIdUri="${system}"/>$&`,
            ),
          )
        : bytes;
    for (const [prefer, frame] of [
      ['vvc', 0],
      ['native', H264_FIRST_FRAME],
    ] as const) {
      const page = await open(name, source, BOTH, addDrm, prefer);
      await untilLoaded(page);
      await expectPicture(page, frame);
      await page.close();
    }
  });

  async function expectRotationToPlay(page: Page): Promise<void> {
    await untilLoaded(page);
    // Those of the later segments are RASL pictures, which predict from what the key before has given.
    for (const frame of [10, 70, 134]) {
      await seekToFrame(page, frame);
      await expectPicture(page, frame);
    }
    expect(await faultsIn(page)).toEqual([]);
  }

  test("a page's own EME code gets `encrypted` for each key after a clear lead", async () => {
    const licences = [PICTURE_KEY, ROTATED].map((pair) =>
      pair.map((hex) => Buffer.from(hex, 'hex').toString('base64url')),
    );
    const start = `VvcPlayer.install();
      const contentType = 'video/mp4; codecs="vvi1.1.L51.CQA"';
      const access = await navigator.requestMediaKeySystemAccess('org.w3.clearkey', [{ videoCapabilities: [{ contentType }] }]);
      await video.setMediaKeys(await access.createMediaKeys());
      video.onencrypted = ({ initDataType, initData }) => {
        const session = video.mediaKeys.createSession();
        session.onmessage = ({ message }) => {
          const [kid] = JSON.parse(new TextDecoder().decode(message)).kids;
          const k = new Map(${JSON.stringify(licences)}).get(kid);
          session.update(new TextEncoder().encode(JSON.stringify({ keys: [{ kty: 'oct', kid, k }] })));
        };
        session.generateRequest(initDataType, initData);
      };
      const source = new MediaSource();
      video.src = URL.createObjectURL(source);
      await new Promise((resolve) => (source.onsourceopen = resolve));
      const buffer = source.addSourceBuffer(contentType);
      for (const url of ${JSON.stringify(ROTATION.flatMap((track, i) => [`${track}-init.mp4`, `${track}-${i + 1}.m4s`]))}) {
        buffer.appendBuffer(await (await fetch(url)).arrayBuffer());
        await new Promise((resolve) => (buffer.onupdateend = resolve));
      }
      source.endOfStream();`;
    serve();
    await expectRotationToPlay(await openWith(suite, { ...ELEMENT, start }, '', { setUp: setUpFor('vvc') }));
  });

  test.each<Name>(['hls.js', ...ifFullMatrix<Name>('video.js')])(
    '%s plays a clear lead and two identity keys',
    async (name) => {
      const segments = ROTATION.map((track, i) => {
        const keyUri = track.replace(/[^/]*$/, `${[PICTURE_KEY, ROTATED][i - 1]?.[0]}.key`);
        const key = i ? `#EXT-X-KEY:METHOD=SAMPLE-AES,URI="${keyUri}"\n` : '';
        return `${key}#EXT-X-MAP:URI="${track}-init.mp4"\n#EXTINF:2.133333,\n${track}-${i + 1}.m4s\n`;
      });
      serve();
      suite.server.on('/rotation.m3u8', {
        body: `#EXTM3U\n#EXT-X-VERSION:6\n#EXT-X-TARGETDURATION:2\n${segments.join('')}#EXT-X-ENDLIST\n`,
      });
      await expectRotationToPlay(await openWith(suite, PLAYERS[name], '/rotation.m3u8', { setUp: setUpFor('vvc') }));
    },
  );
});
