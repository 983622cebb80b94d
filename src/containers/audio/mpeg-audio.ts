import { esdsEntry } from '../mp4/sample-entry-writer.js';
import type { Framing } from './frame-splitter.js';
import { audioTrack, trackCache } from './track.js';

/** The objectTypeIndications of MPEG-1 and MPEG-2 audio. */
export const MPEG1_AUDIO = 0x6b;
export const MPEG2_AUDIO = 0x69;

const SAMPLE_RATES = [44100, 48000, 32000];
/** What the version divides those by: MPEG-2.5, reserved, MPEG-2, MPEG-1. */
const RATE_DIVISORS = [4, NaN, 2, 1];
/** In kilobits a second, by layer and then by bitrate_index from 1. */
const MPEG1_BIT_RATES = [
  [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];
const MPEG2_BIT_RATES = [
  [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];

function readHeader(bytes: Uint8Array, at: number) {
  const divisor = RATE_DIVISORS[(bytes[at + 1] >> 3) & 3];
  const layer = 4 - ((bytes[at + 1] >> 1) & 3);
  const isMpeg1 = divisor === 1;
  const bitRates = isMpeg1 || layer > 3 ? MPEG1_BIT_RATES[layer - 1] : MPEG2_BIT_RATES[Math.min(layer - 1, 1)];
  const bitRate = 1000 * bitRates?.[(bytes[at + 2] >> 4) - 1];
  const sampleRate = SAMPLE_RATES[(bytes[at + 2] >> 2) & 3] / divisor;
  const samples = layer === 1 ? 384 : layer === 3 && !isMpeg1 ? 576 : 1152;
  const slotBytes = layer === 1 ? 4 : 1;
  const slots = Math.floor((samples * bitRate) / (8 * slotBytes * sampleRate)) + ((bytes[at + 2] >> 1) & 1);
  // A reserved value in any field has made the size NaN.
  return { size: slots * slotBytes || 0, layer, isMpeg1, sampleRate, samples };
}

const cached = trackCache();

/** MPEG audio, layers I to III. The codec string `mp2` stands for layer I too. */
export const mpegAudioFraming: Framing = {
  sizeAt: (bytes, at) => (bytes[at] === 0xff && bytes[at + 1] >= 0xe0 ? readHeader(bytes, at).size : 0),
  read(data) {
    const { layer, isMpeg1, sampleRate, samples } = readHeader(data, 0);
    const channels = data[3] >> 6 === 3 ? 1 : 2;
    const track = cached((sampleRate * 4 + layer) * 4 + channels, () => {
      const bare = audioTrack(layer === 3 ? 'mp3' : 'mp2', channels, sampleRate);
      return layer === 3 ? { ...bare, sampleEntry: esdsEntry(bare, isMpeg1 ? MPEG1_AUDIO : MPEG2_AUDIO) } : bare;
    });
    return [{ track, data, duration: samples / sampleRate }];
  },
};
