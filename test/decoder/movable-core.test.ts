import { readFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { maxLumaPs } from '../../src/bitstream/profile.js';
import { StoredFrame } from '../../src/decoder/core/frame-store.js';
import { MovableCore } from '../../src/decoder/core/movable-core.js';
import { baseUrl } from './support/decode.js';

const MB = 2 ** 20;
const binary = readFileSync(new URL('vvc-core.wasm', baseUrl));
const file = { binary, module: new WebAssembly.Module(binary) };
const formatAt = (width: number, height: number, level?: number) => ({
  ...{ width, height, chromaFormatIdc: 1, bitDepth: 10, CtbSizeY: 128 },
  MaxLumaPs: maxLumaPs(level),
});
const SMALL = formatAt(640, 360, 35);
const FULL_HD = formatAt(1920, 1080, 67);
const ULTRA_HD = formatAt(3840, 2160, 83);

/** A core on a device that refuses larger shared memories, and the maximum in MB of each that it has had. */
function startCore(limit = Infinity) {
  const reserved: (number | 'unshared')[] = [];
  const { Memory } = WebAssembly;
  vi.spyOn(WebAssembly, 'Memory').mockImplementation(function (limits) {
    const megabytes = Math.round(limits.maximum! / 16);
    if (limits.shared && megabytes > limit) throw new RangeError('Out of memory');
    reserved.push(limits.shared ? megabytes : 'unshared');
    return new Memory(limits);
  });
  const core = new MovableCore(file, 0, () => {});
  const addFrame = (format: typeof SMALL) => {
    core.makeRoom(format);
    return new StoredFrame(core.exports, core.memory, format);
  };
  return { core, reserved, addFrame };
}
afterEach(() => void vi.restoreAllMocks());

test.each([
  ['level 2.1', SMALL, 169],
  ['level 4.1', FULL_HD, 495],
  ['level 4.1, for a small picture too', formatAt(640, 360, 67), 495],
  ['a level without limits', formatAt(1920, 1080, 255), 470],
  ['a level that the picture exceeds', formatAt(1920, 1080, 16), 470],
  ['level 6.2', formatAt(7680, 4320, 102), 4096],
])('the memory is sized for %s', (_, format, megabytes) => {
  const { reserved, core } = startCore();
  core.makeRoom(format);
  expect(reserved).toEqual([megabytes]);
});

test.each([
  [300, 248],
  [220, 200],
  [150, 'unshared'],
])('a device that gives at most %i MB is asked for less', (limit, given) => {
  const { reserved, addFrame } = startCore(limit);
  addFrame(FULL_HD);
  expect(reserved).toEqual([given]);
});

test.each([
  [Infinity, [169, 1597]],
  [200, [169, 'unshared']],
  [0, ['unshared']],
])('frames outlive the move that a larger stream takes, under a limit of %d MB', (limit, memories) => {
  const { reserved, addFrame, core } = startCore(limit);
  const grey = addFrame(SMALL);
  core.exports.generateFrame(grey.address);
  const large = Array.from({ length: 8 }, () => addFrame(ULTRA_HD));
  expect(reserved).toEqual(memories);
  expect(core.buffer.byteLength).toBeGreaterThan(200 * MB);
  expect(Math.min(...large.map(({ address }) => address))).toBeGreaterThan(grey.address);
  const [, ...planes] = grey.contentBetween({ lines: 0, motionLines: 0 }, grey.extent);
  const values = planes.map(
    ({ buffer, byteOffset, length }) => new Set(new Uint16Array(buffer, byteOffset, length / 2)),
  );
  expect(values).toEqual(Array(3).fill(new Set([512])));
});

test('more frames than the level foresees get room too', () => {
  const { reserved, addFrame } = startCore();
  for (let count = 0; count < 100; count++) addFrame(FULL_HD);
  expect(reserved).toHaveLength(2);
});
