import {
  displaySize,
  type FrameDescription,
  TRANSFER_HLG,
  TRANSFER_PQ,
  UNSPECIFIED,
} from '../decoder/video-frame-init.js';
import type { ContainerColour, ContainerPresentation, Crop } from '../sequence/container-presentation.js';
import type { ColourDescription } from '../sequence/types.js';

/** Width and height. */
export type Size = readonly [number, number];

/** A picture's description, with the part of it that is shown if that is not the whole. */
export type ShownDescription = FrameDescription & { crop?: Crop };

/** What is asked of the worker that holds a frame. */
export interface DrawRequest {
  description: ShownDescription;
  /** In pixels, the right way up. */
  size: Size;
  colourSpace: PredefinedColorSpace;
  triesGpu: boolean;
  /** Asks the GPU for the picture's light without tone mapping, as extended-image.ts describes it. */
  isExtended?: boolean;
}

/** The transfers that an HLG stream names for the sake of SDR receivers. */
const HLG_STAND_INS = [1, 14, 15];
/** The primaries of BT.2020, DCI-P3 and Display P3. */
const WIDE_PRIMARIES = [9, 11, 12];

/** A picture's description, with whatever its container specifies in place of what the stream says. */
export function describe(frame: FrameDescription, container: Partial<ContainerPresentation> = {}): ShownDescription {
  const { width, height, bitDepth, chromaFormat, peakLuminance } = frame;
  return {
    width,
    height,
    bitDepth,
    chromaFormat,
    peakLuminance,
    colour: container.colour ? mergeColour(frame.colour, container.colour) : frame.colour,
    sampleAspectRatio: container.sampleAspectRatio ?? frame.sampleAspectRatio,
    orientation: container.orientation ?? frame.orientation,
    crop: cropOf(frame, container),
  };
}

/**
 * Scales the container's crop to a picture of another size than its track, unless the stream has cropped it already.
 */
function cropOf(
  frame: FrameDescription,
  { crop, width = 0, height = 0 }: Partial<ContainerPresentation>,
): Crop | undefined {
  if (!crop || (frame.width === crop.width && frame.height === crop.height)) return undefined;
  const across = (length: number) => Math.floor((length * frame.width) / width);
  const down = (length: number) => Math.floor((length * frame.height) / height);
  return {
    left: across(crop.left),
    top: down(crop.top),
    width: across(crop.width) || 1,
    height: down(crop.height) || 1,
  };
}

function mergeColour(stream: ColourDescription, container: ContainerColour): ColourDescription {
  const pick = (key: 'primaries' | 'transfer' | 'matrix') => (container[key] === UNSPECIFIED ? stream : container)[key];
  // Packagers copy the VUI's transfer into the container, and miss the SEI message that overrides it.
  const isDisguisedHlg = stream.transfer === TRANSFER_HLG && HLG_STAND_INS.includes(container.transfer);
  const leavesRange = container.fullRange === undefined || container.matrix === UNSPECIFIED;
  return {
    primaries: pick('primaries'),
    transfer: isDisguisedHlg ? TRANSFER_HLG : pick('transfer'),
    matrix: pick('matrix'),
    fullRange: container.fullRange || (leavesRange && stream.fullRange),
    chromaLocation: stream.chromaLocation,
  };
}

export const isHdr = ({ colour }: FrameDescription): boolean => [TRANSFER_PQ, TRANSFER_HLG].includes(colour.transfer);

export const hasWideGamut = ({ colour }: FrameDescription): boolean => WIDE_PRIMARIES.includes(colour.primaries);

/** Swaps width and height for a picture that is turned on its side, which takes a size either way. */
export function turned([width, height]: Size, { orientation }: FrameDescription): Size {
  return orientation && orientation.rotation % 180 ? [height, width] : [width, height];
}

/** The size in square pixels, the right way up. */
export const fullSize = (description: ShownDescription): Size =>
  turned(displaySize({ ...description, ...description.crop }), description);
