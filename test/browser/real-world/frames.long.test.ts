// `openMedia` and `frame` give the picture that the element shows. MATRIX=full tries every file.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { PNG } from 'pngjs';
import { afterAll, expect, test } from 'vitest';
import { open, realWorldPath } from '../../media/support.js';
import { vvcPlayer } from '../../support/command.js';
import { openElement } from '../element/open-element.js';
import { until } from '../players/watching.js';
import { IS_FULL_MATRIX } from '../support/matrix.js';
import { screenshot } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import { readTestCard } from '../support/test-card.js';

const suite = browserSuite();
const folder = mkdtempSync(join(tmpdir(), 'vvc-frames-'));
afterAll(() => rmSync(folder, { recursive: true }));

const ALL_FILES = ['cuts', 'extras', 'labels', 'picture', 'sound', 'time'].flatMap((kind) =>
  readdirSync(realWorldPath(kind), { withFileTypes: true }).flatMap((it) => (it.isFile() ? `${kind}/${it.name}` : [])),
);
const FILES = IS_FULL_MATRIX ? ALL_FILES : ['time/no-offsets.mp4', 'sound/starts-late.mkv'];

type Image = { data: Uint8Array | Uint8ClampedArray; width: number; height: number };
const numberOn = ({ data, width, height }: Image) => readTestCard(data, width, height).frame;
const meanDifference = (a: Image, b: Image) =>
  Array.from(a.data).reduce((sum, value, i) => sum + Math.abs(value - b.data[i]), 0) / a.data.length;

test.each(FILES)('at seeded times of %s', async (name) => {
  const film = await open(realWorldPath(name));
  const size = { width: film.width, height: film.height };
  const style = `display:block;width:${size.width}px;height:${size.height}px`;
  const page = await openElement(suite, `src="/test/real-world/${name}" style="${style}" muted`);
  await page.setViewportSize({ width: 800, height: 800 });
  await until(page, 'video.readyState >= 2');
  const parts = fc.sample(fc.noBias(fc.integer({ min: 1, max: 990 })), { seed: FILES.indexOf(name), numRuns: 2 });
  for (const time of parts.map((part) => (Math.floor(0.03 * part * film.duration) + 0.5) / 30)) {
    const frame = await film.frameAt(time);
    const image = await frame.toRgba(size).finally(frame.close);
    await page.evaluate(`void (video.currentTime = ${time})`);
    await until(page, '!video.seeking');
    const shown = await screenshot(page, '#video');
    const inPage = await page.evaluate<number[]>(`import('/dist/media.js').then(async ({ openMedia }) => {
      const film = await openMedia(video.src);
      const frame = await film.frameAt(${time});
      film.close();
      return frame.timestamp;
    })`);
    const output = join(folder, 'frame.png');
    await vvcPlayer(['frame', realWorldPath(name), '--at', `${time}`, '-o', output]);
    expect(numberOn(image), `at ${time}`).toBe(numberOn(shown));
    expect(meanDifference(image, shown), `at ${time}`).toBeLessThan(1.5);
    expect(meanDifference(image, PNG.sync.read(readFileSync(output)))).toBe(0);
    expect(inPage).toBe(frame.timestamp);
  }
});
