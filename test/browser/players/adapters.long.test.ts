// One suite for every adapter, on the newest version of its player. Older versions get the cases that depend on their
// hooks, or all of them with `MATRIX=full`.
// Runs alone, since it counts frames and listens to sound.
import { createCipheriv } from 'node:crypto';
import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { openElement } from '../element/open-element.js';
import { FIXTURES, H264_FIRST_FRAME } from '../hls/open-player.js';
import { masterPlaylist, mediaPlaylist, segments } from '../hls/playlists.js';
import { expectToHear, SOUND } from '../sound/hearing.js';
import { serveLive } from '../support/live.js';
import { ifFullMatrix, IS_FULL_MATRIX } from '../support/matrix.js';
import { readScreen } from '../support/screen.js';
import { bundle, readServed } from '../support/server.js';
import { browserSuite } from '../support/suite.js';
import { FRAME_RATE, patchError } from '../support/test-card.js';
import { MIXED } from './mixed.js';
import { expectPicture, HLS_1_6, NEWEST, OLDEST, openWith, PICTURE, untilLoaded, USUAL_SET_UP } from './players.js';
import { expectToPlayOn, PATCH_TOLERANCE, PATIENCE, seekToFrame, until } from './watching.js';

const suite = browserSuite();
const wasLoaded = (name: RegExp) => suite.server.requests.some(({ path }) => name.test(path));

/** Players put the first picture a little after 0 where sound or decode times start before it. */
async function seekFromFirstPicture(page: Page, frame: number): Promise<void> {
  await seekToFrame(page, frame + FRAME_RATE * (await page.evaluate<number>('firstPicture')));
  await expectPicture(page, frame);
}

async function expectToStart(page: Page): Promise<void> {
  await page.evaluate('video.playbackRate = 0.5');
  const [first] = await expectToPlayOn(page, 0, 15);
  expect(first).toBeLessThan(5);
  const reading = await readScreen(page, PICTURE);
  expect(reading.frame).toBeGreaterThanOrEqual(15);
  expect(patchError(reading)).toBeLessThanOrEqual(PATCH_TOLERANCE);
  await page.evaluate('video.playbackRate = 1');
}

/** Plays fast, with the clock held for every picture, and notes them in the global `sightings`. */
const HURRY = `{
  const output = VvcPlayer.outputOf(video);
  output.setLayers({ maxTemporalId: 6 });
  window.sightings = recordFrames(video, output);
  video.playbackRate = 4;
  void video.play();
}`;

async function expectBeepsInStep(page: Page): Promise<void> {
  await page.evaluate(`{
    const output = VvcPlayer.outputOf(video);
    output.setLayers({ maxTemporalId: 6 });
    window.offsets = recordBeeps(video, recordFrames(video, output), output);
    void video.play();
  }`);
  await until(page, 'offsets.length >= 3');
  // The median, since a busy machine can make any one frame late.
  const offsets = await page.evaluate<number[]>('video.pause(), offsets.slice(0, 3).sort((a, b) => a - b)');
  expect(Math.abs(offsets[1]), `${offsets}`).toBeLessThan(0.06);
}

describe.each(Object.entries({ ...NEWEST, ...OLDEST, 'hls.js 1.6.0': HLS_1_6 }))('%s', (name, player) => {
  const { formats } = player;
  const ladder = `arc/master.${formats[0]}`;
  const ifHls = <T>(...cases: T[]) => (formats.includes('m3u8') ? cases : []);
  const ifDash = <T>(...cases: T[]) => (formats.includes('mpd') ? cases : []);
  /** hls.js has suites of its own for the kinds of stream. */
  const ifThorough = <T>(...cases: T[]) => (name === 'Shaka' || name === 'video.js' ? cases : []);
  const ifNewest = <T>(...cases: T[]) => (IS_FULL_MATRIX || name in NEWEST ? cases : []);
  /** hls.js 1.5 has the sound of MPEG-TS moved for it. */
  const checksSound = IS_FULL_MATRIX || ['Shaka', 'video.js', 'hls.js 1.5.0'].includes(name);

  async function open(source: string, options?: Parameters<typeof openWith>[3]): Promise<Page> {
    const page = await openWith(suite, player, source, options);
    await untilLoaded(page);
    return page;
  }

  /** Opens a source with the global `setCap`, which stands in for the measurement of the decoding speed. */
  async function openCapped(source: string, cap: number): Promise<Page> {
    suite.server.on('/capped.js', { body: await bundle('test/browser/players/capped.ts') });
    const setUp = `window.VvcPlayer = await import('/capped.js');
      window.setCap = VvcPlayer.takeOverCap(video);
      setCap(${cap});
      const options = { baseUrl: '/dist/' }`;
    return open(source, { setUp, script: '' });
  }

  test.each([
    ...ifNewest(...formats.slice(1)).map((format) => `arc/master.${format}`),
    ...ifThorough('muxed/master.m3u8'),
    ...(IS_FULL_MATRIX || !checksSound ? ifHls('closed-ts/180p.m3u8') : []),
    ...ifFullMatrix(...ifHls('plain/180p.m3u8')),
    ...ifFullMatrix(...ifThorough('plain', 'layers', 'rpr')).map((folder) => `${folder}/master.m3u8`),
  ])('plays %s', async (source) => expectToStart(await open(source)));

  test('starts, seeks into what is not buffered, plays to the end, and leaves nothing behind', async () => {
    const page = await open(ladder);
    await expectToStart(page);
    // A RASL picture, which needs the segment before its own.
    await seekToFrame(page, 390);
    await expectPicture(page, 390);
    await seekToFrame(page, 495);
    await page.evaluate('window.sightings = recordFrames(video, VvcPlayer.outputOf(video)), video.play()');
    // dash.js may find the end before the element does, and then steps back from it.
    await until(page, 'video.paused && sightings.some(({ frame }) => frame > 505)');

    await page.evaluate(player.end);
    await until(page, `!document.querySelector('canvas')`);
    expect(await page.evaluate(`MediaSource.isTypeSupported('video/mp4;codecs=vvc1.1.L51.CQA')`)).toBe(false);
  });

  test.each(ifNewest(...ifHls('gdr/master.m3u8')))('seeks exactly into a recovery of %s', async (source) => {
    const page = await open(source);
    await seekToFrame(page, 163);
    await expectPicture(page, 163);
  });

  test.each([...ifDash('manifests/dash/v.mpd'), ...ifHls('time/moved-cra/master.m3u8')])(
    'takes the codec that %s leaves out from the media',
    async (source) => {
      const page = await open(`/test/real-world/${source}`);
      await page.evaluate(HURRY);
      await until(page, 'sightings.at(-1)?.frame >= 70');
      expect(await page.evaluate('sightings.map(({ frame }) => frame)')).not.toContain(null);
    },
  );

  test.each(checksSound ? ifHls('closed-ts/master.m3u8') : [])(
    'starts the MPEG-TS of %s at its first frame, with sound in step, and seeks exactly',
    async (source) => {
      // In sequence mode, the default of Shaka 4, a segment is placed by its first sound.
      const page = await open(source, { setUp: `window.needsExactTimes = true; ${USUAL_SET_UP}` });
      await expectPicture(page, 0);
      await expectBeepsInStep(page);
      await seekFromFirstPicture(page, 230);
    },
  );

  test.each(ifThorough('mp3-hls/master.m3u8'))(
    'plays the MPEG-TS of %s, which names no codec, with its sound',
    async (source) => {
      suite.server.on('/listener.js', { body: await bundle('test/browser/sound/listener.ts') });
      const page = await open(`${SOUND}/${source}`);
      await page.evaluate(`import('/listener.js').then(({ listenTo }) => (window.heard = listenTo(video)))`);
      await expectPicture(page, 0);
      await expectToHear(page, 440, 0);
    },
  );

  test.each(ifThorough('closed-ts/180p', 'gdr/video'))('seeks exactly in %s under AES-128', async (path) => {
    const key = Buffer.alloc(16, 7);
    const playlist = (await readServed(`/media/${path}.m3u8`)).toString();
    const first = Number(/SEQUENCE:(\d+)/.exec(playlist)?.[1] ?? 0);
    suite.server.on('/key', { body: key });
    suite.server.on(`/media/${path}.m3u8`, {
      body: playlist.replace('#EXTINF', '#EXT-X-KEY:METHOD=AES-128,URI="/key"\n$&'),
    });
    playlist.match(/^[^#\s].*/gm)!.forEach((uri, index) => {
      const cipher = () => createCipheriv('aes-128-cbc', key, Buffer.from([...Buffer.alloc(15), first + index]));
      const transform = (bytes: Buffer, aes = cipher()) => Buffer.concat([aes.update(bytes), aes.final()]);
      suite.server.on(`/media/${path.replace(/[^/]+$/, uri)}`, { transform });
    });
    await seekFromFirstPicture(await open(`${path}.m3u8`), 163);
  });

  test.each(ifThorough('a discontinuity'))('plays MPEG-TS across %s', async () => {
    const twice = (lines: string[]) => mediaPlaylist(...lines, '#EXT-X-DISCONTINUITY', ...lines);
    suite.server.on('/video.m3u8', { body: twice(segments('/media/closed-ts/180p-0.ts')) });
    suite.server.on('/master.m3u8', { body: masterPlaylist(['BANDWIDTH=1', '/video.m3u8']) });
    const page = await open('/master.m3u8');
    await page.evaluate(HURRY);
    await until(page, 'video.ended');
    const frames = await page.evaluate<number[]>('sightings.map(({ frame }) => frame)');
    expect(frames).not.toContain(null);
    expect(frames.filter((frame, i) => frame < frames[i - 1])).toHaveLength(1);
    expect(frames.at(-1)).toBeGreaterThan(60);
  });

  test.each(name === 'Shaka' ? ['closed-ts/180p.m3u8'] : [])(
    'plays on into new segments of %s as a live stream',
    async (source) => {
      await serveLive(suite.server, `/media/${source}`, { window: 3, waitsForViewer: true });
      const page = await open(source);
      await page.evaluate('window.sightings = recordFrames(video, VvcPlayer.outputOf(video)), void video.play()');
      await until(page, 'sightings.some(({ frame }) => frame > 200) || window.failure');
      expect(await page.evaluate('[window.failure, ...sightings.filter(({ frame }) => frame === null)]')).toEqual([
        undefined,
      ]);
    },
  );

  test.each(ifThorough('H.264'))('says so when %s is among segments of VVC in MPEG-TS', async () => {
    const body = mediaPlaylist(
      ...segments('/media/closed-ts/180p-0.ts'),
      '#EXT-X-DISCONTINUITY',
      ...segments(`${FIXTURES}/h264-0.m2t`),
    );
    suite.server.on('/advert.m3u8', { body });
    const page = await openWith(suite, player, '/advert.m3u8');
    await page.evaluate('void video.play().catch(() => {})');
    await until(page, 'window.failure');
    expect(await page.evaluate('failure')).toContain('h264-0.m2t is not VVC');
  });

  test.each(ifNewest(...ifHls(`${FIXTURES}/h264-ts.m3u8`)))('leaves %s to the player', async (source) => {
    await expectPicture(await open(source), H264_FIRST_FRAME);
  });

  test('adapts within the decoding-speed cap, and goes up when it lifts', async () => {
    const page = await openCapped(ladder, 960 * 540 * 30);
    await page.evaluate('video.playbackRate = 3, video.play()');
    // When a player goes up is its own affair: dash.js waits while its buffer is low.
    await expect.poll(() => wasLoaded(/540p-[3-9]\.m4s/), PATIENCE).toBe(true);
    expect(wasLoaded(/720p-\d/)).toBe(false);
    await page.evaluate('setCap(Infinity)');
    await expect.poll(() => wasLoaded(/720p-\d/), PATIENCE).toBe(true);
  });

  test.each(formats)('carries on in the H.264 of a mixed %s when the decoder cannot be loaded', async (format) => {
    suite.server.on(`/mixed.${format}`, { body: MIXED[format] });
    suite.server.on('/dist/vvc-core.wasm', { status: 404 });
    const page = await openWith(suite, player, `/mixed.${format}`);
    await expectPicture(page, H264_FIRST_FRAME);
    expect([wasLoaded(/vvc-core/), await page.evaluate('window.failure')]).toEqual([true, undefined]);
  });

  test.each(ifNewest(...formats.slice(0, 1)))(
    'carries on in the H.264 of a mixed %s, from where it was, when no VVC is within the cap',
    async (format) => {
      suite.server.on(`/mixed.${format}`, { body: MIXED[format] });
      const page = await openCapped(`/mixed.${format}`, Infinity);
      await expectPicture(page, 0);
      await seekToFrame(page, 100);
      await page.evaluate('video.play().then(() => setCap(1))');
      let frame = 0;
      const shown = async () => (frame = (await readScreen(page, PICTURE)).frame ?? 0);
      await expect.poll(shown, PATIENCE).toBeGreaterThanOrEqual(H264_FIRST_FRAME + 99);
      expect(await page.evaluate('video.played.start(0)')).toBeGreaterThan(3);
      await expect.poll(shown, PATIENCE).toBeGreaterThan(frame);
      expect(await page.evaluate('window.failure')).toBeUndefined();
    },
  );

  test('hears of an error that cannot be recovered', async () => {
    suite.server.on('/dist/vvc-core.wasm', { status: 404 });
    const page = await openWith(suite, player, ladder);
    await until(page, 'window.failure');
    expect(await page.evaluate('failure')).toContain('vvc-core.wasm');
  });
});

test("the oldest hls.js serves the element as the page's own copy", async () => {
  const page = await openElement(suite, 'width="640"', OLDEST['hls.js 1.5.0'].head);
  await page.evaluate(`void (video.src = '/media/plain/master.m3u8')`);
  await expectPicture(page, 0);
  expect(wasLoaded(/vvc-hls\.js/)).toBe(false);
});
