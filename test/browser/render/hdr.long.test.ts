// HDR output on the emulated GPU. What the canvas holds is compared with the formulas of BT.2100, worked forwards.
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { PATIENCE, SCRIPT, until } from '../players/watching.js';
import { EMULATED_WEBGPU } from '../support/browsers.js';
import { readScreen } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import { patchError } from '../support/test-card.js';
import { openStage, PRETEND_GPU } from './stage.js';
import type { FrameOptions } from './synthetic.js';

const suite = browserSuite('chromium', EMULATED_WEBGPU);

const SDR_WHITE = 203;
const PQ = { primaries: 9, matrix: 9, transfer: 16, bitDepth: 12 };
const HLG = { ...PQ, transfer: 18 };

/** Says that the screen is HDR while `isHdrScreen` is set, and keeps a copy of each frame that a canvas is given. */
const HDR_SCREEN = `
  window.isHdrScreen = true;
  window.matchMedia = (query) => ({
    matches: query.includes('dynamic-range') && isHdrScreen,
    addEventListener: (_, listener) => (window.onScreenChange = listener),
  });
  const { configure, getCurrentTexture } = GPUCanvasContext.prototype;
  GPUCanvasContext.prototype.configure = function (configuration) {
    configure.call(this, { ...configuration, usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC });
  };
  GPUCanvasContext.prototype.getCurrentTexture = function () {
    const texture = getCurrentTexture.call(this), { device } = this.getConfiguration();
    queueMicrotask(() => {
      const bytesPerRow = 256 * Math.ceil(texture.width / 32);
      const buffer = device.createBuffer({ size: bytesPerRow * texture.height, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ });
      const encoder = device.createCommandEncoder();
      encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [texture.width, texture.height]);
      device.queue.submit([encoder.finish()]);
      const values = buffer.mapAsync(GPUMapMode.READ).then(() => new Float16Array(buffer.getMappedRange()), () => []);
      window.pixelAt = async (x, y) => [...(await values).subarray(y * bytesPerRow / 2 + 4 * x).subarray(0, 3)];
    });
    return texture;
  };`;

const odd = (curve: (value: number) => number) => (value: number) => Math.sign(value) * curve(Math.abs(value));
const toSrgb = odd((light) => (light < 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055));
const fromSrgb = odd((signal) => (signal < 0.04045 ? signal / 12.92 : ((signal + 0.055) / 1.055) ** 2.4));
const times = (matrix: number[][], vector: number[]) =>
  matrix.map((row) => row.reduce((sum, value, i) => sum + value * vector[i], 0));
// prettier-ignore
const BT_2020_TO_SRGB = [[1.660491, -0.587641, -0.07285], [-0.12455, 1.1329, -0.008349], [-0.018151, -0.100579, 1.11873]];
// prettier-ignore
const BT_2020_TO_P3 = [[1.343578, -0.28218, -0.061399], [-0.065297, 1.075788, -0.01049], [0.002822, -0.019598, 1.016777]];

async function open(setUp = PRETEND_GPU) {
  const page = await openStage(suite, `<script>${HDR_SCREEN};${setUp}</script><video></video>`);
  await page.evaluate(`void (window.surface = createSurface(video, '/dist'))`);
  return page;
}

const draw = (page: Page, options: FrameOptions, colourAt = 'undefined') =>
  page.evaluate(`present(surface, makeFrame(${JSON.stringify(options)}, ${colourAt}))`);

/** Shows four colours, given in cd/m² with BT.2020's primaries, in quarters. Gives the canvas's light in cd/m². */
async function lightOf(page: Page, format: FrameOptions, colours: number[][]): Promise<number[][]> {
  const srgb = colours.map((colour) => times(BT_2020_TO_SRGB, colour).map((light) => 255 * toSrgb(light / SDR_WHITE)));
  await draw(page, format, `(_, x, y) => ${JSON.stringify(srgb)}[2 * Math.floor(2 * y) + Math.floor(2 * x)]`);
  const pixels = await page.evaluate<number[][]>(
    'Promise.all([1, 178].flatMap((y) => [1, 318].map((x) => pixelAt(x, y))))',
  );
  return pixels.map((pixel) => pixel.map((signal) => SDR_WHITE * fromSrgb(signal)));
}

const grey = (light: number) => [light, light, light];
const LOW = [grey(0.1), grey(5), grey(SDR_WHITE), grey(1000)];
/** Nearly the primaries of BT.2020, which lie outside Display P3, and an orange. */
const VIVID = [
  [600, 2, 2],
  [2, 600, 2],
  [2, 2, 400],
  [700, 300, 20],
];

test.each([
  ['PQ', PQ, [LOW, VIVID, [grey(4000), grey(10_000), [4000, 100, 100], grey(100)]]],
  ['PQ with 10 bits', { ...PQ, bitDepth: 10 }, [LOW, VIVID]],
  ['HLG', HLG, [LOW, VIVID]],
  ['ICtCp with PQ', { ...PQ, matrix: 14 }, [LOW, VIVID]],
  ['ICtCp with HLG', { ...HLG, matrix: 14 }, [LOW, VIVID]],
])('%s keeps its range and gamut on an HDR screen', async (_, format, pictures) => {
  const page = await open();
  for (const colours of pictures) {
    const shown = await lightOf(page, format, colours);
    for (const [i, colour] of colours.entries()) {
      const errors = times(BT_2020_TO_P3, colour).map((light, cIdx) => Math.abs(shown[i][cIdx] - light));
      expect(Math.max(...errors) / Math.max(...colour), `${colour} as ${shown[i]}`).toBeLessThan(
        format.bitDepth > 10 ? 0.02 : 0.03,
      );
    }
  }
  const configuration = await page.evaluate(
    `({ ...surface.canvas.getContext('webgpu').getConfiguration(), device: null })`,
  );
  expect(configuration).toMatchObject({
    format: 'rgba16float',
    colorSpace: 'display-p3',
    toneMapping: { mode: 'extended' },
  });
});

test('an HDR canvas shows SDR as it is, and tone-maps once the window is on an SDR screen', async () => {
  const page = await open();
  await draw(page, PQ);
  const [, , white] = await lightOf(page, { primaries: 9, matrix: 9, transfer: 14 }, [0, 50, SDR_WHITE, 100].map(grey));
  expect(white).toEqual(grey(expect.closeTo(SDR_WHITE, -0.5)));
  await page.evaluate('isHdrScreen = false, onScreenChange()');
  const greys = (await lightOf(page, PQ, [50, 400, 1000, 4000].map(grey))).map(([red]) => red);
  expect(greys).toEqual([
    expect.closeTo(50, -0.5),
    expect.toSatisfy((light) => light < 198),
    ...Array(2).fill(expect.closeTo(SDR_WHITE, -0.5)),
  ]);
});

test('an HDR canvas outlasts its device, and takes pixels from the CPU when the shader is gone', async () => {
  const page = await open();
  await lightOf(page, PQ, LOW);
  await page.evaluate(`delete window.pixelAt, surface.canvas.getContext('webgpu').getConfiguration().device.destroy()`);
  await until(page, 'window.pixelAt');
  expect(fromSrgb((await page.evaluate<number[]>('pixelAt(318, 178)'))[0]) * SDR_WHITE).toBeCloseTo(1000, -1.5);
  await page.evaluate(`OffscreenCanvas.prototype.getContext = () => null;
    contexts.forEach((gl) => gl.getExtension('WEBGL_lose_context').loseContext())`);
  const [, dim, , peak] = await lightOf(page, PQ, LOW);
  expect([dim[0], peak[0]]).toEqual([expect.closeTo(5, 0), expect.closeTo(SDR_WHITE, -0.5)]);
});

test.each([
  ['the screen is SDR', `${PRETEND_GPU}; isHdrScreen = false`, false],
  ['there is no GPU', '', false],
  ['WebGPU has no adapter', `${PRETEND_GPU}; navigator.gpu.requestAdapter = async () => null`, true],
  ['WebGPU has no tone mapping', `${PRETEND_GPU}; GPUCanvasContext.prototype.getConfiguration = () => ({})`, true],
])('HDR is tone-mapped on a 2D canvas where %s', async (_, setUp, loads) => {
  const page = await open(setUp);
  await draw(page, PQ);
  expect(await page.evaluate(`!!surface.canvas.getContext('2d')`)).toBe(true);
  expect(patchError(await readScreen(page, { x: 0, y: 0, width: 320, height: 180 }))).toBeLessThanOrEqual(5);
  expect(suite.server.requests.some(({ path }) => path === '/dist/vvc-hdr.js')).toBe(loads);
});

test('a PQ stream reaches the HDR canvas from a real worker', async () => {
  suite.server.on('/dist/vvc-worker.js', { transform: (script) => `${PRETEND_GPU};${script}` });
  const page = await suite.open(`<script>${HDR_SCREEN};${PRETEND_GPU}</script>
    <vvc-video id="video" src="/media/colour/pq.266"></vvc-video>${SCRIPT}`);
  await until(page, 'window.pixelAt');
  // The counter's white cells are at 203 cd/m², which tone mapping would bring down to 0.89.
  expect(await page.evaluate('pixelAt(300, 2)')).toEqual(grey(expect.closeTo(1, 1)));
  await expect.poll(async () => (await readScreen(page, '#video')).frame, PATIENCE).toBe(0);
  expect(await page.evaluate(`!!VvcPlayer.outputOf(video).canvas.getContext('webgpu')`)).toBe(true);
});
