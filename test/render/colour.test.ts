import { expect, test } from 'vitest';
import { TABLE_STEPS } from '../../build/core-layout.js';
import { displaySize, videoFrameInit } from '../../src/decoder/video-frame-init.js';
import { describe } from '../../src/render/description.js';
import { conversionFor } from '../../src/render/worker/colour.js';
import { tablesFor } from '../../src/render/worker/light.js';

const UNSPECIFIED = { primaries: 2, transfer: 2, matrix: 2, fullRange: false, chromaLocation: 0 };
const picture = (colour = {}, rest = {}): any => ({
  ...{ width: 1440, height: 1080, bitDepth: 10, chromaFormat: '4:2:0', sampleAspectRatio: [1, 1] },
  colour: { ...UNSPECIFIED, ...colour },
  ...rest,
});

test('plain SDR makes a VideoFrame, as BT.709 unless it says otherwise', () => {
  expect(videoFrameInit(picture())).toMatchObject({ format: 'I420P10', colorSpace: { matrix: 'bt709' } });
  expect(
    videoFrameInit(picture({ primaries: 6, fullRange: true }, { bitDepth: 8, chromaFormat: '4:2:2' })),
  ).toMatchObject({
    format: 'I422',
    colorSpace: { matrix: 'smpte170m', fullRange: true },
  });
});

test.each([
  [{ transfer: 16 }, {}],
  [{ transfer: 18 }, {}],
  [{ primaries: 9, matrix: 1 }, {}],
  [{ matrix: 0 }, {}],
  [{ chromaLocation: 2 }, {}],
  [{}, { chromaFormat: '4:0:0' }],
  [{}, { bitDepth: 9 }],
])('%o %o makes no VideoFrame', (colour, rest) => {
  expect(videoFrameInit(picture(colour, rest))).toBeUndefined();
});

test.each([
  { sampleAspectRatio: [4, 3], size: [1920, 1080] },
  { sampleAspectRatio: [3, 4], size: [1440, 1440] },
  { sampleAspectRatio: [0, 0], size: [1440, 1080] },
  { sampleAspectRatio: [65535, 1], size: [5760, 1080] },
])('samples of $sampleAspectRatio show at $size', ({ sampleAspectRatio, size }) => {
  expect(displaySize(picture({}, { sampleAspectRatio }))).toEqual(size);
});

test('the container wins where it is specified', () => {
  const stream = { primaries: 9, transfer: 16, matrix: 9, fullRange: true, chromaLocation: 2 };
  const merged = (colour) => describe(picture(stream), { colour: { ...UNSPECIFIED, ...colour } }).colour;
  expect(merged({})).toEqual(stream);
  expect(merged({ matrix: 1, transfer: 1 })).toEqual({ ...stream, matrix: 1, transfer: 1, fullRange: false });
});

test('HLG from the alternative transfer SEI survives a container that repeats the VUI', () => {
  const { colour } = describe(picture({ transfer: 18 }), { colour: { ...UNSPECIFIED, transfer: 14 } });
  expect(colour.transfer).toBe(18);
});

test('YCgCo is converted', () => {
  const { toSignals } = conversionFor(picture({ matrix: 8, fullRange: true }, { bitDepth: 8 }), 'srgb');
  const samples = [80, 128 - 40, 128 + 80, 1];
  const rgb = [0, 4, 8].map((row) => Math.round(255 * samples.reduce((sum, s, i) => sum + s * toSignals[row + i], 0)));
  expect(rgb).toEqual([200, 40, 40]);
});

test('reference white is where BT.2408 puts it', () => {
  const at = (curve, signal: number) => tablesFor(curve).lightOfSignal[Math.round(signal * TABLE_STEPS)];
  expect(at('pq', 0.5807)).toBeCloseTo(1, 2);
  expect(1000 * at('hlg', 0.75) ** 1.2).toBeCloseTo(203, 0);
});
