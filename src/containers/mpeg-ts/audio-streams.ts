import { ac3Framing } from '../audio/ac3.js';
import { adtsFraming } from '../audio/adts.js';
import { HEADER_BYTES, type Framing } from '../audio/frame-splitter.js';
import { latmFraming } from '../audio/latm.js';
import { mpegAudioFraming } from '../audio/mpeg-audio.js';
import { opusFraming, opusTsTrack } from '../audio/opus.js';
import { aes3Framing, bluRayFraming, g711Framing } from '../audio/pcm.js';
import { ascii } from '../bytes.js';

/** An elementary stream as a PMT describes it. */
export interface AudioStream {
  pid: number;
  /** The expected codec, which its frames may overrule. Undefined for private data that is not known to be audio. */
  codec?: string;
  /** For the formats that cannot be told from their bytes. */
  framing?: 'blu-ray' | 'aes3' | 'alaw' | 'ulaw' | { opusChannelCode: number };
  /** The PMT says nothing else about it, as for the sound that FFmpeg has no stream type for. */
  isBare: boolean;
  language: string;
  /** False for commentary, and for sound without dialogue. */
  isMain: boolean;
}

const AAC = 'mp4a.40.2';
const PRIVATE_DATA = 0x06;
const BLU_RAY_LPCM = 0x80;
type Codecs<Key extends string | number> = Partial<Record<Key, string>>;
/** By stream type: those of MPEG and ATSC, and those that only mean this on Blu-ray. */
const CODECS: Codecs<number> = { 3: 'mp3', 4: 'mp3', 0x0f: AAC, 0x11: AAC, 0x2d: 'MHM1', 0x81: 'ac-3', 0x87: 'ec-3' };
const BLU_RAY_CODECS: Codecs<number> = {
  0x80: 'pcm',
  0x82: 'DTS',
  0x83: 'TrueHD',
  0x84: 'ec-3',
  0x85: 'DTS',
  0x86: 'DTS',
  0xa1: 'ec-3',
  0xa2: 'DTS',
};
/** By stream type, as cameras use them. On Blu-ray these are subtitles and menus. */
const G711: Partial<Record<number, 'alaw' | 'ulaw'>> = { 0x90: 'alaw', 0x91: 'ulaw' };
/** By the tag of a DVB descriptor, and by the format_identifier of a registration descriptor. */
const DVB_CODECS: Codecs<number> = { 0x6a: 'ac-3', 0x7a: 'ec-3', 0x7b: 'DTS', 0x7c: AAC };
const REGISTERED_CODECS: Codecs<string> = {
  'AC-3': 'ac-3',
  EAC3: 'ec-3',
  'AC-4': 'AC-4',
  DTS1: 'DTS',
  DTS2: 'DTS',
  DTS3: 'DTS',
  Opus: 'opus',
  BSSD: 'pcm',
};
const Tag = { REGISTRATION: 0x05, LANGUAGE: 0x0a, TELETEXT: 0x56, SUBTITLES: 0x59, EXTENSION: 0x7f };
const Extension = { DTS_HD: 0x0e, AC4: 0x15, OPUS: 0x80 };
const MAIN_AUDIO_TYPES = [undefined, 0, 0x80];

/** The payloads of descriptors, by tag; those of DVB's extension descriptors by 256 more than their own tag. */
export function readDescriptors(bytes: Uint8Array): Map<number, Uint8Array> {
  const descriptors = new Map<number, Uint8Array>();
  for (let at = 0; at + 2 <= bytes.length; at += 2 + bytes[at + 1]) {
    const payload = bytes.subarray(at + 2, at + 2 + bytes[at + 1]);
    if (bytes[at] === Tag.EXTENSION) descriptors.set(256 + payload[0], payload.subarray(1));
    else descriptors.set(bytes[at], payload);
  }
  return descriptors;
}

const registrationOf = (descriptors: Map<number, Uint8Array>) =>
  ascii(descriptors.get(Tag.REGISTRATION)?.subarray(0, 4) ?? new Uint8Array());

/** What a PMT entry says of sound. Undefined if its stream cannot be any. */
export function readAudioStream(
  streamType: number,
  pid: number,
  descriptors: Map<number, Uint8Array>,
  programDescriptors: Map<number, Uint8Array>,
): AudioStream | undefined {
  const registration = registrationOf(descriptors);
  const isBluRay = [registration, registrationOf(programDescriptors)].includes('HDMV');
  const g711 = isBluRay ? undefined : G711[streamType];
  let codec = CODECS[streamType] ?? (isBluRay ? BLU_RAY_CODECS[streamType] : g711 && 'pcm');
  if (!codec && (streamType === PRIVATE_DATA || streamType >= BLU_RAY_LPCM)) {
    codec = REGISTERED_CODECS[registration] ?? [...descriptors.keys()].map((tag) => DVB_CODECS[tag]).find(Boolean);
    if (descriptors.has(256 + Extension.DTS_HD)) codec = 'DTS';
    if (descriptors.has(256 + Extension.AC4)) codec = 'AC-4';
  }
  // FFmpeg gives DTS and TrueHD their Blu-ray types in any transport stream.
  const mayBeSound = [PRIVATE_DATA, 0x82, 0x83].includes(streamType);
  if (!codec && (!mayBeSound || descriptors.has(Tag.TELETEXT) || descriptors.has(Tag.SUBTITLES))) return undefined;

  const opusChannelCode = descriptors.get(256 + Extension.OPUS)?.[0] ?? 2;
  const pcmFraming = g711 ?? (streamType === BLU_RAY_LPCM ? 'blu-ray' : 'aes3');
  const language = descriptors.get(Tag.LANGUAGE);
  return {
    pid,
    codec: codec === 'opus' && !opusTsTrack(opusChannelCode) ? 'Opus with a mapping of its own' : codec,
    framing: codec === 'opus' ? { opusChannelCode } : codec === 'pcm' ? pcmFraming : undefined,
    isBare: [...descriptors.keys()].every((tag) => tag === Tag.LANGUAGE),
    language: language ? ascii(language.subarray(0, 3)) : '',
    isMain: MAIN_AUDIO_TYPES.includes(language?.[3]),
  };
}

/** The framings that a stream may have. Streams are often mislabelled, so all that have a sync word are tried. */
export function framingsOf({ framing }: Pick<AudioStream, 'framing'>): Framing[] {
  if (!framing) return [adtsFraming(), latmFraming(), mpegAudioFraming, ac3Framing];
  if (framing === 'alaw' || framing === 'ulaw') return [g711Framing(framing)];
  if (typeof framing === 'string') return [framing === 'aes3' ? aes3Framing : bluRayFraming];
  return [opusFraming(opusTsTrack(framing.opusChannelCode)!)];
}

/** The codec of the sound that opens the first transport packet of a PES packet, if it is any that we know. */
export function sniffAudio(pes: Uint8Array): string | undefined {
  if (pes[0] || pes[1] || pes[2] !== 1) return undefined;
  const payload = pes.subarray(9 + pes[8]);
  if (payload.length < HEADER_BYTES + 2) return undefined;
  const word = (at: number) => new DataView(payload.buffer, payload.byteOffset).getUint32(at);
  if (word(0) === 0x7ffe8001) return 'DTS';
  if (word(4) === 0xf8726fba) return 'TrueHD';
  return [AAC, AAC, 'mp3', 'ac-3'][framingsOf({}).findIndex((framing) => framing.sizeAt(payload, 0))];
}
