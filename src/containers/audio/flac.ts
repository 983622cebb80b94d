import { BitReader } from '../../bitstream/bit-reader.js';
import { fourCc, fullBox } from '../mp4/box-writer.js';
import { audioSampleEntry } from '../mp4/sample-entry-writer.js';
import type { AudioTrack } from '../types.js';
import { speakersOfMask, withSpeakers } from './layouts.js';
import { audioTrack } from './track.js';

const STREAM_INFO_SIZE = 34;
const BLOCK_HEADER_SIZE = 4;
const LAST_BLOCK = 0x80;

/** The track for a STREAMINFO block, if it is whole. */
export function flacTrack(streamInfo: Uint8Array, speakers?: string): AudioTrack | undefined {
  if (streamInfo.length < STREAM_INFO_SIZE) return undefined;
  const reader = new BitReader(streamInfo.subarray(10), 'STREAMINFO block');
  const [sampleRate, channels, bits] = [reader.u(20), reader.u(3) + 1, reader.u(5) + 1];
  const block = [LAST_BLOCK, 0, 0, STREAM_INFO_SIZE, ...streamInfo.subarray(0, STREAM_INFO_SIZE)];
  const track = withSpeakers(audioTrack('flac', channels, sampleRate), speakers);
  // Chromium's MSE fails on samples that are not whole bytes, and that stops the video too. It supports no channel
  // layouts.
  if (bits % 8 || track.speakers) return { ...track, config: Uint8Array.of(...fourCc('fLaC'), ...block) };
  return { ...track, sampleEntry: audioSampleEntry('fLaC', track, fullBox('dfLa', 0, 0, block), bits) };
}

/** The track for metadata blocks that follow four other bytes, as in Matroska's CodecPrivate and in a dfLa box. */
export function flacMetadataTrack(bytes: Uint8Array): AudioTrack | undefined {
  const comments = new TextDecoder('latin1').decode(bytes);
  const mask = /WAVEFORMATEXTENSIBLE_CHANNEL_MASK=(0x[\da-f]+)/i.exec(comments)?.[1];
  return flacTrack(bytes.subarray(4 + BLOCK_HEADER_SIZE), speakersOfMask(Number(mask)));
}

/** The number of samples in each channel of a frame. */
export function flacBlockSize(frame: Uint8Array): number {
  const code = frame[2] >> 4;
  if (code < 6) return code < 2 ? 192 * code : 144 << code;
  if (code > 7) return 1 << code;
  // The size follows a frame number that is coded as in UTF-8.
  const at = 4 + Math.max(Math.clz32(~(frame[4] << 24)), 1);
  return 1 + (code === 6 ? frame[at] | 0 : (frame[at] << 8) | frame[at + 1]);
}
