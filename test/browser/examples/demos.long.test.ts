import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { NalType } from '../../../src/bitstream/nal-unit.js';
import { vvcPlayer } from '../../support/command.js';
import { PATIENCE, until } from '../players/watching.js';
import { screenshot } from '../support/screen.js';
import { ROOT } from '../support/server.js';
import { examplesSuite, expectText, frameOn, press, textOf } from './visit.js';

const { urlOf, visit } = examplesSuite();
const RESERVED_NAL_TYPE = 26;
const media = (name: string) => `${ROOT}examples/media/${name}`;

/** How many pixels of an element have about this colour. */
async function pixelsOf(page: Page, selector: string, colour: number[]): Promise<number> {
  const { data } = await screenshot(page, selector);
  let count = 0;
  for (let at = 0; at < data.length; at += 4)
    count += Number(colour.every((value, c) => Math.abs(data[at + c] - value) < 12));
  return count;
}
const WITHHELD = [255, 123, 123];

test('the layers page chooses layers and sub-layers, and marks only a recovery as withheld', async () => {
  const page = await visit('demos/layers.html', { isRecorded: true });
  // From picture 20, 12 pictures go by before the GDR, whose recovery takes 9.
  await expectText(page, '[data-figure=first]', /POC 41/);
  expect([await textOf(page, '[data-figure=passed]'), await textOf(page, '[data-figure=withheld]')]).toEqual([
    '12',
    '9',
  ]);
  expect(await frameOn(page, '#tune-in .screen')).toBeGreaterThanOrEqual(41);

  await press(page, 'text=Base layer');
  await press(page, '#sub-layers button:text-is("2")');
  await expectText(page, '#layers [data-figure=size]', /320×180/);
  await expectText(page, '[data-figure=sub-layers]', /0 to 2/);
  await page.evaluate(`void (window.seen = document.querySelector('#sub-layers video').sightings, seen.length = 0)`);
  await expectText(page, '[data-figure=rate]', /^3\.8 fps/);
  await until(page, 'seen.length > 4');
  // Sub-layers 0 to 2 hold every eighth picture.
  expect(await page.evaluate('seen.filter(({ frame }) => frame % 8 !== 7)')).toEqual([]);

  await press(page, 'text=Both layers');
  await expectText(page, '#layers [data-figure=size]', /640×360/);
  // A seek decodes earlier pictures only for reference.
  await page.evaluate(
    `document.querySelectorAll('video').forEach((video) => (video.pause(), (video.currentTime = 1.9)))`,
  );
  await until(page, `[...document.querySelectorAll('video')].every(({ seeking }) => !seeking)`);
  for (const card of ['#layers', '#sub-layers']) expect(await pixelsOf(page, `${card} .timeline`, WITHHELD)).toBe(0);

  await page.selectOption('[name=speed]', '30');
  await press(page, 'text="Tune in"');
  await expect.poll(() => pixelsOf(page, '#tune-in .timeline', WITHHELD), PATIENCE).toBeGreaterThan(0);
});

test("a camera's state and delay are true to its picture, through a stall and a cut", async () => {
  const page = await visit('demos/cameras.html');
  for (const card of [1, 2, 3, 4].map((place) => `.wall .card:nth-child(${place})`)) {
    await expectText(page, `${card} [data-figure=delay]`, /^\d+ ms$/);
    await expect.poll(() => frameOn(page, `${card} vvc-video`), PATIENCE).toBeGreaterThan(0);
  }
  await page.evaluate(`{
    const card = document.querySelector('.wall .card');
    const figure = (name) => card.querySelector('[data-figure=' + name + ']');
    const output = VvcPlayer.outputOf(card.querySelector('vvc-video'));
    let drawnAt = performance.now();
    Object.assign(window, { delays: [], states: [] });
    output.frames$.subscribe(() => (drawnAt = performance.now()));
    output.stats$.subscribe(() => delays.push({ said: parseInt(figure('delay').textContent), age: performance.now() - drawnAt }));
    new MutationObserver(() => states.push(figure('state').textContent)).observe(figure('state'), { childList: true });
  }`);
  await press(page, '.card:first-child [name=stall]');
  await until(page, 'delays.some(({ age }) => age > 1000) && delays.at(-1).age < 200');
  await press(page, '.card:first-child [name=cut]');
  await until(page, `states.includes('Reconnecting') && states.at(-1) === 'Live'`);
  const states = await page.evaluate<string[]>('states');
  expect(states[states.indexOf('Reconnecting') + 1]).toBe('Live');
  // A picture arrived before it was drawn, so its delay is at least its time on screen. The clock may lead it by 0.2 s.
  expect(await page.evaluate('delays.filter(({ said, age }) => !(said > age - 250))')).toEqual([]);
});

describe('the inspector', () => {
  /** The frame number of the picture, which is letterboxed in its canvas. The overlay must be off. */
  async function stillOn(page: Page, aspect = 16 / 9) {
    const box = (await page.locator('#still').boundingBox())!;
    const width = Math.min(box.width, box.height * aspect);
    const [x, y] = [box.x + (box.width - width) / 2, box.y + (box.height - width / aspect) / 2];
    return frameOn(page, { x, y, width, height: (width * 9) / 16 });
  }

  async function hideOverlay(page: Page) {
    await page.selectOption('#colouring', 'No colours');
    for (const box of ['#partition', '#vectors']) await press(page, box, 'Space');
  }

  const openBytes = (page: Page, name: string, buffer: Buffer) =>
    page.setInputFiles('[type=file]', { name, mimeType: 'application/octet-stream', buffer });

  test("shows the chosen picture with the command's blocks, by keyboard and pointer", async () => {
    const page = await visit('demos/inspector.html');
    await page.selectOption('#sample', 'raw/rpr.266');
    await expectText(page, '#status', /rpr.266: 96 pictures, no faults found$/);
    expect(await textOf(page, '#stream')).toMatch(/Frame rate.*\d fps.*Colour primariesBT\.709 \(1\)/s);
    await hideOverlay(page);
    await page.fill('[type=range]', '23');
    await press(page, '#next');
    await expect.poll(() => stillOn(page, 320 / 184), PATIENCE).toBe(24);
    await expectText(page, '#picture', /order count24.*320×180.*Outputyes.*scaled 2×2/s);

    const { blocks } = JSON.parse((await vvcPlayer(['probe', media('raw/rpr.266'), '--blocks', '24'])).stdout);
    const factsAt = (left: number, top: number) => {
      const block = blocks.find((b: any) => left >= b.x && left < b.x + b.width && top >= b.y && top < b.y + b.height);
      return {
        block,
        text: new RegExp(
          `${block.width}×${block.height} at \\(${block.x}, ${block.y}\\).*QP ${block.qp}, ${block.bits.toFixed(1)} bits`,
        ),
      };
    };
    const middle = factsAt(160, 92);
    await expectText(page, '#block', middle.text);
    await press(page, '#still', 'ArrowRight');
    await expectText(page, '#block', factsAt(middle.block.x + middle.block.width, 92).text);
    const box = (await page.locator('#still').boundingBox())!;
    await page.mouse.move(box.x + box.width / 2 + 5, box.y + box.height - 3);
    await expectText(page, '#block', factsAt(162, 183).text);

    const PICKED = [255, 225, 77];
    const resampled = blocks.filter(({ tools }: any) => tools.includes('resampled-reference')).length;
    await page.selectOption('#tool', 'resampled-reference');
    await expectText(page, '#overlay-legend', new RegExp(`${resampled} of ${blocks.length} blocks`));
    expect(await pixelsOf(page, '#still', PICKED)).toBeGreaterThan(0);
    await page.selectOption('#tool', 'dmvr');
    expect(await pixelsOf(page, '#still', PICKED)).toBe(0);
    await press(page, '#still', '+');
    await expectText(page, '#zoom', /2×/);

    await press(page, '#play');
    await expectText(page, '#picture', /order count[3-9]\d/);
    await page.selectOption('#sample', 'tools/scaling-lists.266');
    await expectText(page, '.matrix caption', /8×8 intra Y/);
    await press(page, '.gallery :checked', 'ArrowRight');
    await expectText(page, '.matrix caption', /8×8 intra Cb/);
    const { scalingLists } = JSON.parse(
      (await vvcPlayer(['probe', media('tools/scaling-lists.266'), '--json'])).stdout,
    );
    expect((await page.locator('.matrix td').allTextContents()).map(Number)).toEqual(scalingLists[0][9].values);
  });

  test('tells of files that are cut, damaged, not VVC or not coming', async () => {
    const page = await visit('demos/inspector.html');
    await hideOverlay(page);
    const stream = readFileSync(media('raw/rpr.266'));
    const startsOf = (type: number) => {
      const start = Buffer.of(0, 0, 1, 0, (type << 3) | 1);
      return [...stream.keys()].filter((at) => start.equals(stream.subarray(at, at + start.length)));
    };
    // Each picture's slice ends where its hash starts.
    const hashes = startsOf(NalType.SUFFIX_SEI);
    const sliceEnd = (picture: number) => hashes[picture];

    await openBytes(page, 'one.266', stream.subarray(0, sliceEnd(0)));
    await expectText(page, '#status', /^one.266: 1 picture, no faults found$/);
    await openBytes(page, 'cut.266', stream.subarray(0, sliceEnd(8) - 20));
    await expectText(page, '#status', /^cut.266: 9 pictures\. The file is damaged or cut short: .*picture 8/);
    await openBytes(page, 'cut.mp4', readFileSync(media('files/gpac.mp4')).subarray(0, 30_000));
    await expectText(page, '#status', /^cut.mp4: .*damaged or cut short/);

    await openBytes(
      page,
      'damaged.266',
      Buffer.concat([stream.subarray(0, sliceEnd(8) - 20), stream.subarray(sliceEnd(8), sliceEnd(12))]),
    );
    await expectText(page, '#status', /^damaged.266: 13 pictures\. The file is damaged/);
    await page.fill('[type=range]', '7');
    await expect.poll(() => stillOn(page), PATIENCE).toBe(7);
    expect(await textOf(page, '#picture')).toContain('Outputyes');
    for (const picture of [8, 9]) {
      await press(page, '#next');
      await expectText(page, '#picture', new RegExp(`order count${picture}.*Outputno: damaged`));
      await expectText(
        page,
        '.notice',
        picture === 8 ? /cannot be shown\. Slice data/ : /depends on a damaged picture/,
      );
      expect(await stillOn(page)).toBe(-1);
    }

    const withoutPps = Buffer.from(stream.subarray(0, sliceEnd(25)));
    withoutPps[startsOf(NalType.PPS)[1] + 4] = (RESERVED_NAL_TYPE << 3) | 1;
    await openBytes(page, 'no-pps.266', withoutPps);
    await expectText(page, '#status', /^no-pps.266: 26 pictures\. The file is damaged/);
    await page.fill('[type=range]', '25');
    await expectText(page, '#picture', /Sizeunknown/);

    await openBytes(page, 'whole.mkv', readFileSync(media('files/ffmpeg.mkv')));
    await expectText(page, '#stream', /Frame rate30 fps/);

    await openBytes(page, '<b>.266', Buffer.from('<html><body>'));
    await expectText(page, '#status', /^<b>.266: .*HTML/);

    await page.setViewportSize({ width: 390, height: 844 });
    await page.route(/hangs/, () => {});
    await page.fill('[type=url]', urlOf(`hangs${'x'.repeat(200)}.266`));
    await press(page, '[type=url]');
    await expectText(page, '#status', /hangsx+\.266: opening…$/);
    expect([await textOf(page, '#picture'), await textOf(page, '#stream'), await textOf(page, '#block')]).toEqual([
      '',
      '',
      '',
    ]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390);
  });
});
