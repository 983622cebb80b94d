// Runs alone, since it counts the frames that are shown.
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { PATIENCE } from '../players/watching.js';
import { ifFullMatrix, IS_FULL_MATRIX } from '../support/matrix.js';
import type { Sighting } from '../support/recorder.js';
import { examplesSuite, expectText, press, textOf } from './visit.js';

const { visit } = examplesSuite();
const [CLIP_FRAMES, SEGMENT_FRAMES, RASL_FRAMES] = [512, 64, 31];

/** What a side has shown, each frame with its place in the run of loops, and what its figures say at that moment. */
async function readSide(page: Page, side: string) {
  const { sightings, figures } = await page.evaluate((id) => {
    const card = document.getElementById(id)!;
    const entries = [...card.querySelectorAll<HTMLElement>('[data-figure]')].map((dd) => [
      dd.dataset.figure,
      dd.textContent,
    ]);
    return {
      sightings: Reflect.get(card.querySelector('video')!, 'sightings') as Sighting[],
      figures: Object.fromEntries(entries),
    };
  }, side);
  expect(sightings.filter(({ frame }) => frame === null)).toEqual([]);
  let loop = 0;
  const seen = sightings.map(({ frame, width, height }, i) => {
    // A pause can step back by a frame or so.
    loop += Number(i > 0 && frame! < sightings[i - 1].frame! - SEGMENT_FRAMES);
    return { place: loop * CLIP_FRAMES + frame!, loop, width, height };
  });
  return { seen, figures };
}

const readBoth = (page: Page) => Promise.all(['seamless', 'ordinary'].map((side) => readSide(page, side)));

async function playUntil(page: Page, place: number): Promise<void> {
  const reached = async () => Math.min(...(await readBoth(page)).map(({ seen }) => seen.at(-1)?.place ?? 0));
  await expect.poll(reached, { timeout: 4 * PATIENCE.timeout, interval: 250 }).toBeGreaterThanOrEqual(place);
}

async function expectFiguresToMatchScreen(page: Page) {
  const sides = await readBoth(page);
  for (const { seen, figures } of sides) {
    const last = seen.at(-1)!;
    let furthest = -1;
    const onward = seen.filter(({ place }) => place > furthest && (furthest = place) >= 0);
    const switches = onward.filter(
      ({ height, loop }, i) => onward[i - 1]?.loop === loop && onward[i - 1].height !== height,
    );
    const lost = furthest + 1 - new Set(seen.map(({ place }) => place)).size;
    expect(figures).toMatchObject({
      size: `${last.width}×${last.height}`,
      switches: `${switches.length}`,
      lost: `${lost}`,
    });
  }
  const [seamless, ordinary] = sides;
  const heights = new Map(seamless.seen.map(({ place, height }) => [Math.floor(place / SEGMENT_FRAMES), height]));
  const differs = ({ place, height }: (typeof ordinary.seen)[number]) =>
    (heights.get(Math.floor(place / SEGMENT_FRAMES)) ?? height) !== height;
  expect(ordinary.seen.filter(differs)).toEqual([]);
  expect(seamless.figures['lost-at-switches']).toBe('0');
  return sides;
}

test('both ladders make the same switches, and only the ordinary one loses frames to them', async () => {
  const page = await visit('demos/arc.html', { isRecorded: true });
  await playUntil(page, SEGMENT_FRAMES + RASL_FRAMES);
  const [seamless, ordinary] = await expectFiguresToMatchScreen(page);
  const rasl = ({ seen }: typeof ordinary) =>
    seen.filter(({ place }) => place >= SEGMENT_FRAMES && place < SEGMENT_FRAMES + RASL_FRAMES);
  expect([rasl(seamless).length > 0, rasl(ordinary)]).toEqual([true, []]);
  expect(await page.locator('#ordinary .log li').allTextContents()).toContainEqual(
    expect.stringMatching(/360p to 540p, 31 frames lost/),
  );
  for (const figures of await page.locator('.figures').all()) {
    const { y, height } = (await figures.boundingBox())!;
    expect(y + height).toBeLessThan(800);
  }

  // Paused ahead of a switch, nothing of it may be counted yet.
  await playUntil(page, 2 * SEGMENT_FRAMES - 15);
  await press(page, '#play');
  await page.waitForFunction(() => [...document.querySelectorAll('video')].every(({ paused }) => paused));
  await expectFiguresToMatchScreen(page);
});

test.runIf(IS_FULL_MATRIX)(
  'over three loops the figures match the screen, and a chosen size is all that plays',
  { timeout: 400_000 },
  async () => {
    const page = await visit('demos/arc.html', { isRecorded: true });
    await playUntil(page, CLIP_FRAMES - SEGMENT_FRAMES - RASL_FRAMES);
    await press(page, 'text="360p"');
    await playUntil(page, 2 * CLIP_FRAMES);
    await playUntil(page, 3 * CLIP_FRAMES + 10);
    for (const { seen } of await expectFiguresToMatchScreen(page)) {
      const heightsOf = (wanted: number) => [
        ...new Set(seen.filter(({ loop }) => loop === wanted).map(({ height }) => height)),
      ];
      expect([0, 1, 2].map(heightsOf)).toEqual([[360, 540, 720], [360], [360]]);
    }
  },
);

test.runIf(IS_FULL_MATRIX)('the bandwidth moves both ladders', async () => {
  const page = await visit('demos/arc.html');
  await press(page, 'text="360p"');
  await press(page, '#bandwidth', 'End');
  expect(await textOf(page, '[aria-pressed=true]')).toBe('By bandwidth');
  for (const side of ['seamless', 'ordinary']) await expectText(page, `#${side} [data-figure=size]`, /1280/);
  await press(page, '#bandwidth', 'Home');
  for (const side of ['seamless', 'ordinary']) await expectText(page, `#${side} [data-figure=size]`, /640/);
});

test.each([0, ...ifFullMatrix(15, 45)])(
  'a cut in the network is explained, and playback goes on %d s later',
  { timeout: 200_000 },
  async (seconds) => {
    const page = await visit('demos/arc.html', { isRecorded: true, blocked: /-2\.m4s/ });
    for (const side of ['seamless', 'ordinary']) await expectText(page, `#${side} .notice`, /connection is lost/);
    await page.waitForTimeout(1000 * seconds);
    await page.unrouteAll();
    await playUntil(page, SEGMENT_FRAMES + RASL_FRAMES);
    for (const side of ['seamless', 'ordinary']) await expectText(page, `#${side} [role=status]`, /^$/);
    await expectFiguresToMatchScreen(page);
  },
);
