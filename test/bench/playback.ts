import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readServed } from '../browser/support/server.js';
import { toAnnexB } from './annex-b.js';
import { beside, succeed } from './commands.js';
import { inBrowser, inPlayerPage, PLAYER_SCRIPT } from './in-browser.js';
import { interleaved, printTable, spread } from './report.js';
import { SCRATCH, type Settings } from './settings.js';

const ARC_FRAMES = 512;
const VVC_CODEC = 'vvc1.1.L51.CQA';

const pageOf = (
  videos: number,
  width: number,
) => `${`<video style="float:left;width:${width}px"></video>`.repeat(videos)}
  <script src="/node_modules/hls.js/dist/hls.min.js"></script>${PLAYER_SCRIPT}`;

/** A master playlist of one rendition, with the sound of the arc ladder. */
const master = (codec: string, playlist: string) => `#EXTM3U
#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="audio",NAME="audio",DEFAULT=YES,URI="/media/arc/audio.m3u8"
#EXT-X-STREAM-INF:BANDWIDTH=200000,CODECS="${codec},mp4a.40.2",AUDIO="audio"
${playlist}
`;

/** Encodes the opening of the 360p rendition as H.264, and gives the folder of its playlist. */
async function makeH264Copy(): Promise<string> {
  const names = ['init.mp4', '1.m4s', '2.m4s'];
  const segments = await Promise.all(names.map((name) => readServed(`/media/arc/360p-${name}`)));
  const folder = join(SCRATCH, 'h264');
  mkdirSync(folder);
  writeFileSync(join(folder, 'source.266'), toAnnexB(segments));
  await succeed(process.execPath, [beside('h264-copy.mjs'), join(folder, 'source.266'), join(folder, 'video.m3u8')]);
  return folder;
}

/** Time to the first frame against H.264, with hls.js in Chromium. */
export async function firstFrame({ repeats }: Settings): Promise<void> {
  const h264Folder = await makeH264Copy();
  await inBrowser('chromium', async ({ server, visit, version }) => {
    server.on(/^\/h264\//, { body: ({ pathname }) => readFileSync(join(h264Folder, basename(pathname))) });
    server.on('/h264.m3u8', { body: master('avc1.64001e', '/h264/video.m3u8') });
    server.on('/vvc.m3u8', { body: master(VVC_CODEC, '/media/arc/360p.m3u8') });
    const starts = ["timeFirstFrame('/h264.m3u8', false)", "timeFirstFrame('/vvc.m3u8', true)"];
    const contenders = starts.map((call) => () => visit(pageOf(1, 800), inPlayerPage(call)));
    // The first round pays for starting the browser's own processes.
    await interleaved(1, contenders);
    const [h264, vvc] = await interleaved<number>(3 * repeats, contenders);
    const differences = vvc.map((time, round) => time - h264[round]);
    printTable(`First frame at 360p in chromium ${version}, ordinary page`, [
      ['Figure', 'Milliseconds'],
      ['H.264', spread(h264, 0)],
      ['VVC', spread(vvc, 0)],
      ['Difference', spread(differences, 0)],
    ]);
  });
}

/** The share of frames shown by players of one rendition that share a page. */
const framesShown =
  (players: number, level: string, width: number) =>
  ({ repeats }: Settings) =>
    inBrowser('chromium', async ({ server, open, version }) => {
      server.on('/vvc.m3u8', { body: master(VVC_CODEC, `/media/arc/${level}.m3u8`) });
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
