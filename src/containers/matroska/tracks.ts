import { parseDecoderConfiguration, type DecoderConfiguration } from '../../bitstream/decoder-configuration.js';
import { VvcError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { audioTrack, chooseAudio, MAX_AUDIO_TRACKS, type ListedAudio } from '../audio/track.js';
import { ascii } from '../bytes.js';
import type { AudioChoice, DemuxOptions, SubtitleTrack, VideoTrack } from '../types.js';
import { describeVideoTrack, encryptedVideo } from '../video-track.js';
import { readAudioTrack } from './audio-track.js';
import { Id, type Element } from './ebml.js';
import { readOrientation } from './projection.js';

const VVC_CODEC_ID = 'V_MPEGI/ISO/VVC';
/** WebM, and FFmpeg in Matroska too, has ids of its own for WebVTT. */
const SUBTITLE_CODEC_ID = /^(S_|D_WEBVTT.(SUB|CAP))/;
const HEADER_STRIPPING = 3;
const FULL_RANGE = 2;
const UNSPECIFIED = 2;

interface BlockTrack {
  number: number;
  /** Bytes that the muxer left out of the start of every frame. */
  strippedHeader?: Uint8Array;
}

export interface MatroskaTracks {
  video?: BlockTrack & DecoderConfiguration & { description: VideoTrack };
  audio?: BlockTrack & ListedAudio;
  audioChoices?: AudioChoice[];
  subtitles: (BlockTrack & { description: SubtitleTrack })[];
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

/** What a menu says of a track. */
function readListing(entry: Element): Omit<SubtitleTrack, 'codec'> {
  const isSet = (flag: number) => entry.find(flag)?.uint() !== 0;
  return {
    id: entry.find(Id.TrackNumber)?.uint() ?? 0,
    label: entry.find(Id.Name)?.text() ?? '',
    language: (entry.find(Id.LanguageBCP47) ?? entry.find(Id.Language))?.text() ?? 'eng',
    isDefault: isSet(Id.FlagDefault) && isSet(Id.FlagEnabled),
  };
}

function readAudio(entry: Element, codecId: string): BlockTrack & ListedAudio {
  const track = readBlockTrack(entry);
  const listing = readListing(entry);
  const description = track ? readAudioTrack(entry, codecId) : audioTrack('enca');
  return { ...track, ...listing, number: listing.id, description };
}

function readSubtitles(entry: Element, codecId: string): MatroskaTracks['subtitles'][number] {
  const track = readBlockTrack(entry);
  const description = { ...readListing(entry), codec: track ? codecId : `${codecId}, compressed or encrypted` };
  return { ...track, number: description.id, description };
}

/** Picks the first VVC track, one audio track and the subtitles from a Tracks element. */
export function readTracks(element: Element, options?: DemuxOptions): MatroskaTracks {
  const tracks: MatroskaTracks = { subtitles: [] };
  const sounds: (BlockTrack & ListedAudio)[] = [];
  for (const entry of element.all(Id.TrackEntry)) {
    // Strings may be padded with zeros.
    const codecId = ascii(entry.find(Id.CodecID)?.bytes.filter(Boolean) ?? new Uint8Array());
    if (codecId === VVC_CODEC_ID) tracks.video ??= readVideo(entry);
    else if (codecId.startsWith('V_')) tracks.otherVideoCodec ??= codecId;
    else if (codecId.startsWith('A_') && sounds.length < MAX_AUDIO_TRACKS) sounds.push(readAudio(entry, codecId));
    else if (SUBTITLE_CODEC_ID.test(codecId) && tracks.subtitles.length < LIMITS.subtitleTracks) {
      tracks.subtitles.push(readSubtitles(entry, codecId));
    }
  }
  if (tracks.video) tracks.otherVideoCodec = undefined;
  return { ...tracks, ...chooseAudio(sounds, options) };
}
