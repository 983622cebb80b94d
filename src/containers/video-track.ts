import { unlessInvalid } from '../bitstream/attempt.js';
import { VvcError } from '../errors.js';
import { describeStream, type StreamDescription } from '../sequence/stream-description.js';
import type { Tracks, VideoTrack } from './types.js';

/** Pictures a second where nothing says. */
export const DEFAULT_FRAME_RATE = 25;
/** The picture buffer holds 16 pictures, so fewer than that can be decoded before a picture and shown after it. */
export const MAX_REORDER = 16;
/** The times of a sample whose container gives none. */
export const UNTIMED = { presentationTime: NaN, decodeTime: NaN, duration: NaN };

/** What the parameter sets among `nalUnits` say. A broken or unsupported one is left for the decoder to report. */
export const describeLeniently = (nalUnits: Uint8Array[], fourCc = 'vvc1'): StreamDescription | undefined =>
  unlessInvalid(() => describeStream(nalUnits, fourCc));

/** The track for some parameter sets. Without an SPS, the codec is the bare four-letter code and the size is 0. */
export function describeVideoTrack(nalUnits: Uint8Array[], fourCc = 'vvc1'): VideoTrack {
  const { codec = fourCc, width = 0, height = 0 } = describeLeniently(nalUnits, fourCc) ?? {};
  return { codec, width, height };
}

export const encryptedVideo = (): VvcError =>
  new VvcError(
    'encrypted',
    'The VVC track is encrypted, and script cannot decode DRM-protected video: use another rendition',
  );

/** The VVC track, or an error that says what the file has instead. */
export function requireVideo({ video, otherVideoCodec }: Tracks): VideoTrack {
  if (video) return video;
  const found = otherVideoCodec ? `its video is ${otherVideoCodec}` : 'it has no video';
  throw new VvcError('invalid-container', `The file has no VVC track: ${found}`);
}
