// This build against other commits in a browser. Both decode at once on one core, so the machine's drift cancels.
import { readFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import type { BrowserName } from '../browser/support/browsers.js';
import { ROOT } from '../browser/support/server.js';
import { onOneCore } from './commands.js';
import { inBrowser } from './in-browser.js';
import { buildCommit } from './peers.js';
import { interleaved, printTable, spread } from './report.js';
import type { Settings } from './settings.js';

/** Each has half of the core until the first has finished, and the second then has all of it. */
function leadOf(ours: number, theirs: number): number {
  const half = Math.min(ours, theirs) / 2;
  return (theirs - half) / (ours - half);
}

export const browserBuilds = (browser: BrowserName) => async (settings: Settings) => {
  for (const commit of settings.against) {
    const folder = `/${relative(ROOT, dirname(await buildCommit(commit)))}`;
    await onOneCore(() =>
      inBrowser(browser, async ({ server, visit, version }) => {
        const rows = [['Stream', 'Our lead']];
        for (const { name, path, boundaries } of settings.streams()) {
          server.on('/stream.266', { body: readFileSync(path) });
          const call = `timeBuilds(['/dist', '${folder}'], '/stream.266', [${boundaries}], 1)`;
          const round = async () => {
            const [ours, theirs] = await visit(
              '',
              `import('/test/bench/decoder-page.mjs').then((page) => page.${call})`,
            );
            return leadOf(ours.seconds, theirs.seconds);
          };
          const [leads] = await interleaved(settings.repeats, [round]);
          rows.push([name, spread(leads, 2)]);
        }
        printTable(`One worker in ${browser} ${version}, against ${commit} on the same core`, rows);
      }),
    );
  }
};
