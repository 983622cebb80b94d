import { readFileSync } from 'node:fs';
import type { BrowserName } from '../browser/support/browsers.js';
import { timePeer } from './commands.js';
import { inBrowser, ISOLATION } from './in-browser.js';
import { interleaved, printTable, ratios, spread } from './report.js';
import type { Settings } from './settings.js';

const SETUPS = [
  { threads: 1, isolated: false },
  { threads: 2, isolated: false },
  { threads: 2, isolated: true },
];

/** Pictures a second of `VvcDecoder` in a page, with and without shared memory, and beside any peers. */
export const browserSpeed = (browser: BrowserName) => (settings: Settings) =>
  inBrowser(browser, async ({ server, visit, version }) => {
    for (const { name, path, boundaries, pictures } of settings.streams()) {
      server.on('/stream.266', { body: readFileSync(path) });
      const measure = async ({ threads, isolated }: (typeof SETUPS)[number]) => {
        const call = `timeDecoder('/stream.266', [${boundaries}], ${threads})`;
        const script = `import('/test/bench/decoder-page.mjs').then((page) => page.${call})`;
        const result = await visit('', script, isolated ? ISOLATION : {});
        if (result.pictures !== pictures || result.isolated !== isolated)
          throw new Error(`A wrong run: ${JSON.stringify(result)}`);
        return pictures / result.seconds;
      };
      const rates = await interleaved(settings.repeats, [
        ...SETUPS.map((setup) => () => measure(setup)),
        ...settings.peers.map((peer) => async () => pictures / (await timePeer(peer, path, 1)).seconds),
      ]);
      printTable(`Speed in ${browser} ${version}: ${name}, ${pictures} pictures`, [
        ['Workers', 'Shared memory', 'Pictures a second', 'Against one worker'],
        ...SETUPS.map(({ threads, isolated }, i) => [
          `${threads}`,
          isolated ? 'yes' : 'no',
          spread(rates[i], 1),
          i ? spread(ratios(rates[i], rates[0]), 2) : '',
        ]),
      ]);
      settings.peers.forEach((peer, i) => {
        console.log(`\nOne worker's lead over ${peer}: ${spread(ratios(rates[0], rates[SETUPS.length + i]), 2)}`);
      });
    }
  });
