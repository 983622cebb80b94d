import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ac3Framing } from '../../src/containers/audio/ac3.js';
import { FrameSplitter, framesIn } from '../../src/containers/audio/frame-splitter.js';
import { soundingTime } from '../../src/containers/audio/frames.js';
import { framingsOf } from '../../src/containers/mpeg-ts/audio-streams.js';
import type { AudioSample } from '../../src/containers/types.js';
import { VvcError } from '../../src/errors.js';
import { plainFlacTrack } from '../../src/sound/flac-writer.js';
import { collect, demux, digest, join, openFile, realWorld } from '../containers/support/demux.js';
import { fixture, soundOf } from './support.js';

const lengthOf = (samples: AudioSample[]) => samples.reduce((sum, { duration }) => sum + duration, 0);

describe('each format is described, and timed with no gap', () => {
  function check(bytes: Uint8Array, format: unknown[], seconds: number, precision: number) {
    const { track, samples } = soundOf(bytes);
    expect([track.codec, track.channels, track.sampleRate, track.sampleEntry.length > 0]).toEqual(format);
    expect(Math.abs(lengthOf(samples) - seconds)).toBeLessThan(precision);
    samples.slice(1).forEach(({ presentationTime }, i) => {
      expect(presentationTime - samples[i].presentationTime).toBeCloseTo(soundingTime(track, samples[i].data), 2);
    });
    expect(soundOf(bytes, { chunkSizes: [97, 1, 1000] }).samples).toEqual(samples);
  }

  test.each([
    ['aac.m2ts', 'mp4a.40.2', 1, 48_000, true],
    ['aac-side.m2t', 'mp4a.40.2', 6, 48_000, false],
    ['latm-side.m2t', 'mp4a.40.2', 6, 48_000, false],
    ['mp3-44k.m2ts', 'mp3', 1, 44_100, true],
    ['ac3-44k.m2t', 'ac-3', 1, 44_100, true],
    ['eac3-atsc.m2t', 'ec-3', 6, 48_000, true],
    ['opus-5.1.m2t', 'opus', 6, 48_000, true],
    ['flac-24.mp4', 'flac', 1, 8000, true],
  ])('%s', (name, ...format) => check(fixture(name), format, 0.22, 0.04));

  test.each([
    ['latm.ts', 'mp4a.40.2', true],
    ['mp2.ts', 'mp2', false],
    ['ac3.ts', 'ac-3', true],
    ['opus.ts', 'opus', true],
    ['flac.mkv', 'flac', true],
    ['pcm.mov', 'pcm', false],
  ])('%s', (name, codec, hasEntry) => {
    check(realWorld(`sound/${name}`), [codec, expect.any(Number), expect.any(Number), hasEntry], 8.55, 0.1);
  });
});

test('a rate that a sample entry cannot hold is halved there', () => {
  expect(Buffer.from(plainFlacTrack(2, 192_000, 24).sampleEntry).readUInt16BE(32)).toBe(48_000);
});

test('LATM and ADTS give the same configuration and frames', () => {
  const [latm, adts] = ['latm-side.m2t', 'aac-side.m2t'].map((name) => soundOf(fixture(name)));
  const later = (samples: AudioSample[]) => samples.slice(1).map(({ data }) => digest(data));
  expect(later(latm.samples)).toEqual(later(adts.samples));
  expect(latm.track.config!.subarray(0, 8)).toEqual(adts.track.config!.subarray(0, 8));
});

test('PCM that is listed a frame at a time is read in bunches, with every picture', async () => {
  const { video, audio } = await collect((await openFile(realWorld('sound/pcm.mov'))).read());
  expect(video).toHaveLength(256);
  expect(audio.length).toBeLessThan(600);
});

describe('cutting a stream into frames', () => {
  const { samples } = soundOf(fixture('eac3-atsc.m2t'));
  const frames = samples.map(({ data }) => data);

  test('a false header is passed over, packets may end anywhere, and a time is for the next frame that starts', () => {
    const found: AudioSample[] = [];
    const splitter = new FrameSplitter(
      framingsOf({}),
      () => {},
      (sample) => found.push(sample),
    );
    const bytes = join([0xff, 0xfb, 0x10, 0, 0, 0, 0], ...frames);
    splitter.push(bytes.subarray(0, 700), 1);
    splitter.push(bytes.subarray(700), 5);
    expect(found.map(({ data }) => digest(data))).toEqual(frames.map((frame) => digest(frame)));
    expect(found.slice(0, 4).map(({ presentationTime }) => presentationTime)).toEqual([1, 1.032, 5, 5.032]);
  });

  test('dependent substreams of E-AC-3 take no time', () => {
    const dependent = frames[0].with(2, frames[0][2] | 0x40);
    expect(framesIn(ac3Framing, join(frames[0], dependent, frames[1])).map(({ data }) => data)).toEqual(
      frames.slice(0, 2),
    );
  });
});

describe('the choice of track', () => {
  const chosen = (name: string, options = {}) =>
    demux(realWorld(`sound/${name}`), options).tracks[0].audioChoices!.map(({ isChosen }) => isChosen);

  test('is the default one, unless another is asked for', () => {
    expect(chosen('default-second.mkv')).toEqual([false, true]);
    expect(chosen('default-second.mkv', { audioTrackId: 2 })).toEqual([true, false]);
    expect(chosen('ac3-then-aac.mp4')).toEqual([true, false]);
  });

  test('is one that can be played', () => {
    expect(chosen('ac3-then-aac.mp4', { canPlayAudio: (codec: string) => codec !== 'ac-3' })).toEqual([false, true]);
  });

  test.each([
    ['dts.m2ts', 'DTS'],
    ['truehd.m2t', 'TrueHD'],
  ])('is none for %s, whose format is named', (name, codec) => {
    const { tracks, audio } = demux(fixture(name), { canPlayAudio: () => false });
    expect(tracks.at(-1)).toMatchObject({ audio: undefined, audioChoices: [{ codec, isPlayable: false }] });
    expect(audio).toEqual([]);
  });
});

test('damaged bytes give samples or a typed error', () => {
  const files = [
    'latm-side.m2t',
    'aac-side.m2t',
    'opus-5.1.m2t',
    'ac3-44k.m2t',
    'vorbis.mp4',
    'flac-24.mp4',
    's24le.mov',
    'alaw.mkv',
  ];
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 30 });
  const property = fc.property(fc.constantFrom(...files.map(fixture)), damage, (original, changes) => {
    const bytes = original.slice();
    for (const [at, value] of changes) bytes[at % bytes.length] = value;
    try {
      for (const { duration } of demux(bytes).audio) expect(duration).toBeGreaterThanOrEqual(0);
    } catch (error) {
      if (!(error instanceof VvcError)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
