import { BitReader, repeat } from '../../bitstream/bit-reader.js';
import { unlessDamaged } from '../damage.js';
import type { AudioTrack } from '../types.js';
import { aacTrack, readAacConfig, takeBits } from './aac.js';
import type { AudioFrame, Framing } from './frame-splitter.js';
import { isSameTrack } from './track.js';

const SYNC_LAYER_SIZE = 3;

interface MuxConfig {
  track: AudioTrack;
  subFrames: number;
}

/** LatmGetValue(). */
const readValue = (reader: BitReader) => reader.u(8 * (reader.u(2) + 1));

/** Reads a StreamMuxConfig of the kind that broadcasts have: one program of one layer, in frames of any length. */
function readMuxConfig(reader: BitReader): MuxConfig | undefined {
  const version = reader.flag();
  if (version && reader.flag()) return undefined; // audioMuxVersionA
  if (version) readValue(reader); // taraBufferFullness
  reader.skip(1); // allStreamsSameTimeFraming
  const subFrames = reader.u(6) + 1;
  if (reader.u(7)) return undefined; // numProgram, numLayer

  let configBits = version && readValue(reader);
  if (!version) {
    const start = reader.position;
    if (!readAacConfig(reader).frameSamples) return undefined;
    configBits = reader.position - start;
    reader.position = start;
  }
  const track = aacTrack(takeBits(reader, configBits));
  if (!track || reader.u(3)) return undefined; // frameLengthType
  reader.skip(8); // latmBufferFullness
  if (reader.flag()) {
    // otherDataLenBits
    if (version) readValue(reader);
    else while (reader.u(9) >> 8);
  }
  if (reader.flag()) reader.skip(8); // crcCheckSum
  return { track: { ...track, isLatm: true }, subFrames };
}

function readPayload(reader: BitReader): Uint8Array {
  let size = 0;
  for (let part = 255; part === 255; size += part) part = reader.u(8);
  return takeBits(reader, 8 * size);
}

/** AAC in LATM, under the LOAS sync layer. Frames before the first configuration are lost. */
export function latmFraming(): Framing {
  let config: MuxConfig | undefined;

  function readMuxElement(reader: BitReader): AudioFrame[] {
    if (!reader.flag()) {
      const next = readMuxConfig(reader);
      config = next && config && isSameTrack(next.track, config.track) ? { ...next, track: config.track } : next;
    }
    if (!config) return [];
    const { track, subFrames } = config;
    const duration = track.frameDuration ?? 1024 / track.sampleRate;
    return repeat(subFrames, () => ({ track, data: readPayload(reader), duration })).filter(({ data }) => data.length);
  }

  return {
    sizeAt: (bytes, at) =>
      bytes[at] === 0x56 && bytes[at + 1] >= 0xe0 ? SYNC_LAYER_SIZE + (((bytes[at + 1] & 31) << 8) | bytes[at + 2]) : 0,
    read: (frame) =>
      unlessDamaged(() => readMuxElement(new BitReader(frame.subarray(SYNC_LAYER_SIZE), 'LATM frame'))) ?? [],
  };
}
