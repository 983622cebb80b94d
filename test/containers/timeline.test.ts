import { expect, test } from 'vitest';
import { openMediaFile } from '../../src/containers/media-file.js';
import { Mp4Demuxer } from '../../src/containers/mp4/demuxer.js';
import { blobSource } from '../../src/containers/sources/blob.js';
import { Timeline } from '../../src/containers/timeline/timeline.js';
import type { Demuxed, VideoSample } from '../../src/containers/types.js';
import { AccessUnitClassifier } from '../../src/sequence/access-unit-kind.js';
import { byKind, collect, demux, framesOf, join, media, openFile as open, realWorld } from './support/demux.js';
import { WRITERS } from './support/rewrap.js';

// In these streams the POC is the frame number, at IDR pictures too, and frame 0 is shown 5 frames after time 0.
const START = 5 / 30;
const muxed = media('muxed/360p.m4s');

function pocsOf(samples: VideoSample[]) {
  const classifier = new AccessUnitClassifier();
  return samples.map((sample) => classifier.classify(sample.nalUnits)!.poc);
}

test.each([
  ...[0, 1, 2, 3].map((n) => [`TS segment ${n}`, media(`closed-ts/360p-${n}.ts`), 64] as const),
  ['a muxed file', muxed, 256],
  ['its last segment alone', join(muxed.subarray(0, 1652), muxed.subarray(84_880)), 64],
])('each picture of %s is shown at its frame number', (_, bytes, count) => {
  const { video } = demux(bytes, { chunkSizes: [700] });
  expect(video).toHaveLength(count);
  expect(framesOf(video, START)).toEqual(pocsOf(video));
});

test('the mended times serve for the duration and for seeking', async () => {
  const file = await openMediaFile(blobSource(new Blob([muxed])));
  expect(file.duration).toBeCloseTo(256 / 30, 3);
  expect(framesOf((await collect(file.read(200 / 30))).video).slice(0, 2)).toEqual([192, 224]);
});

test.each([1, 2, 0.5])('times that are right stay as they are, at %d times the speed', (speed) => {
  const samples = demux(muxed).video.map(({ nalUnits, presentationTime, decodeTime, duration }) => ({
    nalUnits,
    presentationTime: presentationTime / speed,
    decodeTime: decodeTime / speed,
    duration: duration / speed,
  }));
  const items: Demuxed[] = [];
  const timeline = new Timeline((item) => items.push(item), { isSegmented: true });
  for (const sample of samples) timeline.push({ kind: 'video', sample });
  timeline.flush();
  expect(byKind(items).video).toEqual(samples);
});

test.each([
  ['time/no-offsets.mp4', 256, ['mended-times']],
  ['time/clock-restart.ts', 192, ['mended-times', 'clock-jump']],
  ['time/private-stream-type.m2ts', 256, []],
])('%s shows %i frames, each at its number', async (path, count, codes) => {
  const file = await open(realWorld(path));
  const { video, warnings } = await collect(file.read());
  expect(file.duration).toBeCloseTo(count / 30, 3);
  pocsOf(video).forEach((poc, i) => expect(video[i].presentationTime).toBeCloseTo(poc / 30, 3));
  expect([video.length, warnings]).toEqual([count, codes]);
});

test('times that are late after an IDR picture are mended without decode times too', async () => {
  const raw: Demuxed[] = [];
  new Mp4Demuxer((item) => raw.push(item)).push(muxed);
  const { video } = await collect((await open(WRITERS.matroska(byKind(raw).video))).read());
  expect(framesOf(video)).toEqual(pocsOf(video));
});
