// FLAC is the one way to hand plain samples to every browser's MSE. Nothing here compresses.

import { flacTrack } from '../containers/audio/flac.js';
import { trackCache } from '../containers/audio/track.js';
import { u16, u32, zeros } from '../containers/mp4/box-writer.js';
import type { AudioTrack } from '../containers/types.js';

export const MAX_BLOCK_SIZE = 4096;
const MIN_BLOCK_SIZE = 16;
const Subframe = { CONSTANT: 0, VERBATIM: 2 };
const SIZE_CODES = { 16: 4, 24: 6 };
const HEADER_SIZE = 8;

export type FlacBits = keyof typeof SIZE_CODES;

const cached = trackCache();

/** The track that the frames written here belong to. */
export const plainFlacTrack = (channels: number, sampleRate: number, bits: FlacBits): AudioTrack =>
  cached((sampleRate * 8 + channels - 1) * 32 + bits, () => {
    const format = u32((sampleRate << 12) | ((channels - 1) << 9) | ((bits - 1) << 4));
    return flacTrack(Uint8Array.of(...u16(MIN_BLOCK_SIZE, MAX_BLOCK_SIZE), ...zeros(6), ...format, ...zeros(20)))!;
  });

function crcOf(width: number, polynomial: number): (bytes: Uint8Array, end: number) => number {
  const mask = (1 << width) - 1;
  const table = Uint16Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << (width - 8);
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc >> (width - 1) ? polynomial : 0)) & mask;
    return crc;
  });
  return (bytes, end) => {
    let crc = 0;
    for (let at = 0; at < end; at++) crc = ((crc << 8) & mask) ^ table[(crc >> (width - 8)) ^ bytes[at]];
    return crc;
  };
}

const crc8 = crcOf(8, 0x07);
const crc16 = crcOf(16, 0x8005);

/** A frame of `length` samples, from -1 to 1, for each channel. A channel without any is silent. */
export function flacFrame(planes: readonly (Float32Array | undefined)[], length: number, bits: FlacBits): Uint8Array {
  const width = bits >> 3;
  const size = planes.reduce((sum, plane) => sum + 1 + width * (plane ? length : 1), HEADER_SIZE);
  const frame = new Uint8Array(size + 2);
  // Blocks of any size, given in 16 bits, at the rate of the track. The container says where each one belongs.
  frame.set([0xff, 0xf9, 0x70, ((planes.length - 1) << 4) | (SIZE_CODES[bits] << 1), 0, ...u16(length - 1)]);
  frame[HEADER_SIZE - 1] = crc8(frame, HEADER_SIZE - 1);
  const scale = 1 << (bits - 1);
  let at = HEADER_SIZE;
  for (const plane of planes) {
    frame[at++] = plane ? Subframe.VERBATIM : Subframe.CONSTANT;
    if (!plane) at += width;
    for (let i = 0; plane && i < length; i++) {
      const value = Math.max(-scale, Math.min(Math.round(plane[i] * scale), scale - 1));
      if (width === 3) frame[at++] = value >> 16;
      frame[at++] = value >> 8;
      frame[at++] = value;
    }
  }
  frame.set(u16(crc16(frame, size)), size);
  return frame;
}
