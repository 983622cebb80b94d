import { inBrowser } from './in-browser.js';
import { printTable } from './report.js';
import type { Settings } from './settings.js';
import { amongFifty, busyPage, download, drag, feed, pageThread, processorTime } from './twins/rows.js';

const COMPARISONS = {
  'busy-page': busyPage,
  'processor-time': processorTime,
  'page-thread': pageThread,
  'among-50': amongFifty,
  feed,
  drag,
  download,
};
type Name = keyof typeof COMPARISONS;

const section = (names: Name[]) => (settings: Settings) =>
  inBrowser('chromium', async (visitor) => {
    const rows = [['Figure', 'H.264', 'VVC', 'Must reach', 'Aim']];
    for (const name of names) {
      visitor.server.reset();
      rows.push(...(await COMPARISONS[name](visitor, settings)));
    }
    printTable(`Beside the H.264 twin, in chromium ${visitor.version}, ordinary page`, rows);
  });

const NAMES = Object.keys(COMPARISONS) as Name[];

/** What playing costs a page, beside the same pictures in H.264. */
export const twins = section(NAMES);

/** The parts of `twins`, by name. */
export const TWIN_PARTS = Object.fromEntries(NAMES.map((name) => [name, section([name])]));
