import type { AudioTrack, PcmFormat } from '../types.js';
import type { AudioFrame, Framing } from './frame-splitter.js';
import { audioTrack, trackCache } from './track.js';

const WIDTHS = { int: [8, 16, 24, 32, 64], uint: [8], float: [32, 64], alaw: [8], ulaw: [8], aes3: [16, 20, 24] };
/** The bits that follow each AES3 sample: validity, user data, channel status and framing. */
export const AES3_FLAG_BITS = 4;

/** The track for samples in a format, if there is such a format. */
export function pcmTrack(pcm: PcmFormat, channels: number, sampleRate: number): AudioTrack | undefined {
  return WIDTHS[pcm.encoding].includes(pcm.bits) ? audioTrack('pcm', channels, sampleRate, { pcm }) : undefined;
}

/** The bytes that one sample of every channel takes. */
export const pcmFrameSize = ({ encoding, bits }: PcmFormat, channels: number): number =>
  (channels * (encoding === 'aes3' ? bits + AES3_FLAG_BITS : bits)) / 8;

export const pcmDuration = ({ pcm, channels, sampleRate }: AudioTrack, data: Uint8Array): number =>
  Math.floor(data.length / pcmFrameSize(pcm!, channels)) / sampleRate;

/** G.711 as cameras send it: one channel at 8 kHz, with no headers. */
export function g711Framing(encoding: 'alaw' | 'ulaw'): Framing {
  const track = pcmTrack({ encoding, bits: 8 }, 1, 8000)!;
  return {
    sizeAt: (bytes, at) => bytes.length - at,
    read: (data) => [{ track, data, duration: pcmDuration(track, data) }],
  };
}

const PACKET_HEADER_SIZE = 4;

/** Both kinds of PCM in transport streams open a packet with its size, and two bytes that say what it holds. */
function packetFraming(describe: (fields: number) => AudioTrack | undefined, mask: number): Framing {
  const cached = trackCache();
  const fieldsAt = (bytes: Uint8Array, at: number) => ((bytes[at + 2] << 8) | bytes[at + 3]) & mask;
  return {
    sizeAt(bytes, at) {
      const size = (bytes[at] << 8) | bytes[at + 1];
      return size && describe(fieldsAt(bytes, at)) ? PACKET_HEADER_SIZE + size : 0;
    },
    read(packet): AudioFrame[] {
      const fields = fieldsAt(packet, 0);
      const track = cached(fields, () => describe(fields)!);
      const data = packet.subarray(PACKET_HEADER_SIZE);
      return [{ track, data, duration: pcmDuration(track, data) }];
    },
  };
}

/** By channel_assignment. An odd number of channels is padded with one that is not heard. */
const BLU_RAY_SPEAKERS = ' C-  LR LRC- LRS- LRCS LRlr LRClr- LRClrE LRCllrr- LRCllrrE'.split(' ');
const BLU_RAY_RATES: Record<number, number | undefined> = { 1: 48_000, 4: 96_000, 5: 192_000 };

/** LPCM as Blu-ray has it. Samples of 20 bits take 24. */
export const bluRayFraming: Framing = packetFraming((fields) => {
  const speakers = BLU_RAY_SPEAKERS[fields >> 12];
  const sampleRate = BLU_RAY_RATES[(fields >> 8) & 15];
  const bits = [0, 16, 24, 24][(fields >> 6) & 3];
  if (!speakers || !sampleRate || !bits) return undefined;
  return audioTrack('pcm', speakers.length, sampleRate, { pcm: { encoding: 'int', bits }, speakers });
}, 0xffc0);

/** AES3 as SMPTE 302M has it. */
export const aes3Framing: Framing = packetFraming(
  (fields) => pcmTrack({ encoding: 'aes3', bits: 16 + 4 * ((fields >> 4) & 3) }, 2 + 2 * (fields >> 14), 48_000),
  0xc030,
);
