import { BitReader } from '../../bitstream/bit-reader.js';
import { concat } from '../bytes.js';
import { unlessDamaged } from '../damage.js';
import type { AudioTrack } from '../types.js';
import { aacTrack, plainAacConfig, readProgramChannels, SAMPLE_RATES, takeBits } from './aac.js';
import type { Framing } from './frame-splitter.js';

const HEADER_SIZE = 7;
const CRC_SIZE = 2;
const PROGRAM_CONFIG_ID = 5;
const ID_BITS = 3;

const rateIndexAt = (bytes: Uint8Array, at: number) => (bytes[at + 2] >> 2) & 15;

/** The program_config_element that opens a frame, as an AudioSpecificConfig ends with it, less its comment. */
function programConfigOf(data: Uint8Array): Uint8Array | undefined {
  const reader = new BitReader(data, 'AAC frame');
  if (reader.u(ID_BITS) !== PROGRAM_CONFIG_ID) return undefined;
  readProgramChannels(reader);
  const bits = reader.position - ID_BITS;
  reader.position = ID_BITS;
  return concat([takeBits(reader, bits), new Uint8Array(1)]);
}

/** AAC in ADTS. The reader in mux.js never returns from a frame of length 0. */
export function adtsFraming(): Framing {
  let config: Uint8Array = new Uint8Array();
  let track: AudioTrack | undefined;
  return {
    sizeAt(bytes, at) {
      const isHeader = bytes[at] === 0xff && (bytes[at + 1] & 0xf6) === 0xf0 && SAMPLE_RATES[rateIndexAt(bytes, at)];
      const size = ((bytes[at + 3] & 3) << 11) | (bytes[at + 4] << 3) | (bytes[at + 5] >> 5);
      return isHeader && size > HEADER_SIZE + CRC_SIZE ? size : 0;
    },
    read(frame) {
      const data = frame.subarray(frame[1] & 1 ? HEADER_SIZE : HEADER_SIZE + CRC_SIZE);
      const channelConfiguration = ((frame[2] & 1) << 2) | (frame[3] >> 6);
      const plain = plainAacConfig((frame[2] >> 6) + 1, rateIndexAt(frame, 0), channelConfiguration);
      if (plain[0] !== config[0] || plain[1] !== config[1] || !track) {
        const program = channelConfiguration ? undefined : unlessDamaged(() => programConfigOf(data));
        config = program ? concat([plain, program]) : plain;
        track = aacTrack(config);
      }
      return track ? [{ track, data, duration: ((frame[6] & 3) + 1) * track.frameDuration! }] : [];
    },
  };
}
