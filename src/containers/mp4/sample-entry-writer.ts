import type { AudioTrack } from '../types.js';
import { box, fullBox, u16, u32, zeros } from './box-writer.js';

const DATA_REFERENCE = [...zeros(6), ...u16(1)];
const DPI_72 = 72 << 16;

/** A VisualSampleEntry around its configuration boxes. */
export const visualSampleEntry = (type: string, width: number, height: number, ...boxes: Uint8Array[]): Uint8Array =>
  box(
    type,
    DATA_REFERENCE,
    zeros(16),
    u16(width, height),
    u32(DPI_72, DPI_72, 0),
    u16(1), // frame_count
    zeros(32), // compressorname
    u16(24, -1), // depth, pre_defined
    ...boxes,
  );

type AudioFormat = Pick<AudioTrack, 'channels' | 'sampleRate'>;

/** A rate is halved until it fits in 16 bits, and the configuration box has the true one. Firefox refuses FLAC with 0. */
const fittedRate = (rate: number): number => (rate < 65536 ? rate : fittedRate(rate >> 1));

/** An AudioSampleEntry around its configuration box. */
export const audioSampleEntry = (
  type: string,
  { channels, sampleRate }: AudioFormat,
  config: Uint8Array,
  bits = 16,
): Uint8Array => box(type, DATA_REFERENCE, zeros(8), u16(channels, bits, 0, 0, fittedRate(sampleRate), 0), config);

/** The tags of the nested descriptors in an esds box. */
export const Descriptor = { ES: 3, DECODER_CONFIG: 4, DECODER_SPECIFIC_INFO: 5, SL_CONFIG: 6 } as const;
const AUDIO_STREAM = 0x15;

const descriptor = (tag: number, payload: number[]) => [
  tag,
  0x80 | (payload.length >> 7),
  payload.length & 127,
  ...payload,
];

/** The mp4a sample entry for an objectTypeIndication, with its DecoderSpecificInfo if it has any. */
export function esdsEntry(format: AudioFormat, objectType: number, config?: Uint8Array): Uint8Array {
  const specificInfo = config ? descriptor(Descriptor.DECODER_SPECIFIC_INFO, [...config]) : [];
  const decoderConfig = descriptor(Descriptor.DECODER_CONFIG, [
    objectType,
    AUDIO_STREAM,
    ...zeros(11),
    ...specificInfo,
  ]);
  const stream = descriptor(Descriptor.ES, [0, 0, 0, ...decoderConfig, ...descriptor(Descriptor.SL_CONFIG, [2])]);
  return audioSampleEntry('mp4a', format, fullBox('esds', 0, 0, stream));
}
