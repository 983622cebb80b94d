import { describe, expect, test } from 'vitest';
import { fourCc } from '../../src/containers/mp4/box-writer.js';
import { openMediaFile } from '../../src/containers/media-file.js';
import type { VideoSample } from '../../src/containers/types.js';
import { fixture, soundOf } from '../sound/support.js';
import {
  collect,
  demux,
  framesOf,
  join,
  openFile,
  openGop,
  realWorld,
  slicesOf,
  startOf,
  typedError,
} from './support/demux.js';
import { countedSource } from './support/counted-source.js';
import { codedFrames, flvHeader, flvPicture, flvTag } from './support/flv.js';

const FILE = realWorld('extras/enhanced.flv');
const { video: pictures } = demux(FILE);

test.each([[[Infinity]], [[1, 7, 300]]])(
  "FFmpeg's file gives every picture and its sound, in chunks of %j",
  (chunkSizes) => {
    const { video, audio, tracks, damage, warnings } = demux(FILE, { chunkSizes });
    expect(slicesOf(video)).toEqual(slicesOf(openGop));
    expect(framesOf(video, startOf(video))).toEqual(framesOf(openGop));
    expect(tracks).toMatchObject([{ video: { width: 640, height: 360 }, audio: { codec: 'mp4a.40.2' } }]);
    expect(audio.reduce((sum, { duration }) => sum + duration, 0)).toBeCloseTo(8.55, 1);
    expect([damage, warnings]).toEqual([[], []]);
  },
);

const withModEx = (sample: VideoSample) =>
  flvTag(9, sample.decodeTime, [0xa7, 2, 0, 0, 9, 1], fourCc('vvc1'), codedFrames(sample));
const withCodecId = (sample: VideoSample) => flvTag(9, sample.decodeTime, [0x2e, 1], codedFrames(sample));

test.each([
  ['enhanced tags', flvPicture],
  ['ModEx prefixes', withModEx],
  ['codec id 14', withCodecId],
])('a long file with %s has its duration, and is read from near the time that is asked for', async (_, write) => {
  const later = (seconds: number) =>
    pictures.map((it) => ({
      ...it,
      presentationTime: it.presentationTime + seconds,
      decodeTime: it.decodeTime + seconds,
    }));
  const repeats = Array.from({ length: 22 }, (_, i) => later((i * 256) / 30));
  const bytes = join(flvHeader(), ...repeats.flat().map(write));
  const { source, counts } = countedSource(bytes);
  const file = await openMediaFile(source);
  expect(file.duration).toBeCloseTo((22 * 256) / 30, 1);
  counts.bytes = 0;
  const frames = framesOf((await collect(file.read(150))).video);
  expect(counts.bytes).toBeLessThan(bytes.length / 2);
  expect(frames).toContain(4500);
  expect(frames[0]).toBeGreaterThan(4400);
});

test('a start without the header, and bytes lost on the way, cost only the pictures there', () => {
  const tags = pictures.map(flvPicture);
  const { video, damage } = demux(join(tags[0].subarray(8000), ...tags.slice(1, 100), [1, 2, 3], ...tags.slice(100)));
  expect(slicesOf(video)).toEqual(slicesOf(pictures.slice(1)));
  expect(damage).toEqual(['An FLV tag is corrupt or encrypted']);
  expect(demux(FILE.subarray(0, -20)).damage).toEqual(['The FLV file is cut short']);
});

test('of several tracks in a tag, behind a modifier, the first with VVC is read', () => {
  const track = (codec: string, id: number, data: number[] | Uint8Array) => [
    ...fourCc(codec),
    id,
    0,
    data.length >> 8,
    data.length & 255,
    ...data,
  ];
  const tags = pictures.map((sample) =>
    flvTag(
      9,
      sample.decodeTime,
      [0xa7, 2, 0, 0, 9, 0x06, 0x21],
      track('vvc1', 1, codedFrames(sample)),
      track('avc1', 0, [1]),
      track('vvc1', 2, codedFrames(pictures[5])),
    ),
  );
  expect(slicesOf(demux(join(flvHeader(), ...tags)).video)).toEqual(slicesOf(pictures));
});

test.each([
  ['H.264', [0x17, 1, 0, 0, 0]],
  ['av01', [0x91, ...fourCc('av01')]],
])('%s in place of VVC is named', async (codec, body) => {
  const error = typedError('invalid-container', new RegExp(`its video is ${codec}`));
  await expect(openFile(join(flvHeader(), flvTag(9, 0, body)))).rejects.toMatchObject(error);
});

describe('sound', () => {
  test.each([
    ['opus', { codec: 'opus' }],
    ['flac', { codec: 'flac', sampleRate: 8000 }],
    ['ac3', { codec: 'ac-3' }],
    ['eac3', { codec: 'ec-3' }],
    ['mp3', { codec: 'mp3' }],
    ['s16le', { sampleRate: 11_025, pcm: { bits: 16, isLittleEndian: true } }],
    ['s16be', { sampleRate: 11_025, pcm: { bits: 16, isLittleEndian: false } }],
    ['u8', { channels: 1, pcm: { encoding: 'uint' } }],
    ['alaw', { sampleRate: 8000, pcm: { encoding: 'alaw' } }],
    ['mulaw', { sampleRate: 8000, pcm: { encoding: 'ulaw' } }],
  ])('%s is described and timed', (name, format) => {
    const { track, samples } = soundOf(fixture(`${name}.flv`));
    expect(track).toMatchObject(format);
    expect(Math.abs(samples.reduce((sum, { duration }) => sum + duration, 0) - 0.22)).toBeLessThan(0.04);
  });

  test('a format that nothing decodes is named', () => {
    const { tracks } = demux(fixture('nellymoser.flv'), { canPlayAudio: () => false });
    expect(tracks.at(-1)!.audioChoices).toMatchObject([{ codec: 'Nellymoser', isPlayable: false }]);
  });

  test('either of two tracks can be chosen', () => {
    const codecOf = (audioTrackId?: number) => soundOf(fixture('two-tracks.flv'), { audioTrackId }).track.codec;
    expect([codecOf(), codecOf(1)]).toEqual(['mp4a.40.2', 'mp3']);
  });
});
