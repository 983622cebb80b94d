import { aacTrack } from '../audio/aac.js';
import { flacMetadataTrack, flacTrack } from '../audio/flac.js';
import { opusHeadTrack, opusTsTrack } from '../audio/opus.js';
import { pcmTrack } from '../audio/pcm.js';
import { audioTrack } from '../audio/track.js';
import { ascii, type ByteReader } from '../bytes.js';
import type { AudioTrack } from '../types.js';
import { PacketType, readPackets, TagType, type Packet } from './tags.js';

/** By SoundFormat. */
const FORMATS = 'pcm ADPCM .mp3 pcm Nellymoser Nellymoser Nellymoser alaw ulaw  mp4a Speex   .mp3'.split(' ');
const LITTLE_ENDIAN_PCM = 3;
const ENHANCED = 9;

/** The formats whose frames cannot be read without their sequence start. */
const CONFIGURED = new Map<string, (config: Uint8Array) => AudioTrack | undefined>([
  ['mp4a', aacTrack],
  // FFmpeg writes STREAMINFO alone, where the specification has all that opens a FLAC file.
  ['fLaC', (config) => (ascii(config).startsWith('fLaC') ? flacMetadataTrack : flacTrack)(config)],
]);

/** Reads an audio tag of either kind, from after its first byte. */
export function readAudioPackets(reader: ByteReader, flags: number): Packet[] {
  if (flags >> 4 === ENHANCED) return readPackets(reader, TagType.AUDIO, flags & 15);
  const codec = FORMATS[flags >> 4] || 'an unknown format';
  return [{ type: codec === 'mp4a' ? reader.uint(1) : PacketType.FRAMES, trackId: 0, codec, data: reader.take() }];
}

/** Opus may come without a header. It is then stereo, unless a later packet counts its channels. */
function opusTrackOf({ type, data }: Packet, known?: AudioTrack): AudioTrack | undefined {
  if (type === PacketType.SEQUENCE_START) return opusHeadTrack(data) ?? opusTsTrack(2);
  if (type === PacketType.MULTICHANNEL_CONFIG && data[1] !== known?.channels) return opusTsTrack(data[1]);
  return known?.codec === 'opus' ? undefined : opusTsTrack(2);
}

/** The track that a packet describes, if it does. `flags` is the first byte of its tag, and `known` the track so far. */
export function audioTrackOf(packet: Packet, flags: number, known?: AudioTrack): AudioTrack | undefined {
  const { type, codec, data } = packet;
  if (codec === 'Opus') return opusTrackOf(packet, known);
  const configure = CONFIGURED.get(codec);
  if (configure) return type === PacketType.SEQUENCE_START ? configure(data) : undefined;
  const channels = 1 + (flags & 1);
  if (codec === 'alaw' || codec === 'ulaw') return pcmTrack({ encoding: codec, bits: 8 }, channels, 8000);
  if (codec !== 'pcm') return audioTrack(codec.replace('.', ''));
  // The other kind of PCM is in "platform order", under which FFmpeg writes big-endian samples.
  const isLittleEndian = flags >> 4 === LITTLE_ENDIAN_PCM;
  const rate = 44_100 >> (3 - ((flags >> 2) & 3));
  return pcmTrack(
    flags & 2 ? { encoding: 'int', bits: 16, isLittleEndian } : { encoding: 'uint', bits: 8 },
    channels,
    rate,
  );
}
