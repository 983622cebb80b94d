import { expect, test } from 'vitest';
import { flacBlockSize } from '../../src/containers/audio/flac.js';
import { flacFrame } from '../../src/sound/flac-writer.js';
import { openMpegAudio } from '../../src/sound/workers/mpeg-decoder.js';
import { openPcm } from '../../src/sound/workers/pcm-decoder.js';
import { arrangeSpeakers } from '../../src/sound/workers/speakers.js';
import { Transcoder } from '../../src/sound/workers/transcoder.js';
import { openVorbis } from '../../src/sound/workers/vorbis-decoder.js';
import { fixture, planesOf, soundOf, toneOf } from './support.js';

const DECODERS = { pcm: openPcm, mp2: openMpegAudio, mp3: openMpegAudio, vorbis: openVorbis };
const NARROW =
  's8.mov s16be.mov s24le.mov f32le.mov alaw.mov mulaw.mov s32be.mp4 f64le.mp4 s16le-fragmented.mp4 u8.mkv s16be.mkv f32le.mkv alaw.mkv';

test.each([
  ...NARROW.split(' ').map((name) => [name, 8000, [0]] as const),
  ['s24be-96k.mov', 96_000, [0]],
  ['blu-ray-mono.m2ts', 48_000, [0]],
  ['blu-ray-5.1.m2ts', 48_000, [2]],
  ['aes3-24.m2t', 48_000, [0, 1]],
  ['mp2.mp4', 48_000, [0]],
  ['mp3-11k.mkv', 11_025, [0]],
  ['mp3-44k.m2ts', 44_100, [0]],
  ['vorbis.mp4', 48_000, [0]],
  ['vorbis.mov', 48_000, [0]],
  ['vorbis-5.1.mkv', 48_000, [2]],
] as const)('%s gives its tone at %i Hz, in channels %j alone, with no gap', async (name, sampleRate, channels) => {
  const run = soundOf(fixture(name));
  const runs = await new Transcoder(DECODERS[run.track.codec]).convert(run);
  expect(runs.map(({ track }) => [track.codec, track.sampleRate])).toEqual([['flac', sampleRate]]);
  planesOf(runs).forEach((plane, channel) => {
    const { amplitude, purity } = toneOf(plane, sampleRate);
    if (!(channels as readonly number[]).includes(channel)) return expect(amplitude).toBeLessThan(0.001);
    expect(amplitude).toBeCloseTo(0.125 / Math.sqrt(channels.length), 1.7);
    expect(purity).toBeGreaterThan(0.99);
  });
  const { samples } = runs[0];
  expect(samples[0].presentationTime).toBeCloseTo(run.samples[0].presentationTime, 2);
  samples.slice(1).forEach(({ presentationTime }, i) => {
    expect(presentationTime).toBeCloseTo(samples[i].presentationTime + samples[i].duration, 9);
  });
});

test('laced Vorbis packets follow one another, and a jump in time is kept', async () => {
  const { track, samples } = soundOf(fixture('vorbis-5.1.mkv'));
  const laced = (presentationTime: number) => samples.map(({ data }) => ({ data, presentationTime, duration: 0 }));
  const [{ samples: output }] = await new Transcoder(openVorbis).convert({
    track,
    samples: [...laced(0), ...laced(9)],
  });
  const half = output.length / 2;
  expect(output[half - 1].presentationTime).toBeGreaterThan(0.15);
  expect(output[half].presentationTime).toBe(9);
});

test('a FLAC frame has the checksums of the format, and clips what is too loud', () => {
  const frame = flacFrame([Float32Array.of(0.5, -2, 2), undefined], 3, 16);
  const remainder = (bytes: Uint8Array, polynomial: bigint, width: number) => {
    let rest = BigInt(`0x${Buffer.from(bytes).toString('hex')}`);
    for (let bit = 8 * bytes.length - 1; bit >= width; bit--)
      if (rest >> BigInt(bit)) rest ^= polynomial << BigInt(bit - width);
    return rest;
  };
  expect([remainder(frame.subarray(0, 8), 0x107n, 8), remainder(frame, 0x18005n, 16)]).toEqual([0n, 0n]);
  expect([...frame.subarray(8, -2)]).toEqual([2, 0x40, 0, 0x80, 0, 0x7f, 0xff, 0, 0, 0]);
  expect(flacBlockSize(frame)).toBe(3);
});

test.each([
  ['LRC', [1, 2, 3, 0, 0, 0]],
  ['LRES', [1, 2, 0, 3, 2.8, 2.8]],
  ['LRCElrlr', [1, 2, 3, 4, 8.5, 9.9]],
  ['C-', [1]],
])('the speakers %s are arranged as mono or 5.1', (speakers, levels) => {
  const planes = [...speakers].map((_, i) => Float32Array.of(i + 1));
  expect(arrangeSpeakers(planes, speakers).map((plane) => +(plane?.[0] ?? 0).toFixed(1))).toEqual(levels);
});
