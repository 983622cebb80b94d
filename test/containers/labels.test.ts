// The files of test/real-world/cuts and labels, and others that are labelled in the same ways.
import { describe, expect, test } from 'vitest';
import { LiveDemuxer } from '../../src/containers/live/live-demuxer.js';
import { Id } from '../../src/containers/matroska/ebml.js';
import { readAudioEntry } from '../../src/containers/mp4/audio-entry.js';
import { box, fourCc, fullBox, u16, u32, zeros } from '../../src/containers/mp4/box-writer.js';
import { Box } from '../../src/containers/mp4/boxes.js';
import { audioSampleEntry, visualSampleEntry } from '../../src/containers/mp4/sample-entry-writer.js';
import { Remuxer } from '../../src/containers/remuxer.js';
import type { Demuxed } from '../../src/containers/types.js';
import { describe as describeFrame, fullSize } from '../../src/render/description.js';
import { geometryOf } from '../../src/render/worker/geometry.js';
import {
  byKind,
  collect,
  demux,
  framesOf,
  join,
  openFile,
  openGop,
  realWorld,
  slicesOf,
  typedError,
  upTo,
} from './support/demux.js';
import { codedFrames, flvHeader, flvTag } from './support/flv.js';
import { cluster, element, matroska, trackEntry, videoClusters } from './support/matroska.js';
import { plainMp4, videoTrack, vvcEntry, vvcRecord } from './support/plain-mp4.js';
import { annexB, packetsOf, pat, pes, pidOf, pmt, VIDEO_PID, videoPackets } from './support/transport-stream.js';

const parameterSets = openGop[0].nalUnits.filter((nalUnit) => [15, 16].includes(nalUnit[1] >> 3));
const read = async (bytes: Uint8Array) => {
  const file = await openFile(bytes);
  return { file, ...(await collect(file.read())) };
};
const secondsOf = (audio: { duration: number }[]) => audio.reduce((sum, { duration }) => sum + duration, 0);

test.each([
  ['cuts/tracks-last.mkv'],
  ['cuts/v-quicktime.mkv'],
  ['cuts/codec-id.flv'],
  ['cuts/g711.ts'],
  ['cuts/sound-joins.ts'],
  ['labels/cropped.mkv'],
  ['labels/shared-pmt-pid.ts'],
  ['labels/idle-klv.ts'],
  ['labels/modex.flv'],
  ['labels/opus-empty-start.flv'],
])('%s has frames 0 to 255, from a file and from a pipe', async (path) => {
  const { file, video, damage } = await read(realWorld(path));
  expect(framesOf(video).sort((a, b) => a - b)).toEqual(upTo(256));
  expect(file.duration).toBeCloseTo(256 / 30, 1);
  expect(damage).toEqual([]);
  expect(slicesOf(demux(realWorld(path), { chunkSizes: [1000] }).video)).toEqual(slicesOf(video));
});

describe('VVC is told by its content', () => {
  const record = vvcRecord(parameterSets);
  const bitmapInfo = (name: string, extra: Uint8Array) => join(zeros(16), fourCc(name), zeros(20), extra);
  const startCodeBlocks = openGop.map(({ nalUnits, presentationTime }) =>
    cluster(Math.round(1000 * presentationTime), element(Id.SimpleBlock, [0x81, 0, 0, 0], annexB(nalUnits))),
  );
  const olderFlv = (id: number) =>
    join(
      flvHeader(),
      flvTag(9, 0, [0x10 | id, 0, 0, 0, 0], record),
      ...openGop.map((sample) => flvTag(9, sample.decodeTime, [0x20 | id, 1], codedFrames(sample))),
    );
  const underType = (type: number) => join(pat([1, 0x20]), pmt(0x20, [[type, VIDEO_PID]]), videoPackets(openGop));
  const renamed = visualSampleEntry('hvc1', 640, 360, fullBox('vvcC', 0, 0, record));

  test.each([
    ['Matroska, under an id of its own', () => matroska([trackEntry(1, 'V_VVC', record)], ...videoClusters(openGop))],
    [
      'Matroska, as Video for Windows',
      () => matroska([trackEntry(1, 'V_MS/VFW/FOURCC', bitmapInfo('vvc1', record))], ...videoClusters(openGop)),
    ],
    [
      'the same with start codes',
      () => matroska([trackEntry(1, 'V_MS/VFW/FOURCC', bitmapInfo('H266', zeros(0)))], ...startCodeBlocks),
    ],
    ["FLV, under H.265's number", () => olderFlv(12)],
    ['FLV, under another number', () => olderFlv(13)],
    ["MPEG-TS, under H.265's type", () => underType(0x24)],
    ['MPEG-TS, under a private type', () => underType(0xd2)],
    ['MPEG-TS without tables', () => videoPackets(openGop)],
    ["MP4, under H.265's name", () => plainMp4([{ ...videoTrack(openGop), entries: [renamed] }])],
  ])('in %s', async (_, write) => {
    expect(slicesOf((await read(write())).video)).toEqual(slicesOf(openGop));
  });

  const png = join(
    [0x89],
    fourCc('PNG\r\n\x1a\n'),
    u32(13),
    fourCc('IHDR'),
    u32(256, 360),
    [8, 2, 0, 0, 0],
    zeros(4000),
  );
  const rawOf = (...headers: number[][]) =>
    annexB(upTo(40).map((i) => join(headers[i % headers.length], Array(90).fill(7))));
  test.each([
    ['a PNG', png],
    ['raw H.264', rawOf([0x67, 0x42], [0x68, 0xce], [0x06, 0x05], [0x65, 0x88], [0x41, 0x9a], [0x01, 0x9e])],
    ['raw H.265', rawOf([0x40, 0x01], [0x42, 0x01], [0x44, 0x01], [0x26, 0x01], [0x02, 0x01], [0x00, 0x01])],
  ])('and %s is refused', async (_, bytes) => {
    await expect(openFile(bytes)).rejects.toMatchObject(typedError('invalid-container', /is not VVC/));
  });
});

describe('sound', () => {
  test.each([
    ['cuts/g711.ts', { pcm: { encoding: 'alaw' }, channels: 1, sampleRate: 8000 }, 0],
    ['cuts/sound-joins.ts', { codec: 'mp4a.40.2' }, 64 / 30],
    ['labels/opus-empty-start.flv', { codec: 'opus', channels: 2 }, 0],
  ])('%s has a track from the start, and samples for its length', async (path, track, start) => {
    const { file, audio } = await read(realWorld(path));
    expect(file.tracks.audio).toMatchObject(track);
    expect(Math.abs(audio[0].presentationTime - start)).toBeLessThan(0.25);
    expect(Math.abs(secondsOf(audio) - (256 / 30 - start))).toBeLessThan(0.25);
  });

  test('stream type 0x91 is µ-law', () => {
    const tables = join(
      pat([1, 0x20]),
      pmt(0x20, [
        [0x33, VIDEO_PID],
        [0x91, 0x101],
      ]),
    );
    const { tracks, audio } = demux(join(tables, pes(0x101, zeros(800), 10, 10), videoPackets(openGop.slice(0, 9))));
    expect([tracks.at(-1)!.audio!.pcm!.encoding, secondsOf(audio)]).toEqual(['ulaw', 0.1]);
  });

  test('a configuration that comes once holds after a seek', async () => {
    const file = await openFile(join(...upTo(4).map((n) => realWorld(`cuts/aac-pce/v${n}.ts`))));
    const { tracks } = await collect(file.read(8));
    expect(tracks.at(-1)!.audio).toMatchObject({ channels: 6, config: file.tracks.audio!.config });
  });

  test('a live stream starts as soon with an idle stream of data as without', () => {
    const packets = packetsOf(realWorld('labels/idle-klv.ts'));
    const withoutData = packets.map((packet) =>
      pidOf(packet) === 0x1000
        ? pmt(0x1000, [
            [0x33, VIDEO_PID],
            [0x0f, 0x101],
          ])
        : packet,
    );
    const packetsBeforeStart = (sent: Uint8Array[]) => {
      const items: Demuxed[] = [];
      const demuxer = new LiveDemuxer('mpeg-ts', (item) => items.push(item), { isLive: true });
      return sent.findIndex((packet) => (demuxer.push(packet), byKind(items).video.length));
    };
    expect(withoutData).not.toEqual(packets);
    expect(packetsBeforeStart(packets)).toBe(packetsBeforeStart(withoutData));
  });

  test('film-order.mov has its dialogue in the second channel', async () => {
    expect((await openFile(realWorld('labels/film-order.mov'))).tracks.audio!.speakers).toBe('LCRlrE');
  });

  const descriptions = (...labels: number[]) => labels.flatMap((label) => [...u32(label), ...zeros(16)]);
  test.each([
    ['a tag', fullBox('chan', 0, 0, u16(124, 6), u32(0, 0)), 'CLRlrE'],
    ['a bitmap', fullBox('chan', 0, 0, u16(1, 0), u32(0x137, 0)), 'LRClrS'],
    ['labels', fullBox('chan', 0, 0, u32(0, 0, 6), descriptions(3, 1, 2, 33, 34, 0)), 'CLRlr-'],
    ['the usual order', fullBox('chan', 0, 0, u16(121, 6), u32(0, 0)), undefined],
    ['too few channels', fullBox('chan', 0, 0, u16(101, 2), u32(0, 0)), undefined],
    ['a box that is cut short', fullBox('chan', 0, 0, u32(0, 0, 2 ** 31)), undefined],
    ["ISO's configuration", fullBox('chnl', 0, 0, [1, 6], zeros(8)), 'CLRlrE'],
    ['one with omissions', fullBox('chnl', 0, 0, [1, 12], u32(0, 0x60)), 'CLRlrE'],
    [
      'positions and angles',
      fullBox('chnl', 1, 0, [0x10, 6, 0, 6, 0, 2, 1, 3, 126], u16(110), [0, 126], u16(-110), [0]),
      'LCRElr',
    ],
  ])('a layout is read from %s', (_, layout, speakers) => {
    const entry = audioSampleEntry('sowt', { channels: 6, sampleRate: 48_000 }, layout);
    const track = readAudioEntry(new Box(entry), 48_000, false);
    expect([track.codec, track.speakers]).toEqual(['pcm', speakers]);
  });
});

describe('the picture', () => {
  const colour = { primaries: 1, transfer: 1, matrix: 6, fullRange: true, chromaLocation: 0 };
  const frame = {
    width: 640,
    height: 360,
    bitDepth: 8,
    chromaFormat: '4:2:0',
    colour,
    sampleAspectRatio: [1, 1],
  } as const;

  /** The track as a SourceBuffer gets it. */
  async function trackOf(bytes: Uint8Array) {
    const remuxer = new Remuxer('video');
    for (const item of (await read(bytes)).items) remuxer.push(item);
    const { init, media } = remuxer.take()!;
    return demux(join(init!, media)).tracks[0].video!;
  }
  const mp4With = (child: Uint8Array) => plainMp4([{ ...videoTrack(openGop), entries: [vvcEntry([], 4, child)] }]);

  test('keeps the range of its stream, unless the container gives one', async () => {
    const rangeIn = async (bytes: Uint8Array) => describeFrame(frame, await trackOf(bytes)).colour.fullRange;
    expect(await rangeIn(realWorld('labels/full-range.mov'))).toBe(true);
    expect(await rangeIn(mp4With(box('colr', fourCc('nclx'), u16(1, 1, 6), [0])))).toBe(false);
  });

  test('is cropped as Matroska says', async () => {
    const description = describeFrame(frame, await trackOf(realWorld('labels/cropped.mkv')));
    expect(fullSize(description)).toEqual([640, 280]);
    expect(geometryOf(description, [640, 280]).luma).toEqual({ left: 0, top: 40, stepX: 1, stepY: 1 });
  });

  test('is cropped to a clean aperture, in proportion at another size', async () => {
    const track = await trackOf(mp4With(box('clap', u32(600, 1, 300, 1, -20, 2, 10, 1))));
    expect(describeFrame(frame, track).crop).toEqual({ left: 10, top: 40, width: 600, height: 300 });
    expect(describeFrame({ ...frame, width: 320, height: 180 }, track).crop).toEqual({
      left: 5,
      top: 20,
      width: 300,
      height: 150,
    });
    expect(describeFrame({ ...frame, width: 600, height: 300 }, track).crop).toBeUndefined();
  });

  test.each([[u32(700, 1, 300, 1, 0, 1, 0, 1)], [u32(600, 0, 300, 0, 0, 0, 0, 0)], [u32(600)]])(
    'is whole if the aperture makes no sense',
    async (fields) => {
      expect((await trackOf(mp4With(box('clap', fields)))).crop).toBeUndefined();
    },
  );
});
