import { unlessInvalid } from '../bitstream/attempt.js';
import { parseDecoderConfiguration, type DecoderConfiguration } from '../bitstream/decoder-configuration.js';
import { isRandomAccess, isSlice, isSps, parseNalHeader } from '../bitstream/nal-unit.js';
import { VvcError } from '../errors.js';
import type { Crop } from '../sequence/container-presentation.js';
import { describeStream, type StreamDescription } from '../sequence/stream-description.js';
import type { Demuxed, Tracks, VideoSample, VideoTrack } from './types.js';

/** Pictures a second where nothing says. */
export const DEFAULT_FRAME_RATE = 25;
/** The picture buffer holds 16 pictures, so fewer than that can be decoded before a picture and shown after it. */
export const MAX_REORDER = 16;
/** The times of a sample whose container gives none. */
export const UNTIMED = { presentationTime: NaN, decodeTime: NaN, duration: NaN };

type Coded = { readonly nalUnits: readonly Uint8Array[] };

export const videoOf = (items: readonly Demuxed[]): VideoSample[] =>
  items.flatMap((item) => (item.kind === 'video' ? item.sample : []));

/** The bytes in the NAL units of a sample. */
export const sizeOf = ({ nalUnits }: Coded): number => nalUnits.reduce((size, { length }) => size + length, 0);

/** Whether a sample has the last slice of another, as far as that goes or further. */
export function isCompletionOf(whole: Coded, part: Coded): boolean {
  const end = part.nalUnits.findLast((nalUnit) => isSlice(nalUnit[1] >> 3)) ?? part.nalUnits.at(-1)!;
  return whole.nalUnits.some((nalUnit) => nalUnit.length >= end.length && end.every((byte, i) => byte === nalUnit[i]));
}

/** Whether a sample has an IRAP or GDR picture. */
export const opensGroup = ({ nalUnits }: Coded): boolean =>
  nalUnits.some((nalUnit) => isRandomAccess(parseNalHeader(nalUnit)?.type ?? -1));

/** What the parameter sets among `nalUnits` say. A broken or unsupported one is left for the decoder to report. */
export const describeLeniently = (nalUnits: Uint8Array[], fourCc = 'vvc1'): StreamDescription | undefined =>
  unlessInvalid(() => describeStream(nalUnits, fourCc));

/** The track for some parameter sets. Without an SPS, the codec is the bare four-letter code and the size is 0. */
export function describeVideoTrack(nalUnits: Uint8Array[], fourCc = 'vvc1'): VideoTrack {
  const { codec = fourCc, width = 0, height = 0 } = describeLeniently(nalUnits, fourCc) ?? {};
  return { codec, width, height };
}

/** The crop, if it leaves something out of a track's picture and lies within it. */
export function cropWithin({ width, height }: VideoTrack, crop: Crop): Crop | undefined {
  const fits = (start: number, length: number, whole: number) => start >= 0 && length >= 1 && start + length <= whole;
  const isInside = fits(crop.left, crop.width, width) && fits(crop.top, crop.height, height);
  return isInside && (crop.width < width || crop.height < height) ? crop : undefined;
}

/** The record, if the bytes are a VvcDecoderConfigurationRecord with an SPS. This tells VVC under any name. */
export function vvcConfigurationIn(bytes: Uint8Array): DecoderConfiguration | undefined {
  const configuration = unlessInvalid(() => parseDecoderConfiguration(bytes));
  return configuration?.nalUnits.some(isSps) ? configuration : undefined;
}

/** The VVC track, or an error that says what the file has instead. */
export function requireVideo({ video, otherVideoCodec }: Tracks): VideoTrack {
  if (video) return video;
  const found = otherVideoCodec ? `its video is ${otherVideoCodec}` : 'it has no video';
  throw new VvcError('invalid-container', `The file has no VVC track: ${found}`);
}
