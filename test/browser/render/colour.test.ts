import { describe, expect, test } from 'vitest';
import { readScreen, screenshot } from '../support/screen.js';
import { browserSuite, ENGINES } from '../support/suite.js';
import { patchError } from '../support/test-card.js';
import { openStage, PRETEND_GPU } from './stage.js';
import type { FrameOptions } from './synthetic.js';

const BT_2020 = { primaries: 9, matrix: 9 };
const FORMATS: Record<string, FrameOptions> = {
  'BT.709, 10 bits': {},
  'BT.709, 8 bits': { bitDepth: 8 },
  'BT.709, 9 bits': { bitDepth: 9 },
  'BT.709, 12 bits': { bitDepth: 12 },
  'BT.709, full range': { fullRange: true },
  'BT.601': { primaries: 6, transfer: 6, matrix: 6 },
  'BT.601, full range, 8 bits': { primaries: 6, transfer: 6, matrix: 6, fullRange: true, bitDepth: 8 },
  'BT.2020': { ...BT_2020, transfer: 14 },
  PQ: { ...BT_2020, transfer: 16 },
  HLG: { ...BT_2020, transfer: 18 },
  'constant luminance': { primaries: 9, transfer: 14, matrix: 10 },
  'ICtCp, PQ': { primaries: 9, transfer: 16, matrix: 14, bitDepth: 12 },
  'ICtCp, HLG': { primaries: 9, transfer: 18, matrix: 14 },
  '4:2:2': { chromaFormat: '4:2:2' },
  '4:4:4': { chromaFormat: '4:4:4' },
  GBR: { chromaFormat: '4:4:4', matrix: 0, fullRange: true },
  '4:3 samples': { width: 240, sampleAspectRatio: [4, 3] },
};

const PATHS = { chromium: ['the CPU', 'the GPU'], firefox: ['the CPU'] };

describe.each(ENGINES)('colour in %s', (browser) => {
  const suite = browserSuite(browser);

  async function open(path: string, before = '') {
    const setUp = `<script>${before};${path === 'the GPU' ? PRETEND_GPU : ''}</script>`;
    const page = await openStage(suite, `${setUp}<video></video>`);
    await page.evaluate('void (window.surface = createSurface(video))');
    const draw = (options: FrameOptions, container = {}, colourAt = 'undefined') =>
      page.evaluate(
        `present(surface, makeFrame(${JSON.stringify(options)}, ${colourAt}), ${JSON.stringify(container)})`,
      );
    return { page, draw };
  }

  describe.each(PATHS[browser])('frames drawn on %s', (path) => {
    test('show their true colours in every format', async () => {
      const { page, draw } = await open(path);
      for (const [number, [name, format]] of Object.entries(FORMATS).entries()) {
        await draw({ ...format, number });
        const reading = await readScreen(page, { x: 0, y: 0, width: 320, height: 180 });
        expect(reading.frame, name).toBe(number);
        // The patches reach the tone curve's knee.
        expect(patchError(reading), name).toBeLessThanOrEqual(/PQ|HLG/.test(name) ? 5 : 3);
      }
    });

    test('are grey without chroma', async () => {
      const { page, draw } = await open(path);
      await draw({ chromaFormat: '4:0:0' });
      const { patches } = await readScreen(page);
      expect(patches).toEqual([74, 154, 52, 128].map((luma) => Array(3).fill(expect.closeTo(luma, -0.5))));
    });

    test("take the container's description over the stream's", async () => {
      const { page, draw } = await open(path);
      const colour = { primaries: 6, transfer: 6, matrix: 6, fullRange: true, chromaLocation: 0 };
      await draw({ ...colour, width: 240, unlabelled: true }, { colour, sampleAspectRatio: [4, 3] });
      const reading = await readScreen(page, { x: 0, y: 0, width: 320, height: 180 });
      expect(patchError(reading)).toBeLessThanOrEqual(3);
    });

    test('keep highlights apart and their hue', async () => {
      const { page, draw } = await open(path);
      // Beyond 255 these are brighter than SDR white, up to 900 cd/m².
      const steps = '(_, x) => [[255, 255, 255], [350, 350, 350], [490, 490, 490], [490, 245, 0]][Math.floor(x * 4)]';
      await draw({ ...FORMATS.PQ }, {}, steps);
      const [white, brighter, brightest, orange] = (await readScreen(page)).patches;
      expect(white[0]).toBeGreaterThan(220);
      expect(brighter[0]).toBeGreaterThan(white[0] + 10);
      expect(brightest[0]).toBeGreaterThan(brighter[0] + 3);
      expect(orange[1] / orange[0]).toBeCloseTo(0.48, 1);
    });

    test('reach white at the peak that the stream gives', async () => {
      const { page, draw } = await open(path);
      // 100, 400, 1000 and 4000 cd/m².
      const steps = '(_, x) => Array(3).fill([186, 343, 509, 918][Math.floor(x * 4)])';
      const whitesWith = async (peakLuminance?: number) => {
        await draw({ ...FORMATS.PQ, peakLuminance }, {}, steps);
        const greys = (await readScreen(page)).patches.map(([red]) => red);
        expect(greys[0]).toBeCloseTo(186, -0.5);
        return greys.filter((grey) => grey >= 254).length;
      };
      expect([await whitesWith(400), await whitesWith(), await whitesWith(4000)]).toEqual([3, 2, 1]);
    });

    test.runIf(browser === 'chromium')('keep colours beyond sRGB on a wide-gamut screen', async () => {
      const { page, draw } = await open(path, `window.matchMedia = () => ({ matches: true })`);
      // 80% of Display P3's red, and then an sRGB picture on the same canvas.
      const read = `[...surface.canvas.getContext('2d').getImageData(160, 90, 1, 1, { colorSpace: 'display-p3' }).data]`;
      const near = (...values: number[]) => values.map((value) => expect.closeTo(value, -0.9));
      await draw({ ...FORMATS['BT.2020'], bitDepth: 12 }, {}, '() => [223.2, -44.2, -28.6]');
      expect(await page.evaluate(read)).toEqual(near(204, 0, 0, 255));
      await draw({}, {}, '() => [255, 0, 0]');
      expect(await page.evaluate(read)).toEqual(near(234, 51, 35, 255));
    });

    test('are turned and mirrored', async () => {
      const { page, draw } = await open(path);
      // Each of these stores the test picture so that only its orientation puts it right.
      for (const [rotation, flip, place] of [
        [90, false, '1 - y, x'],
        [180, false, '1 - x, 1 - y'],
        [270, false, 'y, 1 - x'],
        [0, true, '1 - x, y'],
        [90, true, 'y, x'],
      ] as const) {
        const [width, height] = rotation % 180 ? [180, 320] : [320, 180];
        const number = rotation + Number(flip);
        await draw({ number, width, height, orientation: { rotation, flip } }, {}, `(n, x, y) => cardAt(n, ${place})`);
        const reading = await readScreen(page, { x: 0, y: 0, width: 320, height: 180 });
        expect([reading.frame, patchError(reading) <= 3]).toEqual([number, true]);
      }
    });

    test('have their chroma where it was sited', async () => {
      const { page, draw } = await open(path);
      // So steep that a quarter of a chroma sample is plain to see.
      const ramp =
        '(_, x, y) => [128 + 25 * (16 * x - 8.5), 128, 128 + 25 * (16 * y - 8.5)].map((v) => Math.max(0, Math.min(255, v)))';
      for (let chromaLocation = 0; chromaLocation <= 5; chromaLocation++) {
        await draw({ width: 16, height: 16, chromaLocation }, {}, ramp);
        const { data } = await screenshot(page, { x: 8, y: 8, width: 1, height: 1 });
        for (const value of data.subarray(0, 3))
          expect(Math.abs(value - 128), `type ${chromaLocation}`).toBeLessThan(2);
      }
    });
  });

  test.runIf(browser === 'chromium')('a lost WebGL context costs no frame', async () => {
    const { page, draw } = await open('the GPU');
    await draw({ number: 1 });
    await page.evaluate(`contexts.forEach((gl) => gl.getExtension('WEBGL_lose_context').loseContext())`);
    expect((await readScreen(page)).frame).toBe(1);
    await draw({ number: 2 });
    expect((await readScreen(page)).frame).toBe(2);
    expect(await page.evaluate('[...contexts].map((gl) => gl.isContextLost())')).toEqual([true, false]);
  });
});
