// Each comparison with H.264: it sets up its media, plays both sides in turn, and gives its rows of the table.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { readServed } from '../../browser/support/server.js';
import { accessUnitStarts, toAnnexB } from '../annex-b.js';
import { HLS_SCRIPT, PLAYER_SCRIPT, type Visitor } from '../in-browser.js';
import { interleaved, ratios, spread } from '../report.js';
import { retimedCopy } from '../retimed-copy.js';
import type { Settings } from '../settings.js';
import { gzippedKilobytes, staticChunks } from './bundle-size.js';
import { arcRendition, CODECS, serveTwinFiles, serveTwinPlaylists, type Codec } from './media.js';
import { costOf, memoryBytesOf, noteMemories } from './meters.js';
import { compositedDuring } from './screencast.js';

export type Row = [figure: string, h264: string, vvc: string, mustReach: string, aim: string];
export type Comparison = (visitor: Visitor, settings: Settings) => Promise<Row[]>;

/** In seconds: playing before a figure is taken, while code is compiled and buffers fill, and then for the figure. */
const WARM_UP = 2;
const WINDOW = 6;
const FEED_SECONDS = 5;

const CARD = 'display:block;width:640px;height:360px';
const TAGS = { h264: 'video', vvc: 'vvc-video' };

const call = <T>(page: Page, name: string, ...args: unknown[]) =>
  page.evaluate<T>(`import('/test/bench/twins/page.mjs').then((page) => page.${name}(...${JSON.stringify(args)}))`);

/** The twin's page has none of our code. */
const scriptFor = (codec: Codec) => (codec === 'vvc' ? PLAYER_SCRIPT : '');

/** One player to a screen. */
const playersPage = (codec: Codec, count: number) =>
  `<video muted loop style="${CARD};margin-bottom:360px"></video>`.repeat(count) + HLS_SCRIPT + scriptFor(codec);

const eachCodec = <T>(measure: (codec: Codec) => Promise<T>) => CODECS.map((codec) => () => measure(codec));

function withPlayers<T>({ open }: Visitor, codec: Codec, count: number, use: (page: Page) => Promise<T>): Promise<T> {
  return open(playersPage(codec, count), {}, async (page) => {
    await call(page, 'playPlaylists', `/${codec}.m3u8`, codec === 'vvc', WARM_UP);
    return use(page);
  });
}

/** Frames a second on the screen. The screencast runs a little longer, so that its start and end are not counted. */
async function compositedRate(page: Page): Promise<number> {
  let start = 0;
  const frames = await compositedDuring(page, () => {
    start = Date.now() / 1000 + 0.4;
    return sleep(1000 * (WINDOW + 0.8));
  });
  return frames.filter(({ at }) => at >= start && at < start + WINDOW).length / WINDOW;
}

export const busyPage: Comparison = async (visitor, { repeats }) => {
  await serveTwinPlaylists(visitor.server);
  const whileBusy = (page: Page) => call(page, 'keepBusy', 400).then(() => compositedRate(page));
  const [h264, vvc] = await interleaved(
    repeats,
    eachCodec((codec) => withPlayers(visitor, codec, 1, whileBusy)),
  );
  const shares = ratios(vvc, h264).map((ratio) => 100 * ratio);
  return [
    ['Page blocked 200 ms in 400: frames composited a second', spread(h264, 1), spread(vvc, 1), '', ''],
    ['  against the twin, %', '', spread(shares, 0), '95', '100'],
  ];
};

/** Milliseconds of processor time for a frame, in the whole browser and on the page's thread. */
async function costPerFrame(page: Page, countFrames: () => Promise<number>) {
  const { browser, thread, result: frames } = await costOf(page, countFrames);
  return { browser: (1000 * browser) / frames, thread: (1000 * thread) / frames };
}

export const processorTime: Comparison = async (visitor, { repeats }) => {
  await serveTwinPlaylists(visitor.server);
  const raw = toAnnexB([await arcRendition('360p')]);
  visitor.server.on('/stream.266', { body: raw });
  const script = `import('/test/bench/decoder-page.mjs').then((page) =>
    page.timeDecoder('/stream.266', [${accessUnitStarts(raw)}, ${raw.length}], 1))`;
  const decodeAlone = () =>
    visitor.open('', {}, async (page) => {
      const decode = async () => (await page.evaluate<{ pictures: number }>(script)).pictures;
      // The first pass pays for compiling.
      await decode();
      return costPerFrame(page, decode);
    });
  const whilePlaying = (page: Page) => costPerFrame(page, () => call(page, 'framesIn', WINDOW));
  const sides = await interleaved(repeats, [
    ...eachCodec((codec) => withPlayers(visitor, codec, 1, whilePlaying)),
    decodeAlone,
  ]);
  const [h264, vvc, alone] = sides.map((rounds) => rounds.map(({ browser }) => browser));
  const [h264Thread, vvcThread] = sides.map((rounds) => rounds.map(({ thread }) => thread));
  const beyond = vvc.map((time, round) => time - h264[round]);
  return [
    ['Processor time for a frame at 360p30, ms', spread(h264, 2), spread(vvc, 2), '', ''],
    ["  of that, the page's thread", spread(h264Thread, 2), spread(vvcThread, 2), '', ''],
    ['  decoding alone', '', spread(alone, 2), '', ''],
    ["  beyond the twin's, in times decoding alone", '', spread(ratios(beyond, alone), 2), '2', '1.2'],
  ];
};

export const pageThread: Comparison = async ({ server, open }, { repeats, streams }) => {
  await serveTwinFiles(server, retimedCopy(readFileSync(streams()[0].path), 60));
  const pageOf = (codec: Codec) =>
    `<${TAGS[codec]} muted style="display:block;width:1280px;height:720px"></${TAGS[codec]}>${scriptFor(codec)}`;
  const sides = await interleaved(
    repeats,
    eachCodec((codec) =>
      open(pageOf(codec), {}, async (page) => {
        await call(page, 'playFile', `/${codec}.mp4`, WARM_UP);
        const { busy, thread, elapsed, result } = await costOf(page, () => call<number>(page, 'framesIn', WINDOW));
        return { busy: (100 * busy) / elapsed, thread: (100 * thread) / elapsed, rate: result / WINDOW };
      }),
    ),
  );
  const both = (name: 'busy' | 'thread' | 'rate') => {
    const [h264, vvc] = sides.map((rounds) => rounds.map((round) => round[name]));
    return [spread(h264, 1), spread(vvc, 1)] as const;
  };
  return [
    ["Page's thread busy at 1080p60, %", ...both('busy'), '5', '2'],
    ['  on a core, %', ...both('thread'), '', ''],
    ["  frames a second, by the element's count", ...both('rate'), '', ''],
  ];
};

/** Thirty seeks in 3 s, over most of the buffered programme. */
export const drag: Comparison = async (visitor, { repeats }) => {
  await serveTwinPlaylists(visitor.server);
  const rows: Row[] = [];
  for (const [way, from, stride] of [
    ['backwards', 8, -0.25],
    ['forwards', 0.5, 0.25],
  ] as const) {
    const picturesShown = async (page: Page) => {
      await call(page, 'dragFrom', from, 0, 1);
      const frames = await compositedDuring(page, () => call(page, 'dragFrom', from, stride, 30));
      return frames.length - 1;
    };
    const [h264, vvc] = await interleaved(
      repeats,
      eachCodec((codec) => withPlayers(visitor, codec, 1, picturesShown)),
    );
    rows.push([`Pictures shown in a drag ${way}`, spread(h264, 0), spread(vvc, 0), '', '']);
    rows.push(['  against the twin', '', spread(ratios(vvc, h264), 2), '0.8', '1.5']);
  }
  return rows;
};

export const amongFifty: Comparison = async (visitor, { repeats }) => {
  await serveTwinPlaylists(visitor.server);
  const [h264, vvc] = await interleaved(
    repeats,
    eachCodec((codec) => withPlayers(visitor, codec, 50, compositedRate)),
  );
  return [['The player in view among 50: frames composited a second', spread(h264, 1), spread(vvc, 1), '28', '30']];
};

/** Twenty clips in a column, of which two are in view and the first plays by itself. */
function feedOf(codec: Codec): string {
  const clip = (index: number) =>
    `<${TAGS[codec]} src="/${codec}.mp4?${index}" preload="metadata" muted ${index ? '' : 'autoplay'} style="${CARD}">` +
    `</${TAGS[codec]}>`;
  return Array.from({ length: 20 }, (_, index) => clip(index)).join('');
}

export const feed: Comparison = async ({ server, open }, { repeats }) => {
  await serveTwinFiles(server, await readServed('/media/files/ffmpeg.mp4'));
  noteMemories(server);
  const measure = (codec: Codec) =>
    open(scriptFor(codec), {}, async (page) => {
      let insertedAt = 0;
      const frames = await compositedDuring(page, async () => {
        insertedAt = await call(page, 'insert', feedOf(codec));
        await sleep(1000 * FEED_SECONDS);
      });
      const startedAt = frames.find(({ frame }) => frame > 0)?.at ?? Infinity;
      return { seconds: startedAt - insertedAt, megabytes: (await memoryBytesOf(page)) / 1e6 };
    });
  // The first round pays for starting the browser's own processes.
  await measure('h264');
  const sides = await interleaved(repeats, eachCodec(measure));
  const [h264, vvc] = sides.map((rounds) => rounds.map(({ seconds }) => seconds));
  const [h264Memory, vvcMemory] = sides.map((rounds) => rounds.map(({ megabytes }) => megabytes));
  const delays = vvc.map((seconds, round) => seconds - h264[round]);
  return [
    ['Feed of 20 clips: the first moves after, s', spread(h264, 2), spread(vvc, 2), '', ''],
    ["  after the twin's", '', spread(delays, 2), '0.3', '0.1'],
    [`  WebAssembly memory after ${FEED_SECONDS} s, MB`, spread(h264Memory, 0), spread(vvcMemory, 0), '100', '50'],
  ];
};

/** The script tag's figure is all that a page really asks for while it plays H.264 with the plugin attached. */
export const download: Comparison = async ({ server, open }) => {
  await serveTwinPlaylists(server);
  await open(playersPage('vvc', 1), {}, (page) => call(page, 'playPlaylists', '/h264.m3u8', true, 1));
  const paths = new Set(server.requests.map(({ path }) => path).filter((path) => path.startsWith('/dist/')));
  const script = gzippedKilobytes(await Promise.all([...paths].map(readServed)));
  return [
    [
      'Gzipped before VVC is met, kB: bundled `attachHls`',
      '',
      gzippedKilobytes(await staticChunks()).toFixed(1),
      '30',
      '15',
    ],
    ['  script tag', '', script.toFixed(1), '70', '45'],
  ];
};
