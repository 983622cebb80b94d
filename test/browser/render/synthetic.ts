// Runs in the page: the test picture as decoded frames in any format, and as a native stream to compare with.
import { instantiate } from '../../../src/decoder/core/exports.js';
import { createMemory } from '../../../src/decoder/core/memory.js';
import { Easel } from '../../../src/render/easel.js';
import { Surface } from '../../../src/render/surface.js';
import { createDrawer } from '../../../src/render/worker/drawer.js';
import { PATCH_COLOURS } from '../support/test-card.js';
import { encode } from './encode.js';

/** Joins a surface to an easel in the page. The surface paints its own canvas, so that a picture is there at once. */
export function createSurface(video: HTMLVideoElement, baseUrl?: string) {
  const [canvas, easel, lifetime] = [document.createElement('canvas'), new Easel(), new AbortController()];
  const send = (message) => queueMicrotask(() => easel.receive(message));
  const surface = new Surface(video, { canvas, send, isWatched: () => true, baseUrl, signal: lifetime.signal });
  easel.messages$.subscribe((message) => surface.receive(message));
  surface.keepCurrent();
  let isVisible = true;
  for (const type of ['play', 'pause']) video.addEventListener(type, () => surface.follow(isVisible));
  return {
    canvas,
    easel,
    setVisible: (visible: boolean) => surface.follow((isVisible = visible)),
    destroy: () => (lifetime.abort(), easel.destroy()),
  };
}

// These frames are drawn in the page, by the code that draws real ones in a worker.
const memory = createMemory();
const core = instantiate(await WebAssembly.compileStreaming(fetch('/dist/vvc-core.wasm')), memory);
const drawer = createDrawer(core, memory);

const DEFAULTS = {
  number: 5,
  width: 320,
  height: 180,
  bitDepth: 10,
  chromaFormat: '4:2:0',
  sampleAspectRatio: [1, 1],
  primaries: 1,
  transfer: 1,
  matrix: 1,
  fullRange: false,
  chromaLocation: 0,
  peakLuminance: undefined as number | undefined,
  orientation: undefined as { rotation: number; flip: boolean } | undefined,
  /** Say nothing of colour, as a stream without VUI does. */
  unlabelled: false,
};
export type FrameOptions = Partial<typeof DEFAULTS>;

/** The sRGB colour at a place given in fractions of the picture. The middle is a ramp in both directions. */
export function cardAt(number: number, x: number, y: number): number[] {
  const cells = number | ((~number & 15) << 12);
  if (y < 1 / 18) return Array(3).fill((cells >> Math.floor(x * 16)) & 1 ? 255 : 0);
  if (y >= 17 / 18) return PATCH_COLOURS[Math.floor(x * 4)];
  return [60 + 140 * x, 60 + 140 * y, 180 - 120 * x];
}

/** A frame of the test picture, or of what `colourAt` gives. Its `closed` counts the calls to `close`. */
export function makeFrame(given: FrameOptions = {}, colourAt = cardAt) {
  const options = { ...DEFAULTS, ...given };
  const { width, height, bitDepth, chromaFormat, chromaLocation, sampleAspectRatio } = options;
  const planes = (chromaFormat === '4:0:0' ? [0] : [0, 1, 2]).map((index) => {
    const stepX = index && chromaFormat !== '4:4:4' ? 2 : 1;
    const stepY = index && chromaFormat === '4:2:0' ? 2 : 1;
    const siteX = stepX === 2 ? (chromaLocation % 2) / 2 : 0;
    const siteY = stepY === 2 ? [0.5, 0, 1][chromaLocation >> 1] : 0;
    const plane = { width: width / stepX, height: height / stepY, stride: width / stepX + 7 };
    const length = plane.stride * plane.height;
    const address = core.tryAllocate(2 * length + 16);
    const data = new Uint16Array(memory.buffer, address, length);
    for (let y = 0; y < plane.height; y++) {
      for (let x = 0; x < plane.width; x++) {
        const srgb = colourAt(options.number, (x * stepX + siteX + 0.5) / width, (y * stepY + siteY + 0.5) / height);
        data[y * plane.stride + x] = Math.round(encode(srgb, options)[index]);
      }
    }
    return { ...plane, data };
  });

  const { primaries, transfer, matrix, fullRange } = options.unlabelled
    ? { primaries: 2, transfer: 2, matrix: 2, fullRange: false }
    : options;
  const colour = { primaries, transfer, matrix, fullRange, chromaLocation };
  const { orientation, peakLuminance } = options;
  return {
    ...{ width, height, bitDepth, chromaFormat, sampleAspectRatio, colour, orientation, peakLuminance },
    async draw(request) {
      const image = drawer(planes, request);
      return { image: image instanceof Uint8Array ? image.slice() : image, close() {} };
    },
    closed: 0,
    close() {
      this.closed++;
    },
  };
}

/** Prepares a frame and shows it. */
export async function present({ easel }: { easel: Easel<unknown> }, frame, container?): Promise<void> {
  const picture = await easel.prepare(frame, container);
  if (picture) easel.show(picture);
}

/** Has the element itself play a picture: the test one at 320x180, or a small magenta placeholder. Gives its end. */
export async function playNatively(video: HTMLVideoElement, picture: 'card' | 'placeholder'): Promise<() => void> {
  const image = picture === 'card' ? new ImageData(320, 180) : new ImageData(64, 64);
  const { width, height } = image;
  for (let i = 0; i < width * height; i++) {
    const place = [((i % width) + 0.5) / width, (Math.floor(i / width) + 0.5) / height] as const;
    image.data.set([...(picture === 'card' ? cardAt(DEFAULTS.number, ...place) : [255, 0, 255]), 255], 4 * i);
  }
  const context = Object.assign(document.createElement('canvas'), { width, height }).getContext('2d')!;
  video.muted = true;
  video.srcObject = context.canvas.captureStream();
  const paint = () => context.putImageData(image, 0, 0);
  const timer = setInterval(paint, 100);
  paint();
  await video.play();
  return () => clearInterval(timer);
}
