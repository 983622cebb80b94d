import type { ColourDescription, Presentation } from '../sequence/types.js';
import type { VvcFrame } from './types.js';

/** All that decides how a picture's samples are shown. */
export type FrameDescription = Presentation & Pick<VvcFrame, 'width' | 'height' | 'bitDepth' | 'chromaFormat'>;

/** The part of a `VideoFrameBufferInit` that follows from the description. */
export interface VideoFrameFormat {
  format: VideoPixelFormat;
  codedWidth: number;
  codedHeight: number;
  displayWidth: number;
  displayHeight: number;
  colorSpace: VideoColorSpaceInit;
}

/** Code points of ITU-T H.273. */
export const UNSPECIFIED = 2;
export const TRANSFER_PQ = 16;
export const TRANSFER_HLG = 18;

/** The primaries of BT.709 and of the BT.601 family, which lie close enough to be shown unconverted. */
const SRGB_LIKE_PRIMARIES = [1, UNSPECIFIED, 4, 5, 6, 7];
const BROWSER_MATRICES: Partial<Record<number, VideoMatrixCoefficients>> = { 1: 'bt709', 5: 'bt470bg', 6: 'smpte170m' };
const BROWSER_LAYOUTS = { '4:0:0': undefined, '4:2:0': 'I420', '4:2:2': 'I422', '4:4:4': 'I444' };
const BROWSER_DEPTHS: Partial<Record<number, string>> = { 8: '', 10: 'P10', 12: 'P12' };

/** No real sample is more oblong than this, and a larger ratio could ask for a canvas of any size. */
const MAX_STRETCH = 4;

/** The matrix coefficients, inferred from the primaries where the stream leaves them open. */
export function matrixOf({ matrix, primaries }: ColourDescription): number {
  if (matrix !== UNSPECIFIED) return matrix;
  return [5, 6, 9].includes(primaries) ? primaries : 1;
}

/** The size in square pixels. As in browsers, one side grows and neither shrinks. */
export function displaySize({ width, height, sampleAspectRatio: [across, down] }: FrameDescription): [number, number] {
  const ratio = across > 0 && down > 0 ? across / down : 1;
  const stretch = (length: number, factor: number) => Math.round(length * Math.min(Math.max(factor, 1), MAX_STRETCH));
  return [stretch(width, ratio), stretch(height, 1 / ratio)];
}

/**
 * Describes a picture to `new VideoFrame`, or gives undefined where the renderer should convert the planes itself.
 * Browsers agree on plain SDR. They differ on tone mapping and wide gamuts, and cannot be told of chroma siting.
 */
export function videoFrameInit(description: FrameDescription): VideoFrameFormat | undefined {
  const { width, height, bitDepth, chromaFormat, colour } = description;
  const layout = BROWSER_LAYOUTS[chromaFormat];
  const depth = BROWSER_DEPTHS[bitDepth];
  const matrix = BROWSER_MATRICES[matrixOf(colour)];
  const isHdr = colour.transfer === TRANSFER_PQ || colour.transfer === TRANSFER_HLG;
  const isSitedOnLumaRow = chromaFormat === '4:2:0' && colour.chromaLocation >= 2 && colour.chromaLocation <= 5;
  if (!layout || depth === undefined || !matrix || isHdr || isSitedOnLumaRow) return undefined;
  if (!SRGB_LIKE_PRIMARIES.includes(colour.primaries)) return undefined;

  const [displayWidth, displayHeight] = displaySize(description);
  return {
    format: (layout + depth) as VideoPixelFormat,
    codedWidth: width,
    codedHeight: height,
    displayWidth,
    displayHeight,
    // Calling the signal sRGB sends it to the screen unchanged, which is how browsers show SDR video.
    colorSpace: { matrix, fullRange: colour.fullRange, primaries: 'bt709', transfer: 'iec61966-2-1' },
  };
}
