import { HLS_SCRIPT, inBrowser, inPlayerPage, PLAYER_SCRIPT } from './in-browser.js';
import { interleaved, printTable, spread } from './report.js';
import type { Settings } from './settings.js';
import { serveArc, serveTwinPlaylists } from './twins/media.js';

const ARC_FRAMES = 512;

const pageOf = (videos: number, width: number) =>
  `<video style="float:left;width:${width}px"></video>`.repeat(videos) + HLS_SCRIPT + PLAYER_SCRIPT;

/** Time to the first frame against H.264, with hls.js in Chromium. */
export async function firstFrame({ repeats }: Settings): Promise<void> {
  await inBrowser('chromium', async ({ server, visit, version }) => {
    const starts = ["timeFirstFrame('/h264.m3u8', false)", "timeFirstFrame('/vvc.m3u8', true)"];
    const contenders = starts.map((call) => () => visit(pageOf(1, 800), inPlayerPage(call)));
    const rows = [['Network', 'H.264, ms', 'VVC, ms', 'Difference, ms']];
    await serveTwinPlaylists(server);
    // The first round pays for starting the browser's own processes.
    await interleaved(1, contenders);
    for (const [network, requestMs, segmentMs] of [
      ['Loopback', 0, 0],
      ['40 ms for a request, 200 ms for a segment', 40, 200],
    ] as const) {
      server.on(/m3u8|mp4|vvc-worker|wasm/, { delayMs: requestMs });
      server.on(/m4s/, { delayMs: segmentMs });
      const [h264, vvc] = await interleaved<number>(3 * repeats, contenders);
      const differences = vvc.map((time, round) => time - h264[round]);
      rows.push([network, ...[h264, vvc, differences].map((times) => spread(times, 0))]);
    }
    printTable(`First frame at 360p in chromium ${version}, ordinary page`, rows);
  });
}

/** The share of frames shown by players of one rendition that share a page. */
const framesShown =
  (players: number, level: string, width: number) =>
  ({ repeats }: Settings) =>
    inBrowser('chromium', async ({ server, open, version }) => {
      serveArc(server, level);
      const round = () =>
        open(pageOf(players, width), {}, async (page) => {
          await page.evaluate(inPlayerPage("startPlaylist('/vvc.m3u8')"));
          const plays = await page.evaluate<{ frames: number; seconds: number }[]>(inPlayerPage('playsToEnd()'));
          const frames = Math.min(...plays.map(({ frames }) => frames));
          return { share: (100 * frames) / ARC_FRAMES, seconds: Math.max(...plays.map(({ seconds }) => seconds)) };
        });
      const [rounds] = await interleaved(repeats, [round]);
      const figure = (name: 'share' | 'seconds') =>
        spread(
          rounds.map((round) => round[name]),
          1,
        );
      printTable(`${players} x ${level}30 in chromium ${version}, ordinary page`, [
        ['Figure', 'Worst player'],
        ['Frames shown, %', figure('share')],
        [`Seconds to play ${(ARC_FRAMES / 30).toFixed(1)} s`, figure('seconds')],
      ]);
    });

export const playback = framesShown(1, '720p', 800);
export const fourPlayers = framesShown(4, '360p', 640);
