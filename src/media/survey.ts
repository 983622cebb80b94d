import { CHROMA_FORMATS } from '../bitstream/syntax/sps.js';
import type { MediaFile } from '../containers/types.js';
import { DEFAULT_FRAME_RATE, MAX_REORDER, sizeOf } from '../containers/video-track.js';
import { VvcError } from '../errors.js';
import { describe, fullSize } from '../render/description.js';
import { describeStream, type StreamDescription } from '../sequence/stream-description.js';
import { readPictures } from './pictures.js';
import type { Media } from './types.js';

/** The frame rate is measured over this many pictures, or over fewer if they are this large. */
const MEASURED = { pictures: 120, bytes: 512 * 1024 };
/** A recording may start this many pictures before its first parameter sets. */
const MAX_PICTURES = 600;

/** The usual rate of some pictures. Containers round times, so one that is near a common rate is taken to be that. */
function rateOf(durations: number[], stated: number | undefined): number {
  const median = durations.sort((a, b) => a - b)[durations.length >> 1];
  const usual = durations.filter((duration) => Math.abs(duration - median) <= median / 4);
  const rate = usual.length / usual.reduce((sum, duration) => sum + duration, 0);
  if (!Number.isFinite(rate)) return stated ?? DEFAULT_FRAME_RATE;
  const errorOf = (other: number) => Math.abs(other / rate - 1);
  if (stated && errorOf(stated) < 5e-4) return stated;
  const [common] = [Math.round(rate), (Math.round(rate * 1.001) * 1000) / 1001].sort((a, b) => errorOf(a) - errorOf(b));
  return errorOf(common) < 2e-3 ? common : rate;
}

/** Reads the start of a file for what its pictures are like. Throws if the decoder does not take them. */
export async function survey(file: MediaFile): Promise<Pick<Media, 'width' | 'height' | 'frameRate' | 'codec'>> {
  const track = file.tracks.video;
  const durations: number[] = [];
  let stream: StreamDescription | undefined;
  let bytes = 0;
  for await (const picture of readPictures(file, 0)) {
    stream ??= describeStream(picture.nalUnits, track.codec.slice(0, 4));
    const count = durations.push(picture.duration);
    bytes += sizeOf(picture);
    const isMeasured = count >= MEASURED.pictures || (count > MAX_REORDER && bytes > MEASURED.bytes);
    if ((stream && isMeasured) || count > MAX_PICTURES) break;
  }
  if (!stream) throw new VvcError('invalid-bitstream', 'The file has no VVC parameter sets that can be read');
  const { presentation, sps, codec } = stream;
  const format = { width: stream.width, height: stream.height, bitDepth: sps.BitDepth };
  const chromaFormat = CHROMA_FORMATS[sps.sps_chroma_format_idc];
  const [width, height] = fullSize(describe({ ...presentation, ...format, chromaFormat }, track));
  return { width, height, codec, frameRate: rateOf(durations, stream.frameRate) / (sps.sps_field_seq_flag ? 2 : 1) };
}
