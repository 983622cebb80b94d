// How much of the decoder's speed reaches the screen. R is the rate of `decode --threads 2` in the same round.
import { readFileSync } from 'node:fs';
import { timeOurs } from './commands.js';
import { inBrowser, inPlayerPage, ISOLATION, PLAYER_SCRIPT, type Visitor } from './in-browser.js';
import { interleaved, printTable, spread } from './report.js';
import { retimedCopy } from './retimed-copy.js';
import type { Settings, Stream } from './settings.js';

const PAGE = `<vvc-video muted style="display:block;width:1280px;height:720px"></vvc-video>${PLAYER_SCRIPT}`;
const MAX_RATE = 60;
/** A rate is held if this share of the frames is shown, and the clock keeps up as well. */
const HELD_SHARE = 0.98;
/** The search for the highest rate that is held, in tenths of R. */
const FIRST_TENTHS = 6;

interface Play {
  /** Frames a second: asked for, and shown. */
  rate: number;
  shownRate: number;
  shownShare: number;
  /** Seconds of media in a second. */
  clockSpeed: number;
  /** Shares of the time: with a task under way on the page's thread, and with that thread on a core. */
  busyShare: number;
  cpuShare: number;
  longTasks: number;
}

async function play({ server, open }: Visitor, stream: Stream, rate: number, isolated: boolean): Promise<Play> {
  server.on('/stream.mp4', { body: retimedCopy(readFileSync(stream.path), rate) });
  return open(PAGE, isolated ? ISOLATION : {}, async (page) => {
    const session = await page.context().newCDPSession(page);
    await session.send('Performance.enable');
    const readClocks = async () => {
      const { metrics } = await session.send('Performance.getMetrics');
      return ['Timestamp', 'TaskDuration', 'ThreadTime'].map((key) => metrics.find(({ name }) => name === key)!.value);
    };
    await page.evaluate(inPlayerPage("startFile('/stream.mp4')"));
    const before = await readClocks();
    const [{ frames, seconds, clockSpeed, longTasks }] = await page.evaluate<any>(inPlayerPage('playsToEnd()'));
    const [elapsed, busy, cpu] = (await readClocks()).map((time, i) => time - before[i]);
    const shownShare = frames / stream.pictures;
    const load = { busyShare: busy / elapsed, cpuShare: cpu / elapsed, longTasks };
    return { rate, shownRate: frames / seconds, shownShare, clockSpeed, ...load };
  });
}

/** Steps up from the first rate while it is held, or down until it is. Gives the last play if none is. */
async function highestHeld(playAt: (rate: number) => Promise<Play>, R: number): Promise<Play> {
  const isHeld = ({ shownShare, clockSpeed }: Play) => shownShare >= HELD_SHARE && clockSpeed >= HELD_SHARE;
  const playTenths = (tenths: number) => playAt(Math.min((tenths * R) / 10, MAX_RATE));
  let tenths = FIRST_TENTHS;
  let best = await playTenths(tenths);
  if (!isHeld(best)) {
    while (!isHeld(best) && tenths > 3) best = await playTenths(--tenths);
    return best;
  }
  for (let next; best.rate < MAX_RATE && isHeld((next = await playTenths(++tenths)));) best = next;
  return best;
}

function section(title: string, isolated: boolean, measure: typeof highestHeld) {
  return ({ streams, repeats }: Settings) =>
    inBrowser('chromium', async (visitor) => {
      const [stream] = streams();
      const round = async () => {
        const R = stream.pictures / (await timeOurs(stream.path, 2)).seconds;
        return { R, ...(await measure((rate) => play(visitor, stream, rate, isolated), R)) };
      };
      const [rounds] = await interleaved(repeats, [round]);
      const row = (name: string, digits: number, of: (play: (typeof rounds)[number]) => number) => [
        name,
        spread(rounds.map(of), digits),
      ];
      printTable(`${title}: ${stream.name}, ${stream.pictures} pictures at 1280x720 in chromium ${visitor.version}`, [
        ['Figure', 'Value'],
        row('R, pictures a second', 1, ({ R }) => R),
        row('Rate asked for', 1, ({ rate }) => rate),
        row('Rate asked for, over R', 2, ({ rate, R }) => rate / R),
        row('Frames shown, %', 1, ({ shownShare }) => 100 * shownShare),
        row('Frames shown a second, over R', 2, ({ shownRate, R }) => shownRate / R),
        row('Speed of the clock', 2, ({ clockSpeed }) => clockSpeed),
        row("Page's thread busy, %", 1, ({ busyShare }) => 100 * busyShare),
        row("Page's thread on a core, %", 1, ({ cpuShare }) => 100 * cpuShare),
        row('Tasks over 50 ms', 0, ({ longTasks }) => longTasks),
      ]);
    });
}

export const heldRate = section('Highest rate held, ordinary page', false, highestHeld);
export const heldRateIsolated = section('Highest rate held, isolated page', true, highestHeld);
export const overload = section('Asked for R, isolated page', true, (playAt, R) => playAt(Math.min(R, MAX_RATE)));
