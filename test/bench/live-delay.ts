import { setTimeout as sleep } from 'node:timers/promises';
import { LiveSender, type Transport } from '../browser/support/live-sender.js';
import { openViewer, takeViewings } from '../browser/support/live-viewer.js';
import { Site } from '../browser/support/site.js';
import { FRAME_RATE } from '../browser/support/test-card.js';
import { LIVE_FORMATS, type LiveFormat } from '../containers/support/live-writers.js';
import { interleaved, median, printTable, spread } from './report.js';
import type { Settings } from './settings.js';

const SECONDS = { settling: 4, steady: 4, stall: 2, recovery: 5 };

type Case = [format: LiveFormat, transport: Transport, hasSound?: boolean];
const CASES: Case[] = [
  ...LIVE_FORMATS.flatMap((format): Case[] => [
    [format, 'http'],
    [format, 'ws'],
  ]),
  ['flv', 'http', true],
];

async function measure(site: Site, [format, transport, hasSound]: Case) {
  const sender = await LiveSender.start(format, { hasSound });
  const page = await openViewer(site, { src: sender.url(transport) });
  /** The delays of the frames that are drawn in the next seconds. */
  const watch = async (seconds: number) => {
    await takeViewings(page, sender);
    await sleep(1000 * seconds);
    return (await takeViewings(page, sender)).map(({ delay }) => delay ?? Infinity);
  };
  try {
    await sleep(1000 * SECONDS.settling);
    const steady = await watch(SECONDS.steady);
    const reported = 1000 * (await page.evaluate<number>('stats.at(-1).delay'));
    await sender.stall(1000 * SECONDS.stall);
    await sleep(1000 * (SECONDS.recovery - 0.5));
    const shown = (100 * steady.length) / (SECONDS.steady * FRAME_RATE);
    return { steady: median(steady), reported, shown, recovered: median(await watch(0.5)) };
  } finally {
    await site.clear();
    sender.close();
  }
}

/** The time from the sending of a 360p30 GDR picture to its drawing, at the default latency. */
export async function liveDelay({ repeats }: Settings): Promise<void> {
  const site = new Site();
  await site.start();
  try {
    const results = await interleaved(
      repeats,
      CASES.map((each) => () => measure(site, each)),
    );
    printTable(`Delay of a direct live stream in chromium ${site.browser.version()}, ordinary page`, [
      ['Stream', 'Median, ms', 'In stats$, ms', 'Frames shown, %', '5 s after a 2 s stall, ms'],
      ...CASES.map(([format, transport, hasSound], i) => [
        `${format}${hasSound ? ' with AAC' : ''}, ${transport}`,
        ...(['steady', 'reported', 'shown', 'recovered'] as const).map((name) =>
          spread(
            results[i].map((round) => round[name]),
            0,
          ),
        ),
      ]),
    ]);
  } finally {
    await site.stop();
  }
}
