import { BitReader } from '../../bitstream/bit-reader.js';
import { box, u16 } from '../mp4/box-writer.js';
import { audioSampleEntry } from '../mp4/sample-entry-writer.js';
import type { AudioTrack } from '../types.js';
import type { AudioFrame, Framing } from './frame-splitter.js';
import { audioTrack, trackCache } from './track.js';

const SAMPLE_RATES = [48000, 44100, 32000];
/** In kilobits a second, by half of frmsizecod. */
const BIT_RATES = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640];
/** By acmod, with a place for the LFE channel. */
const SPEAKERS = ['LR_', 'C_', 'LR_', 'LRC_', 'LR_S', 'LRC_S', 'LR_lr', 'LRC_lr'];
const BLOCK_SAMPLES = 256;
const MAX_AC3_BSID = 10;
const MAX_EAC3_BSID = 16;
const DEPENDENT_STREAM = 1;
const MIN_FRAME_SIZE = 8;

const cached = trackCache();

function describe(codec: string, sampleRate: number, acmod: number, lfeon: number, config: Uint8Array): AudioTrack {
  const speakers = SPEAKERS[acmod].replace('_', lfeon ? 'E' : '');
  const track = audioTrack(codec, speakers.length, sampleRate, { speakers });
  return { ...track, sampleEntry: audioSampleEntry(codec, track, config) };
}

function readAc3(data: Uint8Array): AudioFrame[] {
  const reader = new BitReader(data.subarray(4), 'AC-3 frame');
  const [fscod, frmsizecod, bsid, bsmod, acmod] = [2, 6, 5, 3, 3].map((bits) => reader.u(bits));
  if (acmod & 1 && acmod !== 1) reader.skip(2); // cmixlev
  if (acmod & 4) reader.skip(2); // surmixlev
  if (acmod === 2) reader.skip(2); // dsurmod
  const lfeon = reader.flag();
  const sampleRate = SAMPLE_RATES[fscod] >> Math.max(bsid - 8, 0);
  const fields = (fscod << 14) | (bsid << 9) | (bsmod << 6) | (acmod << 3) | (lfeon << 2);
  const config = () => box('dac3', u16(fields | (frmsizecod >> 4)), [(frmsizecod >> 1) << 5]);
  const track = cached(fields, () => describe('ac-3', sampleRate, acmod, lfeon, config()));
  return [{ track, data, duration: (6 * BLOCK_SAMPLES) / sampleRate }];
}

function readEac3(data: Uint8Array): AudioFrame[] {
  const reader = new BitReader(data.subarray(2), 'E-AC-3 frame');
  const [strmtyp, substreamid, , fscod, code, acmod, lfeon, bsid] = [2, 3, 11, 2, 2, 3, 1, 5].map((n) => reader.u(n));
  // The first independent substream is a whole mix, of up to 5.1 channels.
  if (strmtyp === DEPENDENT_STREAM || substreamid) return [];
  const sampleRate = SAMPLE_RATES[fscod] ?? SAMPLE_RATES[code] / 2;
  if (!sampleRate) return [];
  const duration = ((fscod === 3 ? 6 : [1, 2, 3, 6][code]) * BLOCK_SAMPLES) / sampleRate;
  const fields = (fscod << 14) | (bsid << 9) | (acmod << 1) | lfeon;
  const config = () => box('dec3', u16(Math.round(data.length / duration / 125) << 3, fields), [0]);
  const track = cached(sampleRate * 2 ** 16 + fields, () => describe('ec-3', sampleRate, acmod, lfeon, config()));
  return [{ track, data, duration }];
}

/** AC-3 and E-AC-3. */
export const ac3Framing: Framing = {
  sizeAt(bytes, at) {
    const bsid = bytes[at + 5] >> 3;
    if (bytes[at] !== 0x0b || bytes[at + 1] !== 0x77 || bsid > MAX_EAC3_BSID) return 0;
    if (bsid > MAX_AC3_BSID) {
      const size = 2 * ((((bytes[at + 2] & 7) << 8) | bytes[at + 3]) + 1);
      return size < MIN_FRAME_SIZE ? 0 : size;
    }
    const sampleRate = SAMPLE_RATES[bytes[at + 4] >> 6];
    const words = Math.floor((96_000 * BIT_RATES[(bytes[at + 4] & 63) >> 1]) / sampleRate);
    return 2 * (words + (sampleRate === 44100 ? bytes[at + 4] & 1 : 0)) || 0;
  },
  read: (data) => (data[5] >> 3 > MAX_AC3_BSID ? readEac3(data) : readAc3(data)),
};
