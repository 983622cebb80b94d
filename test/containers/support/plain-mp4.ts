import { aacTrack } from '../../../src/containers/audio/aac.js';
import { box, fourCc, fullBox, u16, u32, u64, zeros } from '../../../src/containers/mp4/box-writer.js';
import { visualSampleEntry } from '../../../src/containers/mp4/sample-entry-writer.js';
import type { VideoSample } from '../../../src/containers/types.js';
import { join } from './demux.js';

const TIMESCALE = 48_000;

export interface TableTrack {
  handler: 'vide' | 'soun' | 'sbtl';
  entries: Uint8Array[];
  samples: { data: Uint8Array; decodeTime: number; presentationTime: number; duration: number; entry?: number }[];
  /** Pairs of a duration and a media time in seconds; -1 makes an empty edit. */
  edits?: [number, number][];
}

export const lengthPrefixed = (nalUnits: Uint8Array[], lengthSize = 4) =>
  join(...nalUnits.flatMap((nalUnit) => [u32(nalUnit.length).slice(-lengthSize), nalUnit]));

export function vvcRecord(nalUnits: Uint8Array[] = [], lengthSize = 4) {
  const arrays = nalUnits.map((nalUnit) => join([nalUnit[1] >> 3], u16(1, nalUnit.length), nalUnit));
  return join([0xf8 | ((lengthSize - 1) << 1), arrays.length], ...arrays);
}

export const vvcEntry = (nalUnits?: Uint8Array[], lengthSize?: number, ...boxes: Uint8Array[]) =>
  visualSampleEntry('vvc1', 640, 360, fullBox('vvcC', 0, 0, vvcRecord(nalUnits, lengthSize)), ...boxes);

export const videoTrack = (samples: VideoSample[], lengthSize = 4): TableTrack => ({
  handler: 'vide',
  entries: [vvcEntry([], lengthSize)],
  samples: samples.map((sample) => ({ ...sample, data: lengthPrefixed(sample.nalUnits, lengthSize) })),
});

export const audioTrack = (seconds: number): TableTrack => ({
  handler: 'soun',
  entries: [aacTrack(Uint8Array.of(0x11, 0x90))!.sampleEntry],
  samples: Array.from({ length: Math.ceil((seconds * TIMESCALE) / 1024) }, (_, i) => {
    const time = (i * 1024) / TIMESCALE;
    return { data: Uint8Array.from(u32(i)), decodeTime: time, presentationTime: time, duration: 1024 / TIMESCALE };
  }),
});

export const largeBox = (type: string, payload: Uint8Array) =>
  join(u32(1), fourCc(type), u64(payload.length + 16), payload);

/** A plain MP4 file with one sample in each chunk. With `large`, sizes and offsets have 64 bits. */
export function plainMp4(tracks: TableTrack[], { moovLast = false, large = false, interleaved = true } = {}) {
  const ticks = (seconds: number) => Math.round(seconds * TIMESCALE);
  const table = (type: string, version: number, rows: number[][]) =>
    fullBox(type, version, 0, u32(rows.length), rows.flat());
  const order = tracks.flatMap((track) => track.samples);
  if (interleaved) order.sort((a, b) => a.decodeTime - b.decodeTime);
  const offsets = new Map<object, number>();
  order.reduce((offset, sample) => (offsets.set(sample, offset), offset + sample.data.length), 0);
  const outer = (type: string, payload: Uint8Array) => (large ? largeBox(type, payload) : box(type, payload));

  const trak = ({ handler, entries, samples, edits }: TableTrack, index: number, dataStart: number) => {
    const stbl = box(
      'stbl',
      fullBox('stsd', 0, 0, u32(entries.length), ...entries),
      table(
        'stts',
        0,
        samples.map((sample) => u32(1, ticks(sample.duration))),
      ),
      table(
        'ctts',
        1,
        samples.map((sample) => u32(1, ticks(sample.presentationTime - sample.decodeTime))),
      ),
      table(
        'stsc',
        0,
        samples.map((sample, i) => u32(i + 1, 1, sample.entry ?? 1)),
      ),
      fullBox(
        'stsz',
        0,
        0,
        u32(0, samples.length),
        samples.flatMap((sample) => u32(sample.data.length)),
      ),
      table(
        large ? 'co64' : 'stco',
        0,
        samples.map((sample) => (large ? u64 : u32)(dataStart + offsets.get(sample)!)),
      ),
    );
    const elst = edits?.map(([length, time]) => [
      ...u64(1000 * length),
      ...u64(time < 0 ? -1 : ticks(time)),
      ...u16(1, 0),
    ]);
    return box(
      'trak',
      fullBox('tkhd', 0, 3, u32(0, 0, index + 1), zeros(68)),
      elst ? box('edts', table('elst', 1, elst)) : [],
      box(
        'mdia',
        fullBox('mdhd', 0, 0, u32(0, 0, TIMESCALE, 0, 0)),
        fullBox('hdlr', 0, 0, u32(0), fourCc(handler), zeros(13)),
        box('minf', stbl),
      ),
    );
  };
  const moov = (dataStart: number) =>
    outer(
      'moov',
      join(fullBox('mvhd', 0, 0, u32(0, 0, 1000), zeros(84)), ...tracks.map((track, i) => trak(track, i, dataStart))),
    );
  const head = join(box('ftyp', fourCc('isom'), u32(0)), outer('what', zeros(5)));
  const mdat = outer('mdat', join(...order.map((sample) => sample.data)));
  const dataStart = head.length + (large ? 16 : 8);
  return moovLast ? join(head, mdat, moov(dataStart)) : join(head, moov(dataStart + moov(0).length), mdat);
}
