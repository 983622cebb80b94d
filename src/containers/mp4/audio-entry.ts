import { aacTrack, MPEG4_AUDIO } from '../audio/aac.js';
import { flacMetadataTrack } from '../audio/flac.js';
import { withSpeakers } from '../audio/layouts.js';
import { MPEG1_AUDIO, MPEG2_AUDIO } from '../audio/mpeg-audio.js';
import { opusTrack } from '../audio/opus.js';
import { pcmTrack } from '../audio/pcm.js';
import { audioTrack } from '../audio/track.js';
import { ByteReader } from '../bytes.js';
import { unlessDamaged } from '../damage.js';
import type { AudioTrack, PcmFormat } from '../types.js';
import type { Box } from './boxes.js';
import { readChan, readChnl } from './channel-layout.js';
import { audioSampleEntry, Descriptor, esdsEntry } from './sample-entry-writer.js';

const FIELDS_SIZE = 28;
/** What versions 1 and 2 of QuickTime's sound description add to those fields. */
const QUICKTIME_FIELDS_SIZES = [0, 16, 36];
/** The objectTypeIndications of MPEG-2 AAC, and the one that FFmpeg and GPAC give Vorbis. */
const MPEG2_AAC = [0x66, 0x67, 0x68];
const VORBIS = 0xdd;
const MPEG4_MPEG_AUDIO = /^mp4a\.40\.3[234]$/;
const LpcmFlag = { FLOAT: 1, BIG_ENDIAN: 2, SIGNED: 4 };

/** A sound description, whichever version of QuickTime's or ISO's it is. */
interface SoundEntry {
  type: string;
  channels: number;
  sampleRate: number;
  bits: number;
  lpcmFlags: number;
  isQuickTime: boolean;
  /** Finds a child, also inside QuickTime's wave box. */
  find(type: string): Box | undefined;
}

function readFields(entry: Box, timescale: number, isIsoVersion: boolean): SoundEntry {
  const reader = entry.reader().skip(8);
  const version = reader.uint(2);
  let [channels, bits] = [reader.skip(6).uint(2), reader.uint(2)];
  let sampleRate = reader.skip(4).uint(2);
  let lpcmFlags = 0;
  // Rates from 65536 up do not fit, and are left out, halved or cut.
  if (!sampleRate || (timescale > 0xffff && timescale !== 90_000 && timescale < 400_000)) sampleRate = timescale;
  const extraSize = isIsoVersion ? 0 : (QUICKTIME_FIELDS_SIZES[version] ?? 0);
  if (extraSize && version === 2) {
    const rate = reader.skip(6).take(8);
    sampleRate = new DataView(rate.buffer, rate.byteOffset).getFloat64(0);
    [channels, bits, lpcmFlags] = [reader.uint(4), reader.skip(4).uint(4), reader.uint(4)];
  }
  const child = (type: string) => entry.find(type, FIELDS_SIZE + extraSize);
  const find = (type: string) => child(type) ?? child('wave')?.find(type);
  return { type: entry.type, channels, sampleRate, bits, lpcmFlags, isQuickTime: extraSize > 0, find };
}

function pcmFormatOf({ type, bits, lpcmFlags, find }: SoundEntry): PcmFormat | undefined {
  switch (type) {
    case 'alaw':
    case 'ulaw':
      return { encoding: type, bits: 8 };
    case 'raw ':
    case 'NONE':
      return { encoding: bits === 8 ? 'uint' : 'int', bits };
    case 'twos':
    case 'sowt':
      return { encoding: 'int', bits, isLittleEndian: type === 'sowt' };
    case 'in24':
    case 'in32':
    case 'fl32':
    case 'fl64': {
      const isLittleEndian = !!find('enda')?.reader().uint(2);
      return { encoding: type[0] === 'f' ? 'float' : 'int', bits: Number(type.slice(2)), isLittleEndian };
    }
    case 'lpcm': {
      const encoding = lpcmFlags & LpcmFlag.FLOAT ? 'float' : lpcmFlags & LpcmFlag.SIGNED ? 'int' : 'uint';
      return { encoding, bits, isLittleEndian: !(lpcmFlags & LpcmFlag.BIG_ENDIAN) };
    }
    case 'ipcm':
    case 'fpcm': {
      const reader = find('pcmC')?.full().reader;
      const encoding = type === 'fpcm' ? 'float' : 'int';
      return reader && { encoding, isLittleEndian: !!(reader.uint(1) & 1), bits: reader.uint(1) };
    }
  }
}

/** The payload of the descriptor that comes next, if it has this tag. */
function descriptor(reader: ByteReader | undefined, tag: number): ByteReader | undefined {
  if (!reader?.remaining || reader.uint(1) !== tag) return undefined;
  let size = 0;
  for (let byte = 128; byte & 128; size = size * 128 + (byte & 127)) byte = reader.uint(1);
  return new ByteReader(reader.take(Math.min(size, reader.remaining)), 'The esds box');
}

function mpegAudioTrack({ channels, sampleRate }: SoundEntry): AudioTrack {
  const track = audioTrack('mp3', channels, sampleRate);
  return { ...track, sampleEntry: esdsEntry(track, sampleRate < 32_000 ? MPEG2_AUDIO : MPEG1_AUDIO) };
}

function mp4aTrack(entry: SoundEntry): AudioTrack | undefined {
  const stream = descriptor(entry.find('esds')?.full().reader, Descriptor.ES);
  if (!stream) return undefined;
  const flags = stream.skip(2).uint(1);
  if (flags & 128) stream.skip(2); // dependsOn_ES_ID
  if (flags & 64) stream.skip(stream.uint(1)); // URL
  if (flags & 32) stream.skip(2); // OCR_ES_Id
  const decoder = descriptor(stream, Descriptor.DECODER_CONFIG);
  if (!decoder) return undefined;
  const objectType = decoder.uint(1);
  const config = descriptor(decoder.skip(12), Descriptor.DECODER_SPECIFIC_INFO)?.take();
  const aac = config && (objectType === MPEG4_AUDIO || MPEG2_AAC.includes(objectType)) ? aacTrack(config) : undefined;
  const isMpegAudio = objectType === MPEG1_AUDIO || objectType === MPEG2_AUDIO;
  if (isMpegAudio || MPEG4_MPEG_AUDIO.test(aac?.codec ?? '')) return mpegAudioTrack(entry);
  const { channels, sampleRate } = entry;
  if (objectType === VORBIS && config) return audioTrack('vorbis', channels, sampleRate, { config: config.slice() });
  return aac ?? audioTrack(`mp4a.${objectType.toString(16).toUpperCase()}`, channels, sampleRate);
}

function speakersOf({ channels, find }: SoundEntry): string | undefined {
  const [chan, chnl] = [find('chan'), find('chnl')];
  return chan ? readChan(chan) : chnl && readChnl(chnl, channels);
}

function knownTrack(entry: SoundEntry): AudioTrack | undefined {
  const { type, channels, sampleRate, find } = entry;
  const pcm = pcmFormatOf(entry);
  if (pcm) {
    const track = pcmTrack(pcm, channels, sampleRate);
    return (
      track &&
      withSpeakers(
        track,
        unlessDamaged(() => speakersOf(entry)),
      )
    );
  }
  if (type === 'mp4a') return mp4aTrack(entry);
  if (/^(\.mp[123]|ms\?[PU])$/.test(type)) return mpegAudioTrack(entry);
  if (type === 'msVo') return audioTrack('vorbis', channels, sampleRate, { config: find('glbl')?.payload.slice() });
  if (type === 'fLaC') return flacMetadataTrack(find('dfLa')?.payload ?? new Uint8Array());
  if (type === 'Opus') {
    const reader = find('dOps')?.reader().skip(1);
    return reader && opusTrack(reader.uint(1), reader.uint(2), reader.skip(4).uint(2), reader.take());
  }
  if (entry.isQuickTime && (type === 'ac-3' || type === 'ec-3')) {
    const track = audioTrack(type, channels, sampleRate);
    const config = find(type === 'ac-3' ? 'dac3' : 'dec3');
    return config ? { ...track, sampleEntry: audioSampleEntry(type, track, config.bytes) } : track;
  }
}

/** The track for an audio sample entry. Under version 1 of the stsd box, an entry's version is ISO's, not QuickTime's. */
export function readAudioEntry(box: Box, timescale: number, isIsoVersion: boolean): AudioTrack {
  const codec = box.type.toLowerCase();
  const read = () => {
    const entry = readFields(box, timescale, isIsoVersion);
    // The browser may know a format that we do not. The copy lets go of the rest of the moov box.
    const sampleEntry = entry.isQuickTime || /^(mp4a|flac|opus)$/.test(codec) ? new Uint8Array() : box.bytes.slice();
    return knownTrack(entry) ?? audioTrack(codec, entry.channels, entry.sampleRate, { sampleEntry });
  };
  return unlessDamaged(read) ?? audioTrack(codec);
}
