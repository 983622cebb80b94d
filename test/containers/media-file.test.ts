import { describe, expect, test } from 'vitest';
import { NalType } from '../../src/bitstream/nal-unit.js';
import { openMediaFile } from '../../src/containers/media-file.js';
import { visualSampleEntry } from '../../src/containers/mp4/sample-entry-writer.js';
import { Remuxer } from '../../src/containers/remuxer.js';
import { blobSource } from '../../src/containers/sources/blob.js';
import type { VideoSample } from '../../src/containers/types.js';
import {
  byKind,
  collect,
  demux,
  framesOf,
  join,
  media,
  openGop,
  picturesOf,
  slicesOf,
  typedError,
  typesOf,
} from './support/demux.js';
import { countedSource } from './support/counted-source.js';
import { matroska, videoClusters, vvcTrackEntry } from './support/matroska.js';
import { audioTrack, plainMp4, videoTrack } from './support/plain-mp4.js';
import { annexB, pat, pmt, videoPackets, vvcTables } from './support/transport-stream.js';

const open = (bytes: Uint8Array, options = {}) => openMediaFile(blobSource(new Blob([bytes as BlobPart])), options);

describe.each([
  'files/ffmpeg.mp4',
  'files/gpac.mp4',
  'files/gpac-vvi1.mp4',
  'files/ffmpeg.ts',
  'files/gpac.ts',
  'files/ffmpeg.mkv',
  'raw/open-gop.266',
])('%s', (path) => {
  test('starts at 0 and knows its duration', async () => {
    const file = await open(media(path));
    expect(file.duration).toBeCloseTo(256 / 30, 2);
    expect(framesOf((await collect(file.read())).video)).toEqual(framesOf(openGop));
  });

  // The CRA pictures are frames 95, 159 and 223, and each follows the 31 RASL pictures that it leads.
  test.each([
    [10, 0],
    [94, 0],
    [95, 64],
    [158, 64],
    [159, 128],
    [255, 192],
    [900, 192],
  ])('frame %i is read from access unit %i', async (frame, first) => {
    const file = await open(media(path));
    const { items, video, audio, damage } = await collect(file.read((frame + 0.1) / 30));
    expect([items[0].kind, damage]).toEqual(['tracks', []]);
    expect([slicesOf(video), framesOf(video)]).toEqual([
      slicesOf(openGop.slice(first)),
      framesOf(openGop.slice(first)),
    ]);
    expect(typesOf(video[0])).toContain(NalType.SPS);
    if (file.tracks.audio) expect(audio[0].presentationTime).toBeLessThanOrEqual(frame / 30);
  });
});

test.each([
  [40, 0],
  [41, 32],
  [72, 32],
  [73, 64],
])('frame %i of a GDR stream is read from %i, to leave time for recovery', async (frame, first) => {
  const file = await open(media('raw/gdr.266'), { frameRate: 30 });
  expect(framesOf((await collect(file.read(frame / 30))).video)[0]).toBe(first);
});

test('a seek in a layered stream starts where every layer can', async () => {
  const file = await open(media('raw/two-layers.266'), { frameRate: 30 });
  expect(framesOf((await collect(file.read(110 / 30))).video)[0]).toBe(64);
});

describe('a long file', () => {
  const LOOPS = 120;
  const LOOP = 256 / 30;
  const isSequenceHeader = (nalUnit: Uint8Array) => nalUnit[1] >> 3 === NalType.SPS || nalUnit[1] >> 3 === NalType.PPS;
  // Only the first picture has parameter sets.
  const samples: VideoSample[] = Array.from({ length: LOOPS }, (_, loop) =>
    openGop.map(({ nalUnits, presentationTime, decodeTime, duration }, i) => ({
      nalUnits: nalUnits.filter((nalUnit) => !(loop + i) || !isSequenceHeader(nalUnit)),
      presentationTime: presentationTime + loop * LOOP,
      decodeTime: decodeTime + loop * LOOP,
      duration,
    })),
  ).flat();

  function fragmented() {
    const remuxer = new Remuxer();
    remuxer.push({ kind: 'tracks', tracks: { video: { codec: 'vvi1', width: 640, height: 360 } } });
    const segments = samples.flatMap(
      (sample, i) => (remuxer.push({ kind: 'video', sample }), i % 64 === 63 ? remuxer.take()! : []),
    );
    return join(segments[0].init!, ...segments.map((segment) => segment.media));
  }

  async function firstOf(batches: AsyncIterable<any>) {
    for await (const batch of batches) return byKind(batch);
    throw new Error('Nothing was read');
  }

  test.each([
    ['plain MP4', () => plainMp4([videoTrack(samples), audioTrack(LOOPS * LOOP)], { moovLast: true })],
    [
      'MP4 with one track after the other',
      () => plainMp4([videoTrack(samples), audioTrack(LOOPS * LOOP)], { interleaved: false }),
    ],
    ['fragmented MP4', fragmented],
    ['MPEG-TS whose clock wraps', () => join(vvcTables, videoPackets(samples, 2 ** 33 / 90_000 - 300))],
    ['Matroska', () => matroska([vvcTrackEntry()], ...videoClusters(samples))],
  ])('%s: a seek reads little of it, and leaves no transfer open', async (_, build) => {
    const bytes = build();
    const { source, counts } = countedSource(bytes);
    const file = await openMediaFile(source);
    expect(file.duration).toBeCloseTo(LOOPS * LOOP, 2);
    expect(counts.bytes).toBeLessThan(bytes.length / 4);
    for (const loop of [97, 13, 58]) {
      counts.bytes = counts.transfers = 0;
      const { video, audio } = await firstOf(file.read(loop * LOOP + 170 / 30));
      expect(framesOf(video, loop * LOOP).slice(0, 40)).toEqual(framesOf(openGop.slice(128, 168)));
      expect(typesOf(video[0])).toEqual(expect.arrayContaining([NalType.SPS, NalType.PPS, NalType.CRA]));
      expect(audio.length > 0).toBe(!!file.tracks.audio);
      expect(counts.bytes).toBeLessThan(bytes.length / 10);
      expect(counts.transfers).toBeLessThan(12);
      expect(counts.open).toBe(0);
    }
  });

  test('a raw stream is read on from the nearest point seen before', async () => {
    const bytes = join(...samples.map((sample) => annexB(sample.nalUnits)));
    const { source, counts } = countedSource(bytes);
    const file = await openMediaFile(source);
    expect(file.duration / (LOOPS * LOOP)).toBeCloseTo(1, 1);
    for (const loop of [110, 100]) {
      counts.bytes = 0;
      const { video } = await firstOf(file.read(loop * LOOP + 170 / 30));
      expect(framesOf(video, loop * LOOP).slice(0, 40)).toEqual(framesOf(openGop.slice(128, 168)));
    }
    expect(counts.bytes).toBeLessThan(bytes.length / 20);
  });
});

test('a source of unknown size has no duration, and still seeks', async () => {
  const file = await openMediaFile(countedSource(media('files/ffmpeg.ts'), false).source);
  expect(file.duration).toBeNaN();
  expect(slicesOf((await collect(file.read(8))).video)).toEqual(slicesOf(openGop.slice(192)));
});

test('a plain MP4 file that is cut short gives what it has', async () => {
  const bytes = media('files/gpac.mp4').subarray(0, 60_000);
  const { video, damage } = await collect((await open(bytes)).read());
  expect([picturesOf(video), damage]).toEqual([picturesOf(demux(bytes).video), ['The MP4 file is cut short']]);
});

test('a file without VVC is refused, with what it has', async () => {
  await expect(open(join(pat([1, 0x20]), pmt(0x20, [[0x24, 0x100]])))).rejects.toMatchObject(
    typedError('invalid-container', /its video is H\.265/),
  );
  await expect(open(media('arc/audio-init.mp4'))).rejects.toMatchObject(typedError('invalid-container', /no video/));
});

test('an MP4 file in another codec is refused by its moov box alone', async () => {
  const samples = openGop.map((sample) => ({ ...sample, data: new Uint8Array(20_000) }));
  const pictures = { handler: 'vide' as const, entries: [visualSampleEntry('avc1', 640, 360)], samples };
  const { source, counts } = countedSource(plainMp4([pictures, audioTrack(8)]));
  await expect(openMediaFile(source)).rejects.toMatchObject(typedError('invalid-container', /its video is/));
  expect(counts.bytes).toBeLessThan(50_000);
});
