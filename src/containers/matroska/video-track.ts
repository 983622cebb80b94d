import { parseDecoderConfiguration, type DecoderConfiguration } from '../../bitstream/decoder-configuration.js';
import { splitAnnexB } from '../../bitstream/nal-framing.js';
import { isSps } from '../../bitstream/nal-unit.js';
import { ascii } from '../bytes.js';
import { unlessDamaged } from '../damage.js';
import { Box, readBoxHeader } from '../mp4/boxes.js';
import { isVvcEntry, readVvcEntry } from '../mp4/sample-entry.js';
import type { VideoTrack } from '../types.js';
import { cropWithin, describeVideoTrack, vvcConfigurationIn } from '../video-track.js';
import { Id, type Element } from './ebml.js';
import { readOrientation } from './projection.js';

const VVC_CODEC_ID = 'V_MPEGI/ISO/VVC';
const BITMAP_INFO_HEADER = { size: 40, fourCc: 16 };
const Range = { LIMITED: 1, FULL: 2 };
const UNSPECIFIED = 2;

/** How the frames of a VVC track are written. A `lengthSize` of 0 stands for start codes. */
export type VvcFraming = DecoderConfiguration & { track?: VideoTrack };

/** Undefined unless the track is VVC. Muxers that do not know it keep the description that another container had. */
export function vvcFramingOf(entry: Element, codecId: string): VvcFraming | undefined {
  const config = entry.find(Id.CodecPrivate)?.bytes ?? new Uint8Array();
  if (codecId === VVC_CODEC_ID)
    return config.length ? parseDecoderConfiguration(config) : { lengthSize: 4, nalUnits: [] };
  if (codecId === 'V_QUICKTIME') {
    const sampleEntry = readBoxHeader(config) && new Box(config);
    return sampleEntry && unlessDamaged(() => isVvcEntry(sampleEntry)) ? readVvcEntry(sampleEntry) : undefined;
  }
  if (codecId !== 'V_MS/VFW/FOURCC') return vvcConfigurationIn(config);
  const extra = config.subarray(BITMAP_INFO_HEADER.size);
  const nalUnits = splitAnnexB(extra);
  const isNamed = /^(vv[ci]1|[hx]266)/i.test(ascii(config.subarray(BITMAP_INFO_HEADER.fourCc)));
  return vvcConfigurationIn(extra) ?? (isNamed || nalUnits.some(isSps) ? { lengthSize: 0, nalUnits } : undefined);
}

function readColour(colour: Element): VideoTrack['colour'] {
  const ids = [Id.Primaries, Id.TransferCharacteristics, Id.MatrixCoefficients];
  const [primaries, transfer, matrix] = ids.map((id) => colour.find(id)?.uint() ?? UNSPECIFIED);
  const range = colour.find(Id.Range)?.uint();
  return {
    primaries,
    transfer,
    matrix,
    fullRange: range === Range.FULL || (range === Range.LIMITED ? false : undefined),
  };
}

/** What the Video element of a VVC track says. Any missing value is taken from an embedded sample entry. */
export function describeVideo(video: Element | undefined, { nalUnits, track: kept }: VvcFraming): VideoTrack {
  const field = (id: number, otherwise = 0) => video?.find(id)?.uint() ?? otherwise;
  const [width, height] = [field(Id.PixelWidth), field(Id.PixelHeight)];
  const track = { ...(kept ?? describeVideoTrack(nalUnits)), width, height };

  const [left, top] = [field(Id.PixelCropLeft), field(Id.PixelCropTop)];
  const [right, bottom] = [width - field(Id.PixelCropRight), height - field(Id.PixelCropBottom)];
  const crop = cropWithin(track, { left, top, width: right - left, height: bottom - top });
  if (crop) track.crop = crop;

  // The display size is that of the cropped picture, but muxers that add a crop leave the one that the whole had.
  const shown = crop ?? track;
  const [displayWidth, displayHeight] = [field(Id.DisplayWidth, shown.width), field(Id.DisplayHeight, shown.height)];
  const isWhole = displayWidth === width && displayHeight === height;
  const ratio = [displayWidth * shown.height, displayHeight * shown.width] as const;
  if (ratio[0] && ratio[1] && ratio[0] !== ratio[1] && !isWhole) track.sampleAspectRatio = ratio;

  const colour = video?.find(Id.Colour);
  if (colour) track.colour = readColour(colour);
  return { ...track, orientation: readOrientation(video?.find(Id.Projection)) };
}
