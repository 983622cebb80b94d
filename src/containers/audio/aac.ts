import { BitReader } from '../../bitstream/bit-reader.js';
import { unlessDamaged } from '../damage.js';
import { esdsEntry } from '../mp4/sample-entry-writer.js';
import type { AudioTrack } from '../types.js';
import { audioTrack } from './track.js';

/** The objectTypeIndication of MPEG-4 audio. */
export const MPEG4_AUDIO = 0x40;
export const SAMPLE_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];

/** Far more than any configuration takes. */
const MAX_CONFIG_SIZE = 1024;
const ObjectType = { LTP: 4, SBR: 5, PS: 29, ESCAPE: 31 };
const CHANNEL_COUNTS = [0, 1, 2, 3, 4, 5, 6, 8, 0, 0, 0, 7, 8, 24, 8];

/** What an AudioSpecificConfig says. The rate is that of the core, which SBR may double. */
interface AacConfig {
  objectType: number;
  sampleRate: number;
  channels: number;
  channelConfiguration: number;
  /** Undefined for the object types whose configuration is not read. */
  frameSamples?: number;
}

/** The next `count` bits, which need not start a byte, padded with zeros to whole bytes. */
export function takeBits(reader: BitReader, count: number): Uint8Array {
  const { bytes, position } = reader;
  reader.skip(count);
  const taken = new Uint8Array((count + 7) >> 3);
  for (let i = 0, at = position >> 3; i < taken.length; i++, at++) {
    taken[i] = ((bytes[at] << 8) | bytes[at + 1]) >> (8 - (position & 7));
  }
  taken[taken.length - 1] &= 255 << (-count & 7);
  return taken;
}

/** Reads a program_config_element up to its byte alignment, and counts its channels. */
export function readProgramChannels(reader: BitReader): number {
  reader.skip(10); // element_instance_tag, object_type, sampling_frequency_index
  const elements = reader.u(4) + reader.u(4) + reader.u(4);
  const [lowFrequency, data, coupling] = [reader.u(2), reader.u(3), reader.u(4)];
  for (const mixdownBits of [4, 4, 3]) if (reader.flag()) reader.skip(mixdownBits);
  let channels = lowFrequency;
  for (let i = 0; i < elements; i++) channels += 1 + (reader.u(5) >> 4);
  reader.skip(4 * (lowFrequency + data) + 5 * coupling);
  return channels;
}

/** Reads an AudioSpecificConfig: whole for the AAC object types, bar the extensions that may trail it. */
export function readAacConfig(reader: BitReader): AacConfig {
  const start = reader.position;
  const readType = (type = reader.u(5)) => (type === ObjectType.ESCAPE ? 32 + reader.u(6) : type);
  const readRate = (index = reader.u(4)) => (index === 15 ? reader.u(24) : (SAMPLE_RATES[index] ?? 0));
  const [objectType, sampleRate, channelConfiguration] = [readType(), readRate(), reader.u(4)];
  const config = { objectType, sampleRate, channelConfiguration, channels: CHANNEL_COUNTS[channelConfiguration] ?? 0 };
  let coreType = config.objectType;
  if (coreType === ObjectType.SBR || coreType === ObjectType.PS) {
    readRate();
    coreType = readType();
  }
  if (coreType > ObjectType.LTP) return config;

  const frameSamples = reader.flag() ? 960 : 1024;
  if (reader.flag()) reader.skip(14); // coreCoderDelay
  const hasExtension = reader.flag();
  if (!channelConfiguration) {
    config.channels = readProgramChannels(reader);
    reader.skip((start - reader.position) & 7);
    reader.skip(8 * reader.u(8)); // comment_field_data
  }
  reader.skip(hasExtension);
  return { ...config, frameSamples };
}

/** The track for an AudioSpecificConfig, if it makes sense. */
export function aacTrack(config: Uint8Array): AudioTrack | undefined {
  const fields = unlessDamaged(() => readAacConfig(new BitReader(config, 'AudioSpecificConfig')));
  if (!fields?.sampleRate || config.length > MAX_CONFIG_SIZE) return undefined;
  const track = audioTrack(`mp4a.40.${fields.objectType}`, fields.channels, fields.sampleRate);
  const frameDuration = fields.frameSamples && fields.frameSamples / track.sampleRate;
  // Chromium's MSE fails on other layouts, such as FFmpeg's for 5.1 with side speakers, and that stops the video too.
  const isPlainLayout = (fields.channelConfiguration >= 1 && fields.channelConfiguration <= 7) || !frameDuration;
  const sampleEntry = isPlainLayout ? esdsEntry(track, MPEG4_AUDIO, config) : track.sampleEntry;
  return { ...track, frameDuration, sampleEntry, config: config.slice() };
}

/** The AudioSpecificConfig that says no more than this. */
export const plainAacConfig = (objectType: number, rateIndex: number, channelConfiguration: number): Uint8Array =>
  Uint8Array.of((objectType << 3) | (rateIndex >> 1), (rateIndex << 7) | (channelConfiguration << 3));
