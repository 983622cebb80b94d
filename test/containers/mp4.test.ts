import { describe, expect, test } from 'vitest';
import { NalType } from '../../src/bitstream/nal-unit.js';
import { box, fourCc, fullBox, u16, u32, zeros } from '../../src/containers/mp4/box-writer.js';
import { Mp4Demuxer } from '../../src/containers/mp4/demuxer.js';
import { audioSampleEntry, visualSampleEntry } from '../../src/containers/mp4/sample-entry-writer.js';
import type { Demuxed } from '../../src/containers/types.js';
import {
  byKind,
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
import { audioTrack, lengthPrefixed, plainMp4, videoTrack, vvcEntry } from './support/plain-mp4.js';

const isSequenceHeader = (nalUnit: Uint8Array) => [NalType.SPS, NalType.PPS].includes((nalUnit[1] >> 3) as 15);
const opening = openGop.slice(0, 64);
const tracksWith = (entry: Uint8Array) => demux(plainMp4([{ ...videoTrack(opening), entries: [entry] }])).tracks[0];

describe('plain MP4', () => {
  test.each([{}, { moovLast: true }, { large: true }, { large: true, moovLast: true }, { interleaved: false }])(
    'with negative composition offsets and unknown boxes, %o',
    (layout) => {
      const { video, audio, damage } = demux(plainMp4([videoTrack(opening), audioTrack(2)], layout), {
        chunkSizes: [999],
      });
      expect(video.some((sample) => sample.presentationTime < sample.decodeTime)).toBe(true);
      expect([slicesOf(video), framesOf(video), audio.length, damage]).toEqual([
        slicesOf(opening),
        framesOf(opening),
        94,
        [],
      ]);
    },
  );

  test.each([1, 2, 4])('with %i-byte NAL lengths', (lengthSize) => {
    const samples = openGop.filter(({ nalUnits }) => nalUnits.every(({ length }) => length < 256 ** lengthSize));
    expect(samples.length).toBeGreaterThan(50);
    expect(slicesOf(demux(plainMp4([videoTrack(samples, lengthSize)])).video)).toEqual(slicesOf(samples));
  });

  test('an empty edit delays the track, and the next one cuts into it', () => {
    const { video } = demux(
      plainMp4([
        {
          ...videoTrack(opening),
          edits: [
            [2, -1],
            [1, 0.5],
          ],
        },
      ]),
    );
    expect(framesOf(video, 1.5)).toEqual(framesOf(opening));
  });

  test('each sample entry brings its own parameter sets and length size', () => {
    const parts = [opening, demux(media('colour/cropped.266')).video];
    const sets = parts.map(([first]) => first.nalUnits.filter(isSequenceHeader));
    const samples = parts.flatMap((part, i) =>
      part.map((sample) => {
        const data = lengthPrefixed(
          sample.nalUnits.filter((nalUnit) => !isSequenceHeader(nalUnit)),
          4 - 2 * i,
        );
        return { ...sample, data, entry: i + 1 };
      }),
    );
    const entries = [vvcEntry(sets[0], 4), vvcEntry(sets[1], 2)];
    const { video, tracks } = demux(plainMp4([{ handler: 'vide', entries, samples }], { interleaved: false }));
    expect(tracks).toHaveLength(2);
    expect(slicesOf(video)).toEqual(slicesOf(parts.flat()));
    expect([video[0], video[64]].map(({ nalUnits }) => nalUnits.filter(isSequenceHeader))).toEqual(sets);
  });

  test('a parameter set from a sample replaces that of the sample entry at later random-access points', () => {
    const [sps, pps] = opening[0].nalUnits.filter(isSequenceHeader);
    const newPps = join(pps, [0x55]);
    const samples = openGop
      .slice(0, 65)
      .map((sample) => ({ ...sample, nalUnits: sample.nalUnits.filter((nal) => !isSequenceHeader(nal)) }));
    samples[5].nalUnits.unshift(newPps);
    const { video } = demux(plainMp4([{ ...videoTrack(samples), entries: [vvcEntry([sps, pps])] }]));
    expect(typesOf(video[64])).toContain(NalType.CRA);
    expect(video[64].nalUnits.filter(isSequenceHeader)).toEqual([sps, newPps]);
  });

  test('files that were joined, and one with zeros after it, are read whole', () => {
    const { video, damage } = demux(join(media('files/gpac.mp4'), media('files/ffmpeg.mp4'), zeros(100)));
    expect([slicesOf(video), damage]).toEqual([slicesOf([...openGop, ...openGop]), []]);
  });

  test('a file that is cut short gives what it has', () => {
    const { video, damage } = demux(media('files/gpac.mp4').subarray(0, 60_000));
    expect(video.length).toBeGreaterThan(64);
    expect(slicesOf(video)).toEqual(slicesOf(openGop.slice(0, video.length)));
    expect(damage).toEqual(['The MP4 file is cut short']);
    expect(() => demux(media('files/ffmpeg.mp4').subarray(0, 60_000))).toThrow(/no moov box/);
  });
});

describe('sample entries', () => {
  test('colour and sample aspect ratio', () => {
    const entry = vvcEntry([], 4, box('colr', fourCc('nclx'), u16(9, 16, 9), [128]), box('pasp', u32(4, 3)));
    expect(tracksWith(entry).video).toMatchObject({
      colour: { primaries: 9, transfer: 16, matrix: 9, fullRange: true },
      sampleAspectRatio: [4, 3],
    });
  });

  test('encrypted VVC is refused, and other codecs are named', () => {
    const encrypted = (format: string) => visualSampleEntry('encv', 64, 64, box('sinf', box('frma', fourCc(format))));
    expect(() => tracksWith(encrypted('vvc1'))).toThrow(expect.objectContaining(typedError('encrypted', /DRM/)));
    expect(tracksWith(encrypted('avc1'))).toEqual({ otherVideoCodec: 'avc1' });
    expect(tracksWith(visualSampleEntry('hvc1', 64, 64))).toEqual({ otherVideoCodec: 'hvc1' });
  });

  test.each([
    ['Opus', 'opus', box('dOps', [0, 2], u16(312), u32(48_000), u16(0), [0])],
    ['ec-3', 'ec-3', box('conf', [1, 2, 3])],
  ])('an %s entry is handed over as it is', (type, codec, config) => {
    const sampleEntry = audioSampleEntry(type, { channels: 2, sampleRate: 48_000 }, config);
    const { tracks } = demux(plainMp4([videoTrack(opening), { ...audioTrack(1), entries: [sampleEntry] }]));
    expect(tracks[0].audio).toMatchObject({ codec, sampleEntry });
  });
});

describe('fragmented MP4', () => {
  const init = (level: string) => media(`arc/${level}-init.mp4`);
  const segment = (level: string, number: number) => media(`arc/${level}-${number}.m4s`);
  const clean = (...numbers: number[]) => demux(join(init('360p'), ...numbers.map((n) => segment('360p', n)))).video;

  function open() {
    const items: Demuxed[] = [];
    return { demuxer: new Mp4Demuxer((item) => items.push(item)), found: () => byKind(items) };
  }

  test('new initialisation segments in mid-stream give the switched raw stream', () => {
    const levels = ['360p', '540p', '720p', '360p', '720p', '540p', '360p', '360p'];
    const { video, tracks } = demux(join(...levels.flatMap((level, i) => [init(level), segment(level, i + 1)])));
    const raw = demux(media('raw/switch.266')).video;
    expect([tracks.length, slicesOf(video), framesOf(video)]).toEqual([8, slicesOf(raw), framesOf(raw)]);
  });

  test('reset drops part of a segment and keeps the initialisation segment', () => {
    const { demuxer, found } = open();
    demuxer.push(init('360p'));
    expect(demuxer.midSegment).toBe(false);
    demuxer.push(segment('360p', 1).subarray(0, 1500));
    expect(demuxer.midSegment).toBe(true);
    demuxer.reset();
    demuxer.push(segment('360p', 3));
    expect(demuxer.midSegment).toBe(false);
    expect(picturesOf(found().video)).toEqual(picturesOf(clean(3)));
  });

  test('after a segment with a hole, demuxing is exact from the next one that is whole', () => {
    const cut = segment('360p', 2).subarray(0, 9000);
    const { video, damage } = demux(
      join(init('360p'), segment('360p', 1), cut, ...[3, 4, 5].map((n) => segment('360p', n))),
    );
    expect(damage.length).toBeGreaterThan(0);
    expect(picturesOf(video.slice(-128))).toEqual(picturesOf(clean(4, 5)));
  });

  test('a media segment needs an initialisation segment', () => {
    expect(() => open().demuxer.push(segment('360p', 1))).toThrow(/before any initialisation segment/);
  });

  test('fragments without tfdt follow each other, with the defaults of trex', () => {
    const data = lengthPrefixed(opening[1].nalUnits);
    const moof = (offset: number) =>
      box('moof', box('traf', fullBox('tfhd', 0, 0x10, u32(1, data.length)), fullBox('trun', 0, 1, u32(2, offset))));
    const fragment = join(moof(moof(0).length + 8), box('mdat', data, data));
    expect(framesOf(demux(join(media('layers/video-init.mp4'), fragment, fragment)).video)).toEqual([0, 1, 2, 3]);
  });
});
