// Generated pages, each with our surface beside its native twin. MATRIX=full tries 300 in Chromium and 60 elsewhere,
// and TAG=vvc-video puts the element in the place of our <video>.
import { mkdirSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { SCRIPT } from '../players/watching.js';
import { screenshot } from '../support/screen.js';
import { bundle } from '../support/server.js';
import { browserSuite } from '../support/suite.js';
import { randomPage } from './random-page.js';

const { MATRIX, FIRST_SEED = '1', SHOTS, TAG = 'video' } = process.env;
const AREA = { x: 0, y: 0, width: 780, height: 500 };

/** Counts the pixels that are not like any mix of the twin's around them. A sharp edge may be half a pixel off. */
function countDifferences({ data, width }: PNG, twin: PNG): number {
  const around = [-width, 0, width].flatMap((row) => [-1, 0, 1].map((column) => 4 * (row + column)));
  const isLike = (i: number) =>
    Math.abs(data[i] - twin.data[i]) <= 24 ||
    (around.some((step) => twin.data[i + step] <= data[i] + 24) &&
      around.some((step) => twin.data[i + step] >= data[i] - 24));
  let count = 0;
  for (let i = 0; i < data.length; i += 4) if (!(isLike(i) && isLike(i + 1) && isLike(i + 2))) count++;
  return count;
}

describe.each([
  ['chromium', MATRIX === 'full' ? 300 : 34, 0.97],
  ['firefox', MATRIX === 'full' ? 60 : 10, 0.9],
  ['webkit', MATRIX === 'full' ? 60 : 10, 0.9],
] as const)('in %s', (browser, count, share) => {
  const suite = browserSuite(browser);

  test(`of ${count} generated pages, ${100 * share}% look as with native video`, { timeout: 900_000 }, async () => {
    suite.server.on('/twin-pages.js', { body: await bundle('test/browser/render/twin-pages.ts') });
    const page = await suite.open(SCRIPT);
    const show = async (html: string, isOurs: boolean) => {
      const call = `import('/twin-pages.js').then(({ showPage }) => showPage(${JSON.stringify(html)}, ${isOurs}))`;
      return { boxes: await page.evaluate<number[]>(call), image: await screenshot(page, AREA) };
    };
    const unlike: string[] = [];
    for (let seed = Number(FIRST_SEED); seed < Number(FIRST_SEED) + count; seed++) {
      const html = randomPage(seed);
      const [twin, ours] = [await show(html, false), await show(randomPage(seed, TAG), true)];
      const hasMoved = ours.boxes.some((length, i) => Math.abs(length - twin.boxes[i]) > 0.6);
      const pixels = countDifferences(ours.image, twin.image);
      if (!hasMoved && pixels < 150) continue;
      unlike.push(`${seed}: ${hasMoved ? 'boxes' : `${pixels} pixels`} ${html}`);
      if (!SHOTS) continue;
      const pair = new PNG({ width: 2 * AREA.width, height: AREA.height });
      [twin, ours].forEach(({ image }, i) => PNG.bitblt(image, pair, 0, 0, AREA.width, AREA.height, i * AREA.width, 0));
      mkdirSync(SHOTS, { recursive: true });
      writeFileSync(`${SHOTS}/${browser}-${seed}.png`, PNG.sync.write(pair));
    }
    console.log([`${browser}: ${count - unlike.length} of ${count} pages are the same`, ...unlike].join('\n'));
    expect(unlike.length).toBeLessThanOrEqual((1 - share) * count + 1e-9);
  });
});
