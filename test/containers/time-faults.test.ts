// Our own streams, rewrapped with faulty times at random, must always come out in the right order and at the right length.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Mp4Demuxer } from '../../src/containers/mp4/demuxer.js';
import { Timeline } from '../../src/containers/timeline/timeline.js';
import type { Demuxed, VideoSample } from '../../src/containers/types.js';
import { byKind, collect, demux, framesOf, join, media, openFile as open, slicesOf, startOf } from './support/demux.js';
import { looseTransportStream, segments, WRITERS } from './support/rewrap.js';

const RUNS = { seed: Number(process.env.SEED ?? 266), numRuns: Number(process.env.RUNS ?? 40) };
const START = 200;
const DELAY = 5;

/** A sample with the number of its frame, as the good container of its stream has it. */
type Numbered = VideoSample & { frame: number };

function numbered(...paths: string[]): Numbered[] {
  const { video } = demux(join(...paths.map(media)));
  const frames = framesOf(video, startOf(video));
  return video.map((sample, i) => ({ ...sample, frame: frames[i] }));
}

const STREAMS = {
  'open GOP': numbered('files/ffmpeg.mp4'),
  'closed GOP': numbered('muxed/360p.m4s'),
  'low delay': numbered('gdr/video-init.mp4', ...[0, 1, 2, 3, 4, 5].map((n) => `gdr/video-${n}.m4s`)),
};

/** Gives good times, where `timeOf` says when a frame is shown. */
const timedBy = (samples: Numbered[], timeOf: (frame: number) => number): Numbered[] =>
  samples.map((sample, i) => ({
    ...sample,
    presentationTime: START + timeOf(sample.frame),
    decodeTime: START + timeOf(i - DELAY),
    duration: timeOf(i + 1 - DELAY) - timeOf(i - DELAY),
  }));

const isRandomAccess = ({ nalUnits }: VideoSample) => nalUnits.some((nal) => nal[1] >> 3 >= 7 && nal[1] >> 3 <= 10);
const shifted = (sample: Numbered, by: number) => ({
  ...sample,
  presentationTime: sample.presentationTime + by,
  decodeTime: sample.decodeTime + by,
});

type Fault = (samples: Numbered[]) => Numbered[];
const named = (name: string, fault: Fault) => Object.assign(fault, { [fc.toStringMethod]: () => name });
/** Changes the times of some samples, other than the first, from those of the one before. */
const atRandom = (name: string, change: (sample: Numbered, before: Numbered) => Partial<Numbered>) =>
  fc
    .uniqueArray(fc.integer({ min: 1, max: 191 }), { maxLength: 24 })
    .map((indices) =>
      named(`${name} at ${indices}`, (samples) =>
        samples.map((sample, i) => (indices.includes(i) ? { ...sample, ...change(sample, samples[i - 1]) } : sample)),
      ),
    );

const inDecodingOrder = named('in decoding order', (samples) =>
  samples.map((sample) => ({ ...sample, presentationTime: sample.decodeTime })),
);
const movedAtRandomAccess = named('moved to the start of each segment', (samples) =>
  samples.map((sample, i) => {
    const presentationTime = Math.min(...samples.slice(i).map((later) => later.presentationTime));
    return i && isRandomAccess(sample) ? { ...sample, presentationTime } : sample;
  }),
);
const repeated = atRandom('repeated', (_, { presentationTime }) => ({ presentationTime }));
const stray = atRandom('stray', ({ presentationTime, frame }) => ({ presentationTime: presentationTime + 50 + frame }));
const missing = atRandom('missing', () => ({ presentationTime: NaN, decodeTime: NaN }));
const late = fc.integer({ min: 1, max: 150 }).map((from) =>
  named(`each with the times of the one before, from ${from}`, (samples) =>
    samples.map((sample, i) => {
      const { presentationTime = NaN, decodeTime = NaN } = i === from ? {} : (samples[i - 1] ?? {});
      return i < from ? sample : { ...sample, presentationTime, decodeTime };
    }),
  ),
);
const jumps = fc
  .uniqueArray(
    fc.tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 0, max: 15 }), fc.constantFrom(-90, -3, 15, 4000)),
    {
      selector: ([place]) => place,
      maxLength: 2,
    },
  )
  .map((list) =>
    named(`jumps ${JSON.stringify(list)}`, (samples) =>
      samples.map((sample, i) =>
        shifted(
          sample,
          list.reduce((sum, [place, more, by]) => sum + (i >= 48 * place + 16 - more ? by : 0), 0),
        ),
      ),
    ),
  );

const none = fc.constant(named('none', (samples) => samples));
const anyContainer = fc.oneof(fc.constant(inDecodingOrder), fc.constant(movedAtRandomAccess), repeated);
const stream = fc.constantFrom(...(Object.keys(STREAMS) as (keyof typeof STREAMS)[]));
const container = fc.constantFrom(...(Object.keys(WRITERS) as (keyof typeof WRITERS)[]));
const rate = fc.constantFrom(24_000 / 1001, 30, 50);

const orderOf = (times: number[]) => [...times.keys()].sort((a, b) => times[a] - times[b]);

/** Checks the order, the duration, each picture's time, and a seek. */
async function expectRight(bytes: Uint8Array, good: Numbered[], timeOf: (frame: number) => number, slack: number) {
  const file = await open(bytes);
  const { video } = await collect(file.read());
  expect(slicesOf(video)).toEqual(slicesOf(good));
  expect(orderOf(video.map((sample) => sample.presentationTime))).toEqual(orderOf(good.map(({ frame }) => frame)));
  const errors = video.map((sample, i) => Math.abs(sample.presentationTime - timeOf(good[i].frame)));
  expect(Math.max(...errors)).toBeLessThan(slack);
  expect(Math.abs(file.duration - timeOf(good.length))).toBeLessThan(slack);

  const target = good.findIndex(({ frame }) => frame === 170);
  const sought = (await collect(file.read(timeOf(170.5)))).video;
  expect(isRandomAccess(sought[0])).toBe(true);
  expect(sought.at(target - good.length)!.presentationTime).toBeCloseTo(video[target].presentationTime, 2);
}

test('times that are repeated, moved, stray or in decoding order, in any container', async () => {
  const property = fc.asyncProperty(
    stream,
    container,
    rate,
    fc.oneof(anyContainer, stray),
    (name, format, rate, fault) => {
      const good = timedBy(STREAMS[name], (frame) => frame / rate);
      return expectRight(WRITERS[format](fault(good)), good, (frame) => frame / rate, 0.3 / rate);
    },
  );
  await fc.assert(property, RUNS);
});

test('a transport stream with those faults, missing or late stamps, and jumps of its clock, all at once', async () => {
  // Where stamps are late on one side of a jump, nothing tells its length to the frame.
  const faults = fc.tuple(fc.oneof(anyContainer, none), fc.oneof(missing, late, none), jumps);
  const property = fc.asyncProperty(stream, rate, faults, (name, rate, [first, second, jump]) => {
    const good = timedBy(STREAMS[name], (frame) => frame / rate);
    return expectRight(WRITERS['mpeg-ts'](jump(second(first(good)))), good, (frame) => frame / rate, 2.1 / rate);
  });
  await fc.assert(property, RUNS);
});

test('PES packets that do not follow access units', async () => {
  const fault = fc.oneof(none, fc.constant(inDecodingOrder));
  const property = fc.asyncProperty(
    stream,
    rate,
    fault,
    fc.integer({ min: 100, max: 12_000 }),
    (name, rate, fault, size) => {
      const good = timedBy(STREAMS[name], (frame) => frame / rate);
      return expectRight(looseTransportStream(fault(good), size), good, (frame) => frame / rate, 0.3 / rate);
    },
  );
  await fc.assert(property, RUNS);
});

test('a variable frame rate passes untouched and without a warning, and is recovered from decoding order', async () => {
  const lengths = fc.array(fc.constantFrom(0.02, 0.02, 0.04, 0.05, 0.1, 0.7), { minLength: 7, maxLength: 40 });
  const property = fc.asyncProperty(stream, container, lengths, async (name, format, lengths) => {
    const times = Array.from({ length: 300 }, (_, i) => i).map(
      (
        (sum) => (i: number) =>
          (sum += lengths[i % lengths.length])
      )(0),
    );
    const timeOf = (frame: number) => times[frame + DELAY] - times[DELAY];
    const good = timedBy(STREAMS[name], timeOf);
    const { video, warnings } = await collect((await open(WRITERS[format](good))).read());
    expect(warnings).toEqual([]);
    video.forEach((sample, i) => expect(sample.presentationTime).toBeCloseTo(timeOf(good[i].frame), 3));

    const unordered = good.map((sample, i) => ({ ...sample, presentationTime: START + timeOf(i) }));
    const mended = demux(WRITERS[format](unordered)).video;
    const second = mended[good.findIndex(({ frame }) => frame === 1)].presentationTime - timeOf(1);
    mended.forEach(
      (sample, i) => good[i].frame && expect(sample.presentationTime - second).toBeCloseTo(timeOf(good[i].frame), 3),
    );
  });
  await fc.assert(property, RUNS);
});

test('segments, and parts of them, are mended as they are appended', () => {
  const fault = fc.oneof(none, fc.constant(inDecodingOrder), fc.constant(movedAtRandomAccess));
  const property = fc.property(stream, rate, fault, fc.constantFrom(8, 16, 64), (name, rate, fault, length) => {
    const good = timedBy(STREAMS[name], (frame) => frame / rate);
    const items: Demuxed[] = [];
    const timeline = new Timeline((item) => items.push(item), { isSegmented: true });
    const demuxer = new Mp4Demuxer(timeline.push);
    segments(fault(good), (_, index) => index % length === 0).forEach((segment, index) => {
      demuxer.push(segment);
      timeline.flush();
      expect(byKind(items).video).toHaveLength(index * length);
    });
    const { video } = byKind(items);
    const start = startOf(video);
    expect(video.map((sample) => Math.round((sample.presentationTime - start) * rate))).toEqual(
      good.map(({ frame }) => frame),
    );
  });
  fc.assert(property, RUNS);
});

test.each(Object.keys(WRITERS) as (keyof typeof WRITERS)[])('%s whose times never advance', async (format) => {
  const good = STREAMS['open GOP'];
  const stuck = good.map((sample) => ({ ...sample, presentationTime: START, decodeTime: START, duration: 0 }));
  await expectRight(WRITERS[format](stuck), good, (frame) => frame / 30, 0.01);
});
