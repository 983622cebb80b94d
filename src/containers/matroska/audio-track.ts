import { aacTrack, plainAacConfig, SAMPLE_RATES } from '../audio/aac.js';
import { flacMetadataTrack } from '../audio/flac.js';
import { speakersOfMask, withSpeakers } from '../audio/layouts.js';
import { opusHeadTrack, opusTsTrack } from '../audio/opus.js';
import { pcmTrack } from '../audio/pcm.js';
import { audioTrack } from '../audio/track.js';
import type { AudioTrack, PcmFormat } from '../types.js';
import { Id, type Element } from './ebml.js';

const AAC_LC = 2;
/** The formats that need nothing but their frames, and some that are only named. */
const CODECS = new Map([
  ['A_MPEG/L1', 'mp2'],
  ['A_MPEG/L2', 'mp2'],
  ['A_MPEG/L3', 'mp3'],
  ['A_AC3', 'ac-3'],
  ['A_AC3/BSID9', 'ac-3'],
  ['A_AC3/BSID10', 'ac-3'],
  ['A_EAC3', 'ec-3'],
]);
/** The tags of WAVEFORMATEX, under which Matroska keeps what it has no id for. */
const WAVE_ENCODINGS: Record<number, PcmFormat['encoding'] | undefined> = {
  1: 'int',
  3: 'float',
  6: 'alaw',
  7: 'ulaw',
};
const WAVE_EXTENSIBLE = 0xfffe;

/** A field of WAVEFORMATEX. */
const wordAt = (config: Uint8Array, at: number) => config[at] | (config[at + 1] << 8);

const channelMaskOf = (config: Uint8Array) =>
  wordAt(config, 0) === WAVE_EXTENSIBLE ? wordAt(config, 20) | (wordAt(config, 22) << 16) : 0;

function pcmFormatOf(codecId: string, bits: number, config: Uint8Array): PcmFormat | undefined {
  let encoding = codecId.startsWith('A_PCM/INT') ? 'int' : codecId === 'A_PCM/FLOAT/IEEE' ? 'float' : undefined;
  if (codecId === 'A_MS/ACM') {
    encoding = WAVE_ENCODINGS[wordAt(config, wordAt(config, 0) === WAVE_EXTENSIBLE ? 24 : 0)];
    bits = wordAt(config, 14);
  }
  if (encoding === 'int' && bits === 8) encoding = 'uint';
  return encoding ? ({ encoding, bits, isLittleEndian: codecId !== 'A_PCM/INT/BIG' } as PcmFormat) : undefined;
}

/** The track for the TrackEntry of some sound. One in a format that we do not know has its id for a codec. */
export function readAudioTrack(entry: Element, codecId: string): AudioTrack {
  const config = entry.find(Id.CodecPrivate)?.bytes ?? new Uint8Array();
  const audio = entry.find(Id.Audio);
  const sampleRate = Math.round(audio?.find(Id.SamplingFrequency)?.float() ?? 8000);
  const channels = audio?.find(Id.Channels)?.uint() ?? 1;
  const pcm = pcmFormatOf(codecId, audio?.find(Id.BitDepth)?.uint() ?? 16, config);

  let track: AudioTrack | undefined;
  if (pcm) {
    track = pcmTrack(pcm, channels, sampleRate);
    track &&= withSpeakers(track, speakersOfMask(channelMaskOf(config)));
  } else if (codecId === 'A_OPUS') track = opusHeadTrack(config) ?? opusTsTrack(channels);
  else if (codecId === 'A_FLAC') track = flacMetadataTrack(config);
  else if (codecId === 'A_VORBIS') track = audioTrack('vorbis', channels, sampleRate, { config: config.slice() });
  else if (codecId.startsWith('A_AAC')) {
    // The older ids name a profile, and come without a configuration.
    track = aacTrack(config.length ? config : plainAacConfig(AAC_LC, SAMPLE_RATES.indexOf(sampleRate), channels));
  }
  track ??= audioTrack(CODECS.get(codecId) ?? codecId.slice(2), channels, sampleRate);
  return { ...track, leadIn: (entry.find(Id.CodecDelay)?.uint() ?? 0) / 1e9 };
}
