// The streams of test/real-world/cuts, and what FFmpeg's segmenters get wrong, under the players.
import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { realWorld, upTo } from '../../containers/support/demux.js';
import { expectPicture, NEWEST, openWith, untilLoaded } from '../players/players.js';
import { seekToFrame, until } from '../players/watching.js';
import { ifFullMatrix } from '../support/matrix.js';
import { browserSuite } from '../support/suite.js';
import { expectTextAt, HELLO, SHOW_CAPTIONS } from '../text/showing.js';
import { framesTo, openWatched, warningsOf, type PlayerName } from './watched.js';

const FOLDER = '/test/real-world';
const CUTS = `${FOLDER}/cuts`;
const suite = browserSuite();

async function expectSeeks(page: Page, frames: number[], offset = 0): Promise<void> {
  for (const frame of frames) {
    await seekToFrame(page, frame + offset);
    await expectPicture(page, frame % 256);
  }
}

test('closed groups whose order counts wrap keep their place on the clock', async () => {
  const page = await openWatched(suite, 'hls.js', `${CUTS}/idr-wrap/i.m3u8`);
  await expectSeeks(page, [300, 270, 511, 240]);
  expect(await framesTo(page, 330 / 30)).toEqual(upTo(89, 241).map((frame) => frame % 256));
});

test.each<[string, PlayerName]>([
  ['split-fmp4', 'hls.js'],
  ['cut-anywhere', 'Shaka'],
  ['tables-once', 'hls.js'],
  ...ifFullMatrix<[string, PlayerName]>(['cut-anywhere', 'hls.js'], ['tables-once', 'video.js']),
])('the segments of %s play and seek under %s', async (name, player) => {
  const page = await openWatched(suite, player, `${CUTS}/${name}/master.m3u8`);
  await expectPicture(page, 0);
  const offset = 30 * (await page.evaluate<number>('firstPicture'));
  await expectSeeks(page, [245, 180, 50], offset);
  expect(await framesTo(page, (offset + 200) / 30)).toEqual(upTo(149, 51));
  expect(await warningsOf(page)).not.toContainEqual(expect.stringMatching(/^(omitted|damage)/));
});

describe('a film that returns after an advert has its leading pictures', () => {
  const playlist = () => {
    const segment = (name: string) => `#EXTINF:2.133333,\n${CUTS}/advert-return/${name}.m4s`;
    const period = (name: string, ...numbers: number[]) =>
      [`#EXT-X-MAP:URI="${CUTS}/advert-return/${name}-init.mp4"`, ...numbers.map((n) => segment(`${name}-${n}`))].join(
        '\n',
      );
    const periods = [period('360p', 1), period('ad', 1), period('360p', 2, 3)].join('\n#EXT-X-DISCONTINUITY\n');
    suite.server.on('/advert.m3u8', { body: `#EXTM3U\n#EXT-X-TARGETDURATION:3\n${periods}\n#EXT-X-ENDLIST\n` });
    return '/advert.m3u8';
  };
  const open = (player: PlayerName) =>
    openWatched(suite, player, player === 'hls.js' ? playlist() : `${CUTS}/advert-return/v.mpd`);

  test.each<PlayerName>(['hls.js', 'dash.js', ...ifFullMatrix<PlayerName>('Shaka')])(
    'in play under %s',
    async (player) => {
      const page = await open(player);
      await expectSeeks(page, [55]);
      expect(await framesTo(page, 170 / 30)).toEqual(upTo(50, 56));
      expect(await warningsOf(page)).toEqual([]);
    },
  );
});

test.each<PlayerName>(['video.js', ...ifFullMatrix<PlayerName>('dash.js', 'Shaka')])(
  "FFmpeg's DASH is whole under %s",
  async (player) => {
    const page = await openWatched(suite, player, `${FOLDER}/manifests/dash/v.mpd`);
    await expectPicture(page, 0);
    expect(await page.evaluate('video.duration')).toBeCloseTo(256 / 30, 1);
    await expectSeeks(page, [10, 230]);
    expect(await framesTo(page, Infinity)).toEqual(upTo(25, 231));
  },
);

test.each<PlayerName>(['hls.js', 'Shaka'])(
  'captions go with pictures whose times are mended, under %s',
  async (player) => {
    const page = await openWatched(suite, player, `${FOLDER}/extras/captions-fmp4/master.m3u8`);
    await until(
      page,
      player === 'Shaka'
        ? 'player.getTextTracks().some((track) => (player.selectTextTrack(track), true))'
        : SHOW_CAPTIONS,
    );
    const offset = 30 * (await page.evaluate<number>('firstPicture'));
    await expectTextAt(
      page,
      HELLO.map(([frame, text]) => [frame + offset, text]),
    );
  },
);

test('an interstitial in VVC plays between the two halves of its programme', async () => {
  suite.server.on(/^\/media\/interstitial\//, {
    body: ({ pathname }) => realWorld(pathname.replace('/media', 'cuts')),
  });
  const page = await openWatched(suite, 'hls.js', '/media/interstitial/master.m3u8');
  await expectPicture(page, 0);
  await page.evaluate('window.sightings = recordFrames(video, VvcPlayer.outputOf(video)), void video.play()');
  await until(page, 'sightings.at(-1)?.frame === 127');
  const frames = await page.evaluate<number[]>('sightings.map(({ frame }) => frame)');
  // hls.js notices the break at a `timeupdate`, a few frames late, and comes back to the frame before it.
  const advert = frames.indexOf(128);
  expect(frames.slice(0, 63)).toEqual(upTo(63, 1));
  expect(frames.slice(advert, advert + 128)).toEqual(upTo(128, 128));
  expect(frames.slice(advert + 128).filter((frame) => frame !== 63)).toEqual(upTo(64, 64));
});

test("hls.js's player of I-frames shows thumbnails", async () => {
  const page = await openWith(suite, NEWEST['hls.js'], `${CUTS}/i-frames/master.m3u8`);
  await untilLoaded(page);
  await page.evaluate(`{
    window.thumbnail = Object.assign(document.createElement('video'), { width: 640, height: 360 });
    document.body.prepend(thumbnail);
    window.thumbnails = player.createIFramePlayer();
    // hls.js never comes back to a loadMediaAt whose playlist has arrived before the MediaSource has opened.
    new Promise((resolve) => (thumbnails.once('hlsMediaAttached', () => resolve()), thumbnails.attachMedia(thumbnail)));
  }`);
  for (const frame of [128, 0, 192, 64]) {
    await page.evaluate(`thumbnails.loadMediaAt(${(frame + 20) / 30})`);
    await expectPicture(page, frame);
  }
});
