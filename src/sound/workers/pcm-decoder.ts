import { AES3_FLAG_BITS, pcmFrameSize } from '../../containers/audio/pcm.js';
import type { PcmFormat } from '../../containers/types.js';
import type { OpenDecoder } from './transcoder.js';

/** The expansions of ITU-T G.711, to 16 bits. */
function expandALaw(byte: number): number {
  const code = byte ^ 0x55;
  const segment = (code >> 4) & 7;
  const magnitude = segment ? (((code & 15) << 4) + 0x108) << (segment - 1) : ((code & 15) << 4) + 8;
  return code & 0x80 ? magnitude : -magnitude;
}

function expandMuLaw(byte: number): number {
  const code = ~byte;
  const magnitude = ((((code & 15) << 3) + 0x84) << ((code >> 4) & 7)) - 0x84;
  return code & 0x80 ? -magnitude : magnitude;
}

/** Gives the function that reads the sample with an index, counted through all channels. */
function sampleReader({ encoding, bits, isLittleEndian }: PcmFormat, data: Uint8Array): (index: number) => number {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const width = bits >> 3;
  switch (encoding) {
    case 'alaw':
      return (index) => expandALaw(data[index]) / 2 ** 15;
    case 'ulaw':
      return (index) => expandMuLaw(data[index]) / 2 ** 15;
    case 'uint':
      return (index) => data[index] / 2 ** 7 - 1;
    case 'float':
      return (index) => view[bits === 32 ? 'getFloat32' : 'getFloat64'](index * width, isLittleEndian);
    case 'aes3':
      // The least significant bit comes first.
      return (index) => {
        let value = 0;
        for (let at = index * (bits + AES3_FLAG_BITS), end = at + bits; at < end; at++) {
          value = (value >>> 1) | ((data[at >> 3] >> (~at & 7)) << 31);
        }
        return value / 2 ** 31;
      };
    case 'int': {
      const [top, step] = isLittleEndian ? [width - 1, -1] : [0, 1];
      return (index) => {
        let value = 0;
        for (let i = 0; i < width && i < 3; i++) value |= data[index * width + top + i * step] << (24 - 8 * i);
        return value / 2 ** 31;
      };
    }
  }
}

export const openPcm: OpenDecoder = async ({ pcm, channels, sampleRate, speakers }) => ({
  decode: (samples) =>
    samples.map((data) => {
      const read = sampleReader(pcm!, data);
      const length = Math.floor(data.length / pcmFrameSize(pcm!, channels));
      const planes = Array.from({ length: channels }, (_, channel) => {
        const plane = new Float32Array(length);
        for (let i = 0; i < length; i++) plane[i] = read(i * channels + channel);
        return plane;
      });
      return [{ planes, sampleRate, speakers }];
    }),
});
