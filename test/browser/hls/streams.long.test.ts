// Runs alone, since it listens to sound.
import { createCipheriv } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { ifFullMatrix } from '../support/matrix.js';
import { readScreen, screenshot } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import {
  ARC,
  FIXTURES,
  framesOf,
  H264_FIRST_FRAME,
  openPage,
  openPlayer,
  playEveryFrame,
  range,
  timeOf,
} from './open-player.js';
import { masterPlaylist, mediaPlaylist, MIXED_MASTER, segments } from './playlists.js';

const CLOSED_TS = '/media/closed-ts/master.m3u8';
const VVC_WITH_SOUND = 'BANDWIDTH=120000,CODECS="vvc1.1.L51.CQA,mp4a.40.2",RESOLUTION=640x360';
const ONE_SEGMENT = { maxBufferLength: 0.5, maxMaxBufferLength: 0.5 };

const suite = browserSuite();

describe('every ladder', () => {
  test.each([
    ['MPEG-TS', CLOSED_TS, {}],
    ['MPEG-TS, loaded progressively', CLOSED_TS, { progressive: true }],
    ['MPEG-TS without CODECS', '/media/closed-ts/180p.m3u8', {}],
    ['muxed fMP4 by byte ranges', '/media/muxed/master.m3u8', {}],
    ['fMP4 without CODECS', '/media/plain/180p.m3u8', {}],
    ['GDR', '/media/gdr/master.m3u8', {}],
  ])('%s plays from its first frame across a segment boundary, and seeks', async (_, url, config) => {
    const page = await openPlayer(suite, url, {
      level: 0,
      config: { ...config, maxBufferLength: 2, maxMaxBufferLength: 2 },
    });
    const sightings = await playEveryFrame(page, 2.6);
    expect(framesOf(sightings).slice(0, 70)).toEqual(range(0, 70));
    const firstFrameTime = await page.evaluate(() => t.eventsOf('size')[0].time);
    for (const frame of [180, 140]) {
      expect(await page.evaluate((time) => t.seek(time), firstFrameTime + timeOf(frame))).toBe(frame);
      expect((await readScreen(page)).frame).toBe(frame);
    }
    expect(await page.evaluate(() => [...t.eventsOf('damage'), ...t.hlsErrors.filter(({ fatal }) => fatal)])).toEqual(
      [],
    );
  });

  test('MPEG-TS switches level without losing a frame, and ends', async () => {
    const page = await openPlayer(suite, CLOSED_TS, {
      level: 0,
      config: { maxBufferLength: 1.5, maxMaxBufferLength: 1.5 },
    });
    await page.evaluate(() => void (t.hls.loadLevel = 1));
    const sightings = await playEveryFrame(page);
    expect(framesOf(sightings)).toEqual(range(0, 256));
    expect([sightings[63].height, sightings[64].height]).toEqual([180, 360]);
  });

  test.each([ARC, CLOSED_TS, ...ifFullMatrix('/media/muxed/master.m3u8')])(
    'the beep of %s falls within 45 ms of its frame',
    async (url) => {
      const page = await openPlayer(suite, url, { level: 0 });
      const offsets: number[] = await page.evaluate(async () => {
        const offsets = (window as any).recordBeeps(t.video, t.sightings, t.output);
        t.output.setLayers({ maxTemporalId: 6 });
        await t.video.play();
        await t.until(() => offsets.length === 5);
        return offsets;
      });
      // The median, since a busy machine can make any one frame late.
      expect(Math.abs(offsets.sort((a, b) => a - b)[2])).toBeLessThan(0.045);
    },
  );
});

test.each([
  ['fMP4', ['#EXT-X-MAP:URI="/media/arc/360p-init.mp4"'], range(1, 5).map((i) => `/media/arc/360p-${i}.m4s`)],
  ['MPEG-TS', [], range(0, 4).map((i) => `/media/closed-ts/180p-${i}.ts`)],
])('AES-128 in %s plays and seeks, with a key for each segment', async (_, head, urls) => {
  const lines = urls.flatMap((url, index) => {
    const [key, iv] = [Buffer.alloc(16, index + 1), Buffer.alloc(16)];
    iv[15] = index;
    const encrypt = (bytes: Buffer, cipher = createCipheriv('aes-128-cbc', key, iv)) =>
      Buffer.concat([cipher.update(bytes), cipher.final()]);
    suite.server.on(url, { transform: (bytes) => encrypt(bytes) });
    suite.server.on(`/key-${index}`, { body: key, delayMs: 100 });
    return [`#EXT-X-KEY:METHOD=AES-128,URI="/key-${index}"`, ...segments(url)];
  });
  suite.server.on('/aes.m3u8', { body: mediaPlaylist(...head, ...lines) });
  const page = await openPlayer(suite, '/aes.m3u8', { config: ONE_SEGMENT });
  expect(await page.evaluate((time) => t.seek(time), timeOf(200))).toBe(200);
  expect(framesOf(await playEveryFrame(page, timeOf(220))).slice(0, 16)).toEqual([0, ...range(200, 215)]);
});

test("the page's own loader loads everything, and is put back afterwards", async () => {
  const page = await openPage(suite);
  const { urls, isRestored } = await page.evaluate(async (url) => {
    const { Hls, VvcPlayer } = window as any;
    const urls: string[] = [];
    class fLoader extends Hls.DefaultConfig.loader {
      constructor(config: object) {
        super(config);
        const load = this.load.bind(this);
        this.load = (context: { url: string }, ...rest: unknown[]) => (urls.push(context.url), load(context, ...rest));
      }
    }
    const hls = new Hls({ fLoader, startLevel: 0 });
    hls.attachMedia(t.video);
    const detach = VvcPlayer.attachHls(hls);
    hls.loadSource(url);
    await t.until(() => t.lastFrame() === 0);
    detach();
    return { urls, isRestored: hls.config.fLoader === fLoader };
  }, CLOSED_TS);
  expect(urls[0]).toContain('180p-0.ts');
  expect(isRestored).toBe(true);
});

test('alternate audio can be chosen while the picture runs on', async () => {
  const audio = (name: string, url: string) => `#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="${name}",URI="${url}"\n`;
  const master = masterPlaylist([`${VVC_WITH_SOUND},AUDIO="a"`, '/media/arc/360p.m3u8']);
  suite.server.on('/audio.m3u8', {
    body: master + audio('beep', '/media/arc/audio.m3u8') + audio('tone', `${FIXTURES}/tone.m3u8`),
  });
  const page = await openPlayer(suite, '/audio.m3u8');
  const frames = await page.evaluate(async () => {
    const context = new AudioContext();
    const analyser = new AnalyserNode(context, { fftSize: 8192 });
    context.createMediaElementSource(t.video).connect(analyser).connect(context.destination);
    const sound = new Float32Array(analyser.fftSize);
    const loudPart = () => (
      analyser.getFloatTimeDomainData(sound),
      sound.filter((v) => Math.abs(v) > 0.01).length / sound.length
    );
    await t.video.play();
    await t.until(() => t.video.currentTime > 0.5 && loudPart() === 0);
    t.hls.audioTrack = 1;
    // Longer than a beep.
    await t.until(() => loudPart() > 0.8, 15);
    const frame = t.lastFrame()!;
    await t.until(() => t.lastFrame()! > frame + 10);
    return t.sightings.map(({ frame }) => frame);
  });
  expect(frames).not.toContain(null);
});

test('WebVTT subtitles show over the picture', async () => {
  const media = '#EXT-X-MEDIA:TYPE=SUBTITLES,GROUP-ID="s",NAME="en",DEFAULT=YES,AUTOSELECT=YES,URI="/text.m3u8"\n';
  const variant = 'BANDWIDTH=50000,CODECS="vvc1.1.L32.CQA",SUBTITLES="s"';
  suite.server.on('/subtitled.m3u8', { body: masterPlaylist([variant, '/media/plain/180p.m3u8']) + media });
  suite.server.on('/text.m3u8', { body: mediaPlaylist('#EXTINF:8.5,', '/text.vtt') });
  suite.server.on('/text.vtt', { body: 'WEBVTT\n\n00:01.000 --> 00:03.000 line:50%\nOver the picture\n' });
  const page = await openPlayer(suite, '/subtitled.m3u8');
  await page.addStyleTag({ content: '::cue { background: #f0f; color: #f0f }' });
  const magentaPixels = async () => {
    const { data } = await screenshot(page);
    return range(0, data.length / 4).filter((i) => data.readUInt32BE(4 * i) === 0xff00ffff).length;
  };
  expect(await magentaPixels()).toBe(0);
  await page.evaluate(async (time) => {
    await t.seek(time);
    await t.until(() => t.video.textTracks[0]?.activeCues?.length);
  }, timeOf(60));
  await expect.poll(magentaPixels, { timeout: 10_000 }).toBeGreaterThan(1000);
  expect((await readScreen(page)).frame).toBe(60);
});

test('a discontinuity into other VVC content, at a CRA, never mixes the two', async () => {
  const map = '#EXT-X-MAP:URI="/media/arc/360p-init.mp4"';
  const lines = [
    map,
    ...segments('/media/arc/360p-1.m4s'),
    '#EXT-X-DISCONTINUITY',
    ...segments('/media/arc/360p-6.m4s'),
  ];
  suite.server.on('/spliced.m3u8', { body: mediaPlaylist(...lines) });
  const page = await openPlayer(suite, '/spliced.m3u8');
  expect(framesOf(await playEveryFrame(page))).toEqual([...range(0, 64), ...range(351, 384)]);
});

describe('VVC beside H.264', () => {
  test.each([
    [undefined, 0],
    ['vvc', 0],
    ['native', H264_FIRST_FRAME],
  ])('a mixed playlist with prefer: %s starts on frame %i and keeps to that codec', async (prefer, first) => {
    suite.server.on('/mixed.m3u8', { body: MIXED_MASTER });
    const page = await openPlayer(suite, '/mixed.m3u8', { options: { prefer } });
    await expect.poll(async () => (await readScreen(page)).frame, { timeout: 10_000 }).toBe(first);
    await page.evaluate((time) => t.seek(time), timeOf(250));
    await expect.poll(async () => (await readScreen(page)).frame, { timeout: 10_000 }).toBe(first + 250);
  });

  const vvcMp4 = ['#EXT-X-MAP:URI="/media/plain/360p-init.mp4"', ...segments('/media/plain/360p-1.m4s')];
  const h264Mp4 = [`#EXT-X-MAP:URI="${FIXTURES}/h264-init.mp4"`, ...segments(`${FIXTURES}/h264-0.m4s`)];
  // The sound of the other segments ends before their pictures do.
  const [vvcTs, h264Ts] = [segments('/media/closed-ts/360p-3.ts'), segments(`${FIXTURES}/h264-0.m2t`)];

  test.each([
    ['an advert in fMP4', [vvcMp4, h264Mp4, vvcMp4]],
    ...ifFullMatrix(
      ['adverts before and after, in fMP4', [h264Mp4, vvcMp4, h264Mp4]],
      ['an advert in MPEG-TS', [vvcTs, h264Ts, vvcTs]],
    ),
    ['adverts before and after, in MPEG-TS', [h264Ts, vvcTs, h264Ts]],
  ])('%s plays through and seeks', async (_, parts) => {
    suite.server.on('/advert.m3u8', {
      body: mediaPlaylist(...parts.flatMap((part) => ['#EXT-X-DISCONTINUITY', ...part]).slice(1)),
    });
    const page = await openPlayer(suite, '/advert.m3u8');
    const isVvc = parts.map((part) => part === vvcMp4 || part === vvcTs);
    const firstVvc = parts.includes(vvcTs) ? 192 : 0;
    const expectOnScreen = async (index: number) => {
      const { time, height } = await page.evaluate(() => ({ time: t.video.currentTime, height: t.video.videoHeight }));
      const frame = (isVvc[index] ? firstVvc : H264_FIRST_FRAME) + time * 30 - 64 * index;
      await expect
        .poll(async () => Math.abs((await readScreen(page)).frame! - frame), { timeout: 10_000 })
        .toBeLessThan(4);
      expect(height).toBe(isVvc[index] ? 360 : 180);
    };
    for (const index of [0, 1, 2]) {
      await playEveryFrame(page, timeOf(64 * index + 20));
      await expectOnScreen(index);
    }
    const frames = framesOf(await page.evaluate(() => t.sightings));
    expect(frames).toEqual(frames.map((_, i) => firstVvc + (i % 64)));
    for (const index of [1, 0, 1, 2]) {
      await page.evaluate((time) => t.seek(time), timeOf(64 * index + 40));
      await expectOnScreen(index);
    }
  });
});
