import { NalType } from '../../bitstream/nal-unit.js';
import { box, fourCc, fullBox, u16, u32 } from '../../containers/mp4/box-writer.js';
import { visualSampleEntry } from '../../containers/mp4/sample-entry-writer.js';
import type { VideoTrack } from '../../containers/types.js';
import { cropWithin } from '../../containers/video-track.js';
import type { ContainerColour } from '../../sequence/container-presentation.js';
import type { StreamDescription } from '../../sequence/stream-description.js';
import type { PictureFormat } from '../types.js';

/** Bytes in the length before each NAL unit. */
export const LENGTH_SIZE = 4;
export const Transfer = { PQ: 16, HLG: 18 } as const;
const UNSPECIFIED = 2;
const ARRAY_ORDER = [NalType.OPI, NalType.DCI, NalType.VPS, NalType.SPS, NalType.PPS];

/** The part of a VvcDecoderConfigurationRecord that ptl_present_flag announces. */
function operatingPoint(description: StreamDescription, { width, height }: VideoTrack): number[] {
  const { profileTierLevel: ptl, sps, outputLayerSets, maxTemporalId } = description;
  if (!ptl) return [];
  return [
    ...u16(((outputLayerSets - 1) << 7) | ((maxTemporalId + 1) << 4) | sps.sps_chroma_format_idc),
    ((sps.BitDepth - 8) << 5) | 31,
    ptl.constraintBytes.length,
    (ptl.general_profile_idc << 1) | ptl.general_tier_flag,
    ptl.general_level_idc,
    ...ptl.constraintBytes,
    ...(maxTemporalId ? [0] : []), // No sub-layer has a level of its own.
    ptl.general_sub_profile_idc.length,
    ...u32(...ptl.general_sub_profile_idc),
    ...u16(width, height, 0),
  ];
}

function configurationBox(description: StreamDescription, parameterSets: Uint8Array[], track: VideoTrack): Uint8Array {
  const arrays = ARRAY_ORDER.flatMap((type) => {
    const units = parameterSets.filter((nalUnit) => nalUnit[1] >> 3 === type && nalUnit.length < 2 ** 16);
    const count = type === NalType.OPI || type === NalType.DCI ? [] : u16(units.length);
    return units.length ? [[type, ...count, ...units.flatMap((nalUnit) => [...u16(nalUnit.length), ...nalUnit])]] : [];
  });
  const point = operatingPoint(description, track);
  return fullBox('vvcC', 0, 0, [0xf8 | ((LENGTH_SIZE - 1) << 1) | +!!point.length], point, [arrays.length], ...arrays);
}

/** What the container specifies wins, as in playback; but muxers miss the SEI message that says HLG. */
function colourOf(stream: ContainerColour, container = stream): ContainerColour | undefined {
  const [primaries, transfer, matrix] = (['primaries', 'transfer', 'matrix'] as const).map(
    (key) => (container[key] === UNSPECIFIED ? stream : container)[key],
  );
  const fullRange = container.matrix === UNSPECIFIED ? stream.fullRange : (container.fullRange ?? stream.fullRange);
  if (!fullRange && [primaries, transfer, matrix].every((value) => value === UNSPECIFIED)) return undefined;
  return { primaries, transfer: stream.transfer === Transfer.HLG ? Transfer.HLG : transfer, matrix, fullRange };
}

/**
 * The format of a VVC track. `track` is what its container said, with the real size of its pictures.
 * The entry is vvi1, since the samples keep their parameter sets: a stream may change them at any picture.
 */
export function vvcFormat(
  description: StreamDescription,
  parameterSets: Uint8Array[],
  track: VideoTrack,
): PictureFormat {
  const { codec, presentation } = description;
  const { width, height, sampleAspectRatio = presentation.sampleAspectRatio, orientation } = track;
  const colour = colourOf(presentation.colour, track.colour);
  const crop = track.crop && cropWithin(track, track.crop);
  const boxes = [configurationBox(description, parameterSets, track)];
  if (colour) {
    const { primaries, transfer, matrix, fullRange } = colour;
    boxes.push(box('colr', fourCc('nclx'), u16(primaries, transfer, matrix), [fullRange ? 128 : 0]));
  }
  if (crop) {
    const [across, down] = [2 * crop.left + crop.width - width, 2 * crop.top + crop.height - height];
    boxes.push(box('clap', u32(crop.width, 1, crop.height, 1, across, 2, down, 2)));
  }
  const sampleEntry = visualSampleEntry('vvi1', width, height, ...boxes, box('pasp', u32(...sampleAspectRatio)));
  const shown = crop ?? track;
  return { codec, sampleEntry, width: shown.width, height: shown.height, sampleAspectRatio, colour, orientation };
}
