import { concat } from '../bytes.js';
import type { Mp4Track } from '../types.js';
import { box, boxHeader, fourCc, fullBox, u16, u32, u64, zeros } from './box-writer.js';
import { matrixBytes } from './matrix-writer.js';

/** A sample to write, with its times in seconds. */
export interface Mp4Sample {
  data: Uint8Array;
  presentationTime: number;
  duration: number;
  /** Default: the presentation time. */
  decodeTime?: number;
  /** Default: true. */
  isSync?: boolean;
}

/** Samples of one track, in decoding order. */
export interface Mp4Run {
  track: Mp4Track;
  samples: readonly Mp4Sample[];
}

const TRACK_IDS = { video: 1, audio: 2 };
const ONE = 0x10000;
const UNDETERMINED_LANGUAGE = 0x55c4;
const SYNC_SAMPLE_FLAGS = 0x02000000;
const DEPENDENT_SAMPLE_FLAGS = 0x01010000;
/** Matroska rounds times to a millisecond, which must not look like a gap. */
const ROUNDING_SECONDS = 0.002;

const leadInTicks = (track: Mp4Track) => Math.round(track.leadIn * track.timescale);
const decodeTimeOf = (sample: Mp4Sample) => sample.decodeTime ?? sample.presentationTime;

function trackBox(track: Mp4Track): Uint8Array {
  const isVideo = track.kind === 'video';
  const { sampleEntry } = track;
  const size = isVideo ? [...sampleEntry.subarray(32, 34), 0, 0, ...sampleEntry.subarray(34, 36), 0, 0] : zeros(8);
  const volume = isVideo ? 0 : 0x100;
  const emptyTables = ['stts', 'stsc', 'stco'].map((type) => fullBox(type, 0, 0, u32(0)));
  return box(
    'trak',
    fullBox(
      'tkhd',
      0,
      3,
      u32(0, 0, TRACK_IDS[track.kind], 0, 0, 0, 0),
      u16(0, 0, volume, 0),
      matrixBytes(track.orientation),
      size,
    ),
    track.leadIn ? box('edts', fullBox('elst', 0, 0, u32(1, 0, leadInTicks(track), ONE))) : [],
    box(
      'mdia',
      fullBox('mdhd', 0, 0, u32(0, 0, track.timescale, 0), u16(UNDETERMINED_LANGUAGE, 0)),
      fullBox('hdlr', 0, 0, u32(0), fourCc(isVideo ? 'vide' : 'soun'), zeros(13)),
      box(
        'minf',
        isVideo ? fullBox('vmhd', 0, 1, zeros(8)) : fullBox('smhd', 0, 0, zeros(4)),
        box('dinf', fullBox('dref', 0, 0, u32(1), fullBox('url ', 0, 1))),
        box('stbl', fullBox('stsd', 0, 0, u32(1), sampleEntry), ...emptyTables, fullBox('stsz', 0, 0, u32(0, 0))),
      ),
    ),
  );
}

/** The initialisation segment for at most one video and one audio track. */
export function writeInitSegment(tracks: readonly Mp4Track[]): Uint8Array {
  const defaults = tracks.map((track) => fullBox('trex', 0, 0, u32(TRACK_IDS[track.kind], 1, 0, 0, 0)));
  return concat([
    box('ftyp', fourCc('iso6'), u32(0), fourCc('iso6mp41')),
    box(
      'moov',
      fullBox('mvhd', 0, 0, u32(0, 0, 1000, 0, ONE), u16(0x100), zeros(10), matrixBytes(), zeros(24), u32(3)),
      ...tracks.map(trackBox),
      box('mvex', ...defaults),
    ),
  ]);
}

/** Gives the traf box of a run, once the offset of its data from the start of the moof box is known. */
function trackFragment({ track, samples }: Mp4Run): (dataOffset: number) => Uint8Array {
  // Rounding times, not durations, keeps errors from adding up.
  const ticks = (seconds: number) => Math.round(seconds * track.timescale) + leadInTicks(track);
  const starts = samples.map((sample) => Math.max(ticks(decodeTimeOf(sample)), 0));
  const table = new DataView(new ArrayBuffer(16 * samples.length));
  samples.forEach((sample, i) => {
    const end = starts[i + 1] ?? ticks(decodeTimeOf(sample) + sample.duration);
    table.setUint32(16 * i, Math.max(end - starts[i], 0));
    table.setUint32(16 * i + 4, sample.data.length);
    table.setUint32(16 * i + 8, sample.isSync === false ? DEPENDENT_SAMPLE_FLAGS : SYNC_SAMPLE_FLAGS);
    table.setInt32(16 * i + 12, ticks(sample.presentationTime) - starts[i]);
  });
  return (dataOffset) =>
    box(
      'traf',
      fullBox('tfhd', 0, 0x20000, u32(TRACK_IDS[track.kind])), // default-base-is-moof
      fullBox('tfdt', 1, 0, u64(starts[0])),
      fullBox('trun', 1, 0xf01, u32(samples.length, dataOffset), new Uint8Array(table.buffer)),
    );
}

function fragment(runs: Mp4Run[]): Uint8Array[] {
  const writers = runs.map(trackFragment);
  const lengths = runs.map(({ samples }) => samples.reduce((length, { data }) => length + data.length, 0));
  const lengthBefore = (index: number) => lengths.slice(0, index).reduce((sum, length) => sum + length, 0);
  const header = (dataStart: number) =>
    box('moof', fullBox('mfhd', 0, 0, u32(1)), ...writers.map((write, i) => write(dataStart + lengthBefore(i))));
  return [
    header(header(0).length + 8),
    boxHeader('mdat', lengthBefore(runs.length)),
    ...runs.flatMap(({ samples }) => samples.map(({ data }) => data)),
  ];
}

/** A trun box implies each decode time from the durations before it, so a run ends where time jumps. */
function splitAtJumps({ track, samples }: Mp4Run): Mp4Run[] {
  const pieces: Mp4Sample[][] = [];
  let expected = Infinity;
  for (const sample of samples) {
    if (Math.abs(decodeTimeOf(sample) - expected) < ROUNDING_SECONDS) pieces.at(-1)!.push(sample);
    else pieces.push([sample]);
    expected = decodeTimeOf(sample) + sample.duration;
  }
  return pieces.map((piece) => ({ track, samples: piece }));
}

/** A media segment: one moof and mdat box for all the runs, and a further pair after each jump in time. */
export function writeMediaSegment(runs: readonly Mp4Run[]): Uint8Array {
  const pieces = runs.map(splitAtJumps);
  const length = Math.max(0, ...pieces.map((ofTrack) => ofTrack.length));
  return concat(Array.from({ length }, (_, i) => fragment(pieces.flatMap((ofTrack) => ofTrack[i] ?? []))).flat());
}
