// The WebAssembly memory that the player takes. A memory never shrinks, so its size at the end is its peak.
import { readFileSync } from 'node:fs';
import { inBrowser, inPlayerPage, PLAYER_SCRIPT } from './in-browser.js';
import { interleaved, printTable, spread } from './report.js';
import { retimedCopy } from './retimed-copy.js';
import { uhdStream, type Settings } from './settings.js';
import { memoryBytesOf, noteMemories } from './twins/meters.js';

const PAGE = `<vvc-video muted style="display:block;width:1280px;height:720px"></vvc-video>${PLAYER_SCRIPT}`;

export const memory = ({ repeats, streams }: Settings) =>
  inBrowser('chromium', async ({ server, open, version }) => {
    noteMemories(server);
    const rows = [['Stream', 'Megabytes', 'Frames shown']];
    // Two cores keep up with 4K at the lower rate, which fills the queue of frames, and not at the higher one.
    for (const [name, bytes, rate] of [
      ['1080p at 60', readFileSync(streams()[0].path), 60],
      ['4K at 20', uhdStream(), 20],
      ['4K at 50', uhdStream(), 50],
    ] as const) {
      server.on('/stream.mp4', { body: retimedCopy(bytes, rate) });
      const round = () =>
        open(PAGE, {}, async (page) => {
          await page.evaluate(inPlayerPage("startFile('/stream.mp4')"));
          const [{ frames }] = await page.evaluate<{ frames: number }[]>(inPlayerPage('playsToEnd()'));
          return [(await memoryBytesOf(page)) / 1e6, frames];
        });
      const [rounds] = await interleaved(repeats, [round]);
      const figure = (column: number) =>
        spread(
          rounds.map((figures) => figures[column]),
          0,
        );
      rows.push([name, figure(0), figure(1)]);
    }
    printTable(`WebAssembly memory of the player in chromium ${version}, ordinary page`, rows);
  });
