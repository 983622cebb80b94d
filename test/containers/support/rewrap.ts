import { Remuxer } from '../../../src/containers/remuxer.js';
import { u16 } from '../../../src/containers/mp4/box-writer.js';
import { Id } from '../../../src/containers/matroska/ebml.js';
import type { VideoSample } from '../../../src/containers/types.js';
import { join } from './demux.js';
import { cluster, element, matroska, vvcTrackEntry } from './matroska.js';
import { lengthPrefixed, plainMp4, videoTrack } from './plain-mp4.js';
import { annexB, pes, VIDEO_PID, vvcTables } from './transport-stream.js';

const stampsOf = ({ presentationTime, decodeTime }: VideoSample) =>
  Number.isNaN(presentationTime) ? [] : [presentationTime, decodeTime];

/** An initialisation segment, and media segments that start at these samples. */
export function segments(samples: VideoSample[], startsSegment: (sample: VideoSample, index: number) => boolean) {
  const remuxer = new Remuxer();
  remuxer.push({ kind: 'tracks', tracks: { video: { codec: 'vvi1', width: 640, height: 360 } } });
  const taken = samples.flatMap((sample, index) => {
    const before = (startsSegment(sample, index) && remuxer.take()) || [];
    remuxer.push({ kind: 'video', sample });
    return before;
  });
  taken.push(remuxer.take()!);
  return [taken[0].init!, ...taken.map(({ media }) => media)];
}

/** PES packets of a size that takes no notice of access units. Each has the times of the first one that starts in it. */
export function looseTransportStream(samples: VideoSample[], size: number) {
  const units = samples.map(({ nalUnits }) => annexB(nalUnits, [0, 0, 1]));
  const bytes = join(...units);
  let position = 0;
  const starts = units.map((unit) => (position += unit.length) - unit.length);
  const packets = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => {
    const first = samples[starts.findIndex((start) => Math.floor(start / size) === i)];
    return pes(VIDEO_PID, bytes.subarray(i * size, (i + 1) * size), ...(first ? stampsOf(first) : []));
  });
  return join(vvcTables, ...packets);
}

/** Writers that put down whatever times the samples have. */
export const WRITERS = {
  'mpeg-ts': (samples: VideoSample[]) =>
    join(vvcTables, ...samples.map((sample) => pes(VIDEO_PID, annexB(sample.nalUnits), ...stampsOf(sample)))),
  matroska: (samples: VideoSample[]) =>
    matroska(
      [vvcTrackEntry()],
      ...samples.map(({ nalUnits, presentationTime }) =>
        cluster(
          Math.round(1000 * presentationTime),
          element(Id.SimpleBlock, [0x81], u16(0), [0], lengthPrefixed(nalUnits)),
        ),
      ),
    ),
  mp4: (samples: VideoSample[]) => plainMp4([videoTrack(samples)]),
  'fragmented mp4': (samples: VideoSample[]) => join(...segments(samples, (_, index) => index % 64 === 0)),
};
