// What decryption adds to playback: the same ladder, clear and encrypted, by the processor time of the whole browser.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { withClearKey } from '../browser/players/clear-key.js';
import { NEWEST } from '../browser/players/players.js';
import { COMMAND } from '../support/command.js';
import { succeed } from './commands.js';
import { inBrowser, PLAYER_SCRIPT } from './in-browser.js';
import { interleaved, printTable, ratios, spread } from './report.js';
import { SCRATCH, type Settings } from './settings.js';
import { arcRendition } from './twins/media.js';
import { costOf } from './twins/meters.js';

const KEY = ['01'.repeat(16), 'a1'.repeat(16)] as const;
const SCHEMES = ['clear', 'cenc', 'cbcs'];

/** Under Shaka the player worker decrypts the picture and the browser the sound. Under hls.js the adapter does both. */
const WAYS = [
  ['Shaka', 'master.mpd'],
  ['hls.js', 'master.m3u8'],
] as const;

async function packageEach(): Promise<void> {
  const inputs = ['720p', 'audio'].map((id) => [id, join(SCRATCH, `${id}.mp4`)]);
  for (const [id, path] of inputs) await writeFile(path, await arcRendition(id));
  for (const scheme of SCHEMES) {
    const flags = scheme === 'clear' ? [] : ['--encrypt', scheme, '--key', KEY.join(':')];
    const paths = inputs.map(([, path]) => path);
    await succeed(process.execPath, [
      COMMAND,
      'package',
      ...paths,
      '-o',
      join(SCRATCH, scheme),
      '--segment',
      '2',
      ...flags,
    ]);
  }
}

export async function decryption({ repeats }: Settings): Promise<void> {
  await packageEach();
  await inBrowser('chromium', async ({ server, open, version }) => {
    server.on(/^\/(clear|cenc|cbcs)\//, { body: ({ pathname }) => readFile(join(SCRATCH, pathname)) });
    const rows = [];
    for (const [name, manifest] of WAYS) {
      const playThrough = (scheme: string) => () => {
        const { head, start } =
          name === 'Shaka' && scheme !== 'clear' ? withClearKey(name, NEWEST[name], [KEY]) : NEWEST[name];
        const script = `(async () => {
          const [video, url, options] = [document.querySelector('video'), '/${scheme}/${manifest}', undefined];
          ${start}
          await new Promise((resolve, reject) => Object.assign(video, { onended: resolve, onerror: reject }));
        })()`;
        return open(
          `${head}${PLAYER_SCRIPT}<video muted autoplay width="800"></video>`,
          {},
          async (page) => (await costOf(page, () => page.evaluate(script))).browser,
        );
      };
      const [clear, ...encrypted] = await interleaved(repeats, SCHEMES.map(playThrough));
      const added = encrypted.map((seconds) =>
        spread(
          ratios(seconds, clear).map((ratio) => 100 * (ratio - 1)),
          1,
        ),
      );
      rows.push([name, spread(clear, 2), ...added]);
    }
    printTable(`Playing 720p30 with sound to its end in chromium ${version}`, [
      ['Player', 'Processor seconds, clear', 'Added by cenc, %', 'Added by cbcs, %'],
      ...rows,
    ]);
  });
}
