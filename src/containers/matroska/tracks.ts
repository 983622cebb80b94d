import type { DecoderConfiguration } from '../../bitstream/decoder-configuration.js';
import { VvcError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { audioTrack, chooseAudio, MAX_AUDIO_TRACKS, type ListedAudio } from '../audio/track.js';
import { ascii } from '../bytes.js';
import type { AudioChoice, DemuxOptions, SubtitleTrack, VideoTrack } from '../types.js';
import { encryptedVideo } from '../encrypted-video.js';
import { readAudioTrack } from './audio-track.js';
import { Id, type Element } from './ebml.js';
import { describeVideo, vvcFramingOf, type VvcFraming } from './video-track.js';

/** WebM, and FFmpeg in Matroska too, has ids of its own for WebVTT. */
const SUBTITLE_CODEC_ID = /^(S_|D_WEBVTT.(SUB|CAP))/;
const HEADER_STRIPPING = 3;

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

function readVideo(entry: Element, framing: VvcFraming): MatroskaTracks['video'] {
  if (encodingOf(entry)?.find(Id.ContentEncryption)) throw encryptedVideo();
  const track = readBlockTrack(entry);
  if (!track)
    throw new VvcError('invalid-container', 'The VVC track uses Matroska compression, which is not supported');
  const { lengthSize, nalUnits } = framing;
  return { ...track, lengthSize, nalUnits, description: describeVideo(entry.find(Id.Video), framing) };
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
    const framing = !tracks.video && codecId.startsWith('V_') && vvcFramingOf(entry, codecId);
    if (framing) tracks.video = readVideo(entry, framing);
    else if (codecId.startsWith('V_')) tracks.otherVideoCodec ??= codecId;
    else if (codecId.startsWith('A_') && sounds.length < MAX_AUDIO_TRACKS) sounds.push(readAudio(entry, codecId));
    else if (SUBTITLE_CODEC_ID.test(codecId) && tracks.subtitles.length < LIMITS.subtitleTracks) {
      tracks.subtitles.push(readSubtitles(entry, codecId));
    }
  }
  if (tracks.video) tracks.otherVideoCodec = undefined;
  return { ...tracks, ...chooseAudio(sounds, options) };
}
