import { parseDecoderConfiguration, type DecoderConfiguration } from '../../bitstream/decoder-configuration.js';
import { VvcError } from '../../errors.js';
import { AAC_FRAME_SAMPLES, aacTrack } from '../audio/aac.js';
import { opusDuration, opusTrack } from '../audio/opus.js';
import { ascii } from '../bytes.js';
import type { AudioTrack, VideoTrack } from '../types.js';
import { describeVideoTrack, encryptedVideo } from '../video-track.js';
import { Id, type Element } from './ebml.js';
import { readOrientation } from './projection.js';

const VVC_CODEC_ID = 'V_MPEGI/ISO/VVC';
const HEADER_STRIPPING = 3;
const FULL_RANGE = 2;
const UNSPECIFIED = 2;
/** Far more than the configuration of AAC or Opus takes. */
const MAX_AUDIO_CONFIG_SIZE = 1024;

interface BlockTrack {
  number: number;
  /** Bytes that the muxer left out of the start of every frame. */
  strippedHeader?: Uint8Array;
}

export interface MatroskaTracks {
  video?: BlockTrack & DecoderConfiguration & { description: VideoTrack };
  audio?: BlockTrack & { description: AudioTrack; durationOf(frame: Uint8Array): number };
  otherVideoCodec?: string;
}

const encodingOf = (entry: Element) => entry.find(Id.ContentEncodings)?.find(Id.ContentEncoding);

/** Gives nothing for a track whose frames are encrypted or compressed. */
function readBlockTrack(entry: Element): BlockTrack | undefined {
  const encoding = encodingOf(entry);
  const compression = encoding?.find(Id.ContentCompression);
  if (encoding && compression?.find(Id.ContentCompAlgo)?.uint() !== HEADER_STRIPPING) return undefined;
  return {
    number: entry.find(Id.TrackNumber)?.uint() ?? 0,
    strippedHeader: compression?.find(Id.ContentCompSettings)?.bytes,
  };
}

function readVideo(entry: Element): MatroskaTracks['video'] {
  if (encodingOf(entry)?.find(Id.ContentEncryption)) throw encryptedVideo();
  const track = readBlockTrack(entry);
  if (!track)
    throw new VvcError('invalid-container', 'The VVC track uses Matroska compression, which is not supported');
  const record = entry.find(Id.CodecPrivate)?.bytes;
  const configuration = record?.length ? parseDecoderConfiguration(record) : { lengthSize: 4, nalUnits: [] };

  const video = entry.find(Id.Video);
  const [width = 0, height = 0, displayWidth = width, displayHeight = height] = [
    Id.PixelWidth,
    Id.PixelHeight,
    Id.DisplayWidth,
    Id.DisplayHeight,
  ].map((id) => video?.find(id)?.uint());
  const description = { ...describeVideoTrack(configuration.nalUnits), width, height };
  const ratio = [displayWidth * height, displayHeight * width] as const;
  if (ratio[0] && ratio[1] && ratio[0] !== ratio[1]) description.sampleAspectRatio = ratio;

  description.orientation = readOrientation(video?.find(Id.Projection));

  const colour = video?.find(Id.Colour);
  if (colour) {
    const ids = [Id.Primaries, Id.TransferCharacteristics, Id.MatrixCoefficients];
    const [primaries, transfer, matrix] = ids.map((id) => colour.find(id)?.uint() ?? UNSPECIFIED);
    description.colour = { primaries, transfer, matrix, fullRange: colour.find(Id.Range)?.uint() === FULL_RANGE };
  }
  return { ...track, ...configuration, description };
}

function readAudio(entry: Element, codecId: string): MatroskaTracks['audio'] {
  const track = readBlockTrack(entry);
  const config = entry.find(Id.CodecPrivate)?.bytes;
  if (!track || !config?.length || config.length > MAX_AUDIO_CONFIG_SIZE) return undefined;
  const leadIn = (entry.find(Id.CodecDelay)?.uint() ?? 0) / 1e9;
  if (codecId === 'A_OPUS')
    return { ...track, description: { ...opusTrack(config), leadIn }, durationOf: opusDuration };

  const audio = entry.find(Id.Audio);
  const sampleRate = Math.round(audio?.find(Id.SamplingFrequency)?.float() ?? 8000);
  if (!codecId.startsWith('A_AAC') || !(sampleRate > 0 && sampleRate < 2 ** 24)) return undefined;
  const description = { ...aacTrack(config, audio?.find(Id.Channels)?.uint() ?? 1, sampleRate), leadIn };
  return { ...track, description, durationOf: () => AAC_FRAME_SAMPLES / sampleRate };
}

/** Picks the first VVC track and the first AAC or Opus track from a Tracks element. */
export function readTracks(element: Element): MatroskaTracks {
  const tracks: MatroskaTracks = {};
  for (const entry of element.all(Id.TrackEntry)) {
    // Strings may be padded with zeros.
    const codecId = ascii(entry.find(Id.CodecID)?.bytes.filter(Boolean) ?? new Uint8Array());
    if (codecId === VVC_CODEC_ID) tracks.video ??= readVideo(entry);
    else if (codecId.startsWith('V_')) tracks.otherVideoCodec ??= codecId;
    else tracks.audio ??= readAudio(entry, codecId);
  }
  return tracks.video ? { ...tracks, otherVideoCodec: undefined } : tracks;
}
