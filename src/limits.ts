import { VvcError } from './errors.js';

/** The most that any input may ask for. Each is above what level 6.2 needs. */
export const LIMITS = {
  /** Luma samples in a picture; level 6.2 allows 35,651,584. */
  pictureSamples: 40_000_000,
  /** Width or height of a picture; level 6.2 allows 16,888. */
  pictureSide: 17_000,
  /** Layers in a stream. */
  layers: 16,
  /** Bytes in a NAL unit; the coded picture buffer of level 6.2 holds 110,000,000 in the Main 10 profile. */
  nalUnitBytes: 128 * 1024 * 1024,
  /** Bytes of VVC in one SourceBuffer. */
  sourceBufferBytes: 256 * 1024 * 1024,
  /** NAL units in an access unit; level 6.2 allows 600 slices. */
  accessUnitNalUnits: 16_384,
  /** Bytes in anything that a demuxer holds whole: a moov or moof box, a sample, a PES packet, a Matroska block. */
  boxBytes: 256 * 1024 * 1024,
  /** Bytes held back when an MP4 file has its moov box last and can only be read in order. */
  bufferedBytes: 1024 * 1024 * 1024,
  /** Sample entries in a track. */
  sampleEntries: 1024,
  /** Subtitle tracks that are read from a file. Further ones are passed over. */
  subtitleTracks: 64,
  /** Segments in a DASH Representation. */
  segments: 1_000_000,
  /** Entries in an edit list. */
  edits: 10_000,
  /** Samples in the table of a track; a day at 120 pictures a second has 10,368,000. */
  trackSamples: 16_000_000,
  /** Samples in a moof box. */
  fragmentSamples: 500_000,
};

/** Throws if a picture of this size, in luma samples, is too large. */
export function checkPictureLimits(width: number, height: number): void {
  checkLimit('The longer side of the picture', Math.max(width, height), LIMITS.pictureSide);
  checkLimit('The number of luma samples in a picture', width * height, LIMITS.pictureSamples);
}

/** Throws unless `value`, a measure of `what`, is within `limit`. */
export function checkLimit(what: string, value: number, limit: number): void {
  if (value > limit) throw new VvcError('limit-exceeded', `${what} is ${value}, above the limit of ${limit}`);
}
