import type { SegmentSize } from '../analysis/bit-rate.js';
import { fullBox, u16, u32, u64 } from '../containers/mp4/box-writer.js';
import { checkLimit } from '../limits.js';
import { Encryptor, type Protection } from './encryptor.js';
import { named } from './faults.js';
import { TRACK_ID, writeFragment } from './mp4/fragment.js';
import { writeHeader } from './mp4/movie-box.js';
import type { Destination, Sample, Spool, Track } from './types.js';

const MAX_INDEXED_SEGMENTS = 0xffff;
const STARTS_WITH_SAP = 8;

/** A segment that has been written. `start` and `duration` are in ticks of presentation time. */
export interface WrittenSegment extends SegmentSize {
  start: number;
  duration: number;
  sapType: number;
}

/** The segments of a track, and where they are. */
export interface WrittenTrack<T extends Track = Track> {
  /** The start of its files' names. It needs no escaping in a URL. */
  id: string;
  track: T;
  segments: WrittenSegment[];
  encryptor?: Encryptor;
  /** Set if it is one file: the sizes of the header and of the index, which the segments follow. */
  singleFile?: { headerSize: number; indexSize: number };
}

export const headerName = (id: string): string => `${id}-init.mp4`;
export const segmentName = (id: string, number: number | string): string => `${id}-${number}.m4s`;
export const trackFileName = (id: string): string => `${id}.mp4`;

/** Whether every segment can be decoded alone. */
export const isIndependent = ({ segments }: WrittenTrack): boolean => segments.every(({ sapType }) => sapType <= 2);

function segmentIndexBox(segments: WrittenSegment[], timescale: number): Uint8Array {
  checkLimit('The number of segments in one file', segments.length, MAX_INDEXED_SEGMENTS);
  const references = segments.flatMap(({ bytes, duration, sapType }) =>
    u32(bytes, duration, (STARTS_WITH_SAP | sapType) << 28),
  );
  const fields = [u32(TRACK_ID, timescale), u64(segments[0].start), u64(0), u16(0, segments.length)];
  return fullBox('sidx', 1, 0, ...fields, references);
}

/** Writes the segments of one track, each to a file of its own or all to one. */
export class TrackWriter<T extends Track> {
  private readonly segments: WrittenSegment[] = [];
  private readonly encryptor?: Encryptor;
  private readonly spool?: Spool;

  constructor(
    readonly id: string,
    readonly track: T,
    private readonly destination: Destination,
    { singleFile, protection }: { singleFile?: boolean; protection?: Protection },
  ) {
    this.encryptor = protection && new Encryptor(protection, track.kind);
    this.spool = singleFile ? destination.spool() : undefined;
  }

  write(samples: Sample[]): void {
    if (!samples.length) return;
    const { id, segments, encryptor, spool } = this;
    const track: Track = this.track;
    const number = segments.length + 1;
    let fragment;
    try {
      fragment = writeFragment(encryptor ? samples.map(encryptor.encrypt) : samples, number);
    } catch (error) {
      throw named(track.source, error);
    }
    if (spool) spool.append(fragment);
    else this.destination.write(segmentName(id, number), [fragment]);

    const [first, last] = [samples[0], samples.at(-1)!];
    const leadIn = track.kind === 'audio' ? track.leadIn : 0;
    const start = Math.max(first.decodeTime - leadIn, 0);
    const duration = Math.max(last.decodeTime + last.duration - leadIn - start, 1);
    segments.push({
      start,
      duration,
      seconds: duration / track.timescale,
      bytes: fragment.length,
      sapType: first.sapType!,
    });
  }

  /** Writes the header, which only now can say what the largest picture is. */
  finish(): WrittenTrack<T> {
    const { id, track, segments, encryptor, spool, destination } = this;
    const written = { id, track, segments, encryptor };
    const header = writeHeader(track, isIndependent(written), encryptor);
    if (!spool) {
      destination.write(headerName(id), [header]);
      return written;
    }
    const index = segmentIndexBox(segments, track.timescale);
    destination.write(trackFileName(id), spool.drain(header, index));
    return { ...written, singleFile: { headerSize: header.length, indexSize: index.length } };
  }
}
