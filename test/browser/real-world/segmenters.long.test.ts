// What FFmpeg's segmenters make of each encode, under the players.
import { mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { upTo } from '../../containers/support/demux.js';
import { ENCODES, picturesOf, writeSource } from '../../recut/sources.js';
import { useTools } from '../../support/tools.js';
import { expectPicture } from '../players/players.js';
import { seekToFrame } from '../players/watching.js';
import { IS_FULL_MATRIX } from '../support/matrix.js';
import { browserSuite } from '../support/suite.js';
import { framesTo, openWatched, warningsOf, type PlayerName } from './watched.js';

const suite = browserSuite();
const tools = useTools();

const HLS = '-f hls -hls_playlist_type vod -master_pl_name master.m3u8';
const SEGMENTERS: Record<string, [options: string, entry: string, players: PlayerName[]]> = {
  'HLS in MP4': [`${HLS} -hls_segment_type fmp4 out/v.m3u8`, 'master.m3u8', ['hls.js', 'Shaka', 'video.js']],
  'HLS in MPEG-TS': [`${HLS} out/v.m3u8`, 'master.m3u8', ['hls.js', 'video.js', 'Shaka']],
  'HLS in MPEG-TS, cut by time': [`${HLS} -hls_time 1 -hls_flags split_by_time out/v.m3u8`, 'master.m3u8', ['hls.js']],
  DASH: ['-f dash -seg_duration 2 out/v.mpd', 'v.mpd', ['dash.js', 'Shaka', 'video.js']],
  // FFmpeg's rounding has Shaka ask for one segment too many here, with any codec.
  'DASH without a timeline': ['-f dash -seg_duration 2.133 -use_timeline 0 out/v.mpd', 'v.mpd', ['dash.js']],
};

/** Each segmenter meets every other encode, and its players take turns. With `MATRIX=full` all meet all. */
const CASES = ENCODES.flatMap((encode, turn) =>
  Object.entries(SEGMENTERS).flatMap(([name, [, , players]], index) => {
    const inTurn = (turn + index) % 2 ? [] : [players[turn % players.length]];
    return (IS_FULL_MATRIX ? players : inTurn).map((player) => [encode, name, player] as const);
  }),
);

test.each(CASES)('%s as %s is whole under %s', async (encode, segmenter, player) => {
  const [options, entry] = SEGMENTERS[segmenter];
  mkdirSync(tools.pathOf('out'), { recursive: true });
  tools.ffmpeg(`-i ${writeSource(tools, encode)} -c copy ${options}`);
  suite.server.on(/^\/out\//, { body: ({ pathname }) => readFileSync(tools.pathOf(pathname)) });
  // The encode whose order counts wrap is the stretch from frame 192 on, of a film of 256.
  const numberOf = (frame: number) => (frame + (encode.includes('wrap') ? 192 : 0)) % 256;
  const { length } = picturesOf(encode);

  const page = await openWatched(suite, player, `/out/${entry}`);
  await expectPicture(page, numberOf(0));
  const offset = 30 * (await page.evaluate<number>('firstPicture'));
  // Shaka and video.js line HLS up by its sound or its decode times, as they do with H.264.
  if (player === 'hls.js' || entry === 'v.mpd') expect(Math.abs(offset)).toBeLessThan(0.5);
  for (const frame of [70, length - 12]) {
    await seekToFrame(page, offset + frame);
    await expectPicture(page, numberOf(frame));
  }
  expect(await framesTo(page, Infinity)).toEqual(upTo(11, length - 11).map(numberOf));
  expect((await warningsOf(page)).filter((warning) => !warning.startsWith('mended-times'))).toEqual([]);
});
