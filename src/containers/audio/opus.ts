import { box, u16, u32 } from '../mp4/box-writer.js';
import { audioSampleEntry } from '../mp4/sample-entry-writer.js';
import type { AudioTrack } from '../types.js';
import type { Framing } from './frame-splitter.js';
import { audioTrack } from './track.js';

const SAMPLE_RATE = 48_000;
const HEAD_SIZE = 19;
/** For three to eight channels in a transport stream: the streams, the coupled ones among them, and the mapping. */
const SURROUND_MAPPINGS = [
  [2, 1, 0, 2, 1],
  [2, 2, 0, 1, 2, 3],
  [3, 2, 0, 4, 1, 2, 3],
  [4, 2, 0, 4, 1, 2, 3, 5],
  [4, 3, 0, 4, 1, 2, 3, 5, 6],
  [5, 3, 0, 6, 1, 2, 3, 4, 5, 7],
];
const UNCOUPLED = 0x80;

/** `mapping` starts with its family. Chromium refuses an input rate other than that of the sample entry. */
export function opusTrack(channels: number, preSkip: number, gain: number, mapping: Iterable<number>): AudioTrack {
  const track = audioTrack('opus', channels, SAMPLE_RATE);
  const config = box('dOps', [0, channels], u16(preSkip), u32(SAMPLE_RATE), u16(gain), [...mapping]);
  return { ...track, sampleEntry: audioSampleEntry('Opus', track, config) };
}

/** The track for an OpusHead, if it is whole. */
export function opusHeadTrack(head: Uint8Array): AudioTrack | undefined {
  if (head.length < HEAD_SIZE) return undefined;
  const mapping = head.subarray(HEAD_SIZE - 1, HEAD_SIZE + 2 + head[9]);
  return opusTrack(head[9], head[10] | (head[11] << 8), head[16] | (head[17] << 8), mapping);
}

/** The track for the channel_config_code of a transport stream, unless that spells its mapping out or is reserved. */
export function opusTsTrack(code: number): AudioTrack | undefined {
  const channels = code & ~UNCOUPLED || 2;
  if (channels > 8 || code === (UNCOUPLED | 1)) return undefined;
  if (code & UNCOUPLED) return opusTrack(channels, 0, 0, [1, channels, 0, ...Array(channels).keys()]);
  return opusTrack(channels, 0, 0, channels > 2 ? [1, ...SURROUND_MAPPINGS[channels - 3]] : [0]);
}

/** The length of an Opus packet in seconds, from its table-of-contents byte. */
export function opusDuration(packet: Uint8Array): number {
  const config = packet[0] >> 3;
  const milliseconds =
    config < 12 ? [10, 20, 40, 60][config & 3] : config < 16 ? 10 << (config & 1) : 2.5 * 2 ** (config & 3);
  return ([1, 2, 2, packet[1] & 63][packet[0] & 3] * milliseconds) / 1000;
}

/** Where the packet after an opus_control_header starts and ends. */
function packetAfter(bytes: Uint8Array, at: number): [start: number, end: number] {
  const flags = bytes[at + 1];
  let size = 0;
  for (at += 2; bytes[at] === 255; at++) size += 255;
  size += bytes[at++] ?? 0;
  at += (flags & 16 ? 2 : 0) + (flags & 8 ? 2 : 0); // start_trim, end_trim
  if (flags & 4) at += 1 + (bytes[at] ?? 0); // control_extension
  return [at, at + size];
}

/** Opus as a transport stream frames it. */
export const opusFraming = (track: AudioTrack): Framing => ({
  sizeAt: (bytes, at) => (bytes[at] === 0x7f && bytes[at + 1] >= 0xe0 ? packetAfter(bytes, at)[1] - at : 0),
  read(frame) {
    const data = frame.subarray(...packetAfter(frame, 0));
    return data.length ? [{ track, data, duration: opusDuration(data) }] : [];
  },
});
