import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NalType } from '../../src/bitstream/nal-unit.js';
import { demuxStream } from '../../src/containers/demux-stream.js';
import { detectFormat } from '../../src/containers/detect-format.js';
import {
  collect,
  demux,
  digest,
  framesOf,
  join,
  media,
  openGop,
  slicesOf,
  startOf,
  typedError,
  typesOf,
} from './support/demux.js';

const FILES = {
  'files/ffmpeg.mp4': 'mp4',
  'files/gpac.mp4': 'mp4',
  'files/gpac-vvi1.mp4': 'mp4',
  'files/ffmpeg.ts': 'mpeg-ts',
  'files/gpac.ts': 'mpeg-ts',
  'files/ffmpeg.mkv': 'matroska',
};

describe.each(Object.entries(FILES))('%s', (path, format) => {
  const bytes = media(path);
  const whole = demux(bytes);

  test('is told by its content', () => expect(detectFormat(bytes)).toBe(format));

  test('gives the pictures of the raw stream, at the same times', () => {
    expect(whole.damage).toEqual([]);
    expect(slicesOf(whole.video)).toEqual(slicesOf(openGop));
    expect(framesOf(whole.video, startOf(whole.video))).toEqual(framesOf(openGop));
    for (const { duration } of whole.video) expect(duration).toBeCloseTo(1 / 30, 2);
  });

  test('describes its tracks before any sample', () => {
    expect(whole.items[0].kind).toBe('tracks');
    expect(whole.tracks).toHaveLength(1);
    expect(whole.tracks[0]).toMatchObject({
      video: { codec: expect.stringMatching(/^vv[ci]1/), width: 640, height: 360 },
      audio: { codec: 'mp4a.40.2', timescale: 48_000 },
    });
  });

  test('has parameter sets at every random-access point', () => {
    const points = whole.video.map(typesOf).filter((types) => types.includes(NalType.CRA));
    expect(points).toHaveLength(3);
    for (const types of points) expect(types).toEqual(expect.arrayContaining([NalType.SPS, NalType.PPS]));
  });

  test('has unbroken sound', () => {
    expect(whole.audio.length).toBeGreaterThanOrEqual(400);
    whole.audio.forEach(({ presentationTime }, i) => {
      expect(presentationTime - whole.audio[0].presentationTime).toBeCloseTo((i * 1024) / 48_000, 2);
    });
  });

  test('gives the same wherever the chunks end', () => {
    const summary = ({ video, audio, damage }: typeof whole) => ({
      video: video.map((sample) => [digest(...sample.nalUnits), sample.presentationTime, sample.decodeTime].join()),
      audio: audio.map((sample) => [digest(sample.data), sample.presentationTime].join()),
      damage,
    });
    const expected = summary(whole);
    expect(summary(demux(bytes, { chunkSizes: [1] }))).toEqual(expected);
    const sizes = fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 2 });
    fc.assert(
      fc.property(sizes, (chunkSizes) => void expect(summary(demux(bytes, { chunkSizes }))).toEqual(expected)),
      { seed: 1, numRuns: 8 },
    );
  });
});

test('edit lists put the first picture at 0 and the priming sound before it', () => {
  for (const path of ['files/ffmpeg.mp4', 'files/gpac.mp4', 'files/ffmpeg.mkv']) {
    const { video, audio } = demux(media(path));
    expect(startOf(video)).toBe(0);
    expect(audio[0].presentationTime).toBeCloseTo(-1024 / 48_000, 3);
  }
});

test('empty edits keep the tracks of a muxed file together', () => {
  const { video, audio } = demux(media('muxed/360p.m4s'));
  expect(audio[1].presentationTime).toBeCloseTo(startOf(video), 6);
});

test.each([
  ['', /empty/],
  ['\ufeff\n<!DOCTYPE html><title>404</title>', /HTML/],
  ['#EXTM3U\n', /playlist/],
  ['RIFF\0\0'.repeat(1000), /not VVC in Annex B, MP4, MPEG-TS, Matroska or FLV/],
])('input that is no container is refused (%#)', (text, message) => {
  expect(() => demux(join(Buffer.from(text)))).toThrow(
    expect.objectContaining(typedError('invalid-container', message)),
  );
});

test('a stream yields what came before a fatal fault', async () => {
  async function* chunks() {
    yield join(media('muxed/360p.m4s'), Buffer.from('<html><body>Gone</body></html>'));
  }
  const batches = demuxStream(chunks());
  expect((await batches.next()).value.filter((item: any) => item.kind === 'video')).toHaveLength(256);
  await expect(collect(batches)).rejects.toMatchObject(typedError('invalid-container', /HTML/));
});
