import { u16, u32 } from '../../../src/containers/mp4/box-writer.js';
import { sectionCrc } from '../../../src/containers/mpeg-ts/program.js';
import type { VideoSample } from '../../../src/containers/types.js';
import { join } from './join.js';

export const VIDEO_PID = 0x100;
export const annexB = (nalUnits: Uint8Array[], startCode = [0, 0, 0, 1]) =>
  join(...nalUnits.flatMap((nalUnit) => [startCode, nalUnit]));
export const packetsOf = (bytes: Uint8Array) =>
  Array.from({ length: bytes.length / 188 }, (_, i) => bytes.slice(188 * i, 188 * i + 188));
export const pidOf = (packet: Uint8Array) => ((packet[1] & 31) << 8) | packet[2];

/** One payload unit in transport packets. */
export function packetise(pid: number, unit: Uint8Array) {
  return join(
    ...Array.from({ length: Math.ceil(unit.length / 184) }, (_, i) => {
      const payload = unit.subarray(184 * i, 184 * i + 184);
      const stuffing = [183 - payload.length, 0, ...Array(182).fill(255)].slice(0, 184 - payload.length);
      return join([0x47], u16((i ? 0 : 0x4000) | pid), [(stuffing.length ? 0x30 : 0x10) | (i & 15)], stuffing, payload);
    }),
  );
}

function section(pid: number, tableId: number, body: number[]) {
  const bytes = join([tableId], u16(0xb000 | (body.length + 9), 1), [0xc1, 0, 0], body);
  return packetise(pid, join([0], bytes, u32(sectionCrc(bytes))));
}

export const pat = (...programs: [number: number, pid: number][]) => section(0, 0, u16(...programs.flat()));
export const pmt = (pid: number, streams: [type: number, pid: number][], descriptorBytes = 0) =>
  section(pid, 2, [
    ...u16(VIDEO_PID, descriptorBytes),
    ...Array(descriptorBytes).fill(0),
    ...streams.flatMap(([type, streamPid]) => [type, ...u16(streamPid, 0)]),
  ]);
export const vvcTables = join(pat([1, 0x20]), pmt(0x20, [[0x33, VIDEO_PID]]));

function stamp(seconds: number) {
  const ticks = Math.round(seconds * 90_000) % 2 ** 33;
  return [0x31 | (Math.floor(ticks / 2 ** 30) << 1), ...u16(((ticks >> 15) << 1) | 1, (ticks << 1) | 1)];
}

/** A PES packet in transport packets, with a PTS and a DTS or with neither. */
export function pes(pid: number, payload: Uint8Array, ...times: number[]) {
  const stamps = times.flatMap(stamp);
  return packetise(pid, join([0, 0, 1, 0xe0, 0, 0, 0x80, times.length ? 0xc0 : 0, stamps.length], stamps, payload));
}

export const videoPackets = (samples: VideoSample[], start = 10) =>
  join(
    ...samples.map((sample) =>
      pes(VIDEO_PID, annexB(sample.nalUnits), start + sample.presentationTime, start + sample.decodeTime - 0.5),
    ),
  );
