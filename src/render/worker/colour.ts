import { type FrameDescription, matrixOf, TRANSFER_HLG, TRANSFER_PQ } from '../../decoder/video-frame-init.js';
import { type Curve, type LightTables, signalOf, tablesFor, type ToneCurve, toneCurveFor } from './light.js';
import { IDENTITY, invert, type Matrix, multiply, type Vector } from './matrix.js';

/** The steps from samples to the colours of the canvas, in order. Matrices are listed row by row. */
export interface Conversion {
  /** Constant luminance scales chroma above its middle otherwise than below. These are 1 for other matrices. */
  positiveCbGain: number;
  positiveCrGain: number;
  /** 3x4: from (Y, Cb, Cr, 1) to signals from 0 to 1. These are R'G'B', R'Y'B' for constant luminance, L'M'S' for ICtCp. */
  toSignals: number[];
  /** Absent when the signals go to the screen as they are. */
  light?: LightConversion;
}

export interface LightConversion extends LightTables, ToneCurve {
  hasSystemGamma: boolean;
  /** From the light of the three signals to the luminance that the system gamma goes by. */
  luminanceWeights: Vector;
  /** 3x3: from the light of the three signals to the primaries of the canvas. */
  toGamut: number[];
}

/** Code points of ITU-T H.273. */
const MATRIX_GBR = 0;
const MATRIX_YCGCO = 8;
const MATRIX_CONSTANT_LUMINANCE = 10;
const MATRIX_ICTCP = 14;

/** Kr and Kb, by matrix coefficients. */
const BT_709_WEIGHTS = [0.2126, 0.0722];
const BT_2020_WEIGHTS = [0.2627, 0.0593];
const LUMA_WEIGHTS: Partial<Record<number, number[]>> = {
  4: [0.3, 0.11],
  5: [0.299, 0.114],
  6: [0.299, 0.114],
  7: [0.212, 0.087],
  9: BT_2020_WEIGHTS,
};
const BT_2020_LUMINANCE = [0.2627, 0.678, 0.0593];

// prettier-ignore
const DISPLAY_P3_TO_SRGB = [[1.2249, -0.2249, 0], [-0.0421, 1.0421, 0], [-0.0196, -0.0786, 1.0982]];
/** By primaries: BT.2020, DCI-P3 (adapted to D65) and Display P3. */
// prettier-ignore
const TO_SRGB: Partial<Record<number, Matrix>> = {
  9: [[1.6605, -0.5876, -0.0729], [-0.1246, 1.1329, -0.0083], [-0.0181, -0.1006, 1.1187]],
  11: [[1.1575, -0.155, -0.0025], [-0.0415, 1.0456, -0.0041], [-0.018, -0.0786, 1.0966]],
  12: DISPLAY_P3_TO_SRGB,
};

/** BT.2100 gives the matrices of ICtCp in 4096ths, and in the direction of encoding. */
const undo = (matrix: Matrix) => invert(matrix.map((row) => row.map((value) => value / 4096)));
// prettier-ignore
const ICTCP = {
  pq: undo([[2048, 2048, 0], [6610, -13613, 7003], [17933, -17390, -543]]),
  hlg: undo([[2048, 2048, 0], [3625, -7465, 3840], [9500, -9212, -288]]),
  lmsToRgb: undo([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]),
};

/** What a value of matrix_coeffs means. */
interface Encoding {
  /** From Y between 0 and 1, and chroma between -0.5 and 0.5. */
  toSignals: Matrix;
  /** From the light of the signals to red, green and blue, where they are not those already. */
  toRgb?: Matrix;
  positiveGains?: Vector;
}

/** Works out the conversion for a picture. */
export function conversionFor(description: FrameDescription, colourSpace: PredefinedColorSpace): Conversion {
  const { colour, chromaFormat, peakLuminance } = description;
  const matrix = chromaFormat === '4:0:0' ? 1 : matrixOf(colour);
  const curve = curveOf(colour.transfer, matrix);
  const { toSignals, toRgb, positiveGains: [positiveCbGain, positiveCrGain] = [1, 1] } = encodingOf(matrix, curve);
  const signals = { positiveCbGain, positiveCrGain, toSignals: fromSamples(toSignals, description, matrix) };
  const toSrgb = TO_SRGB[colour.primaries];
  if (curve === 'srgb' && !toRgb && !toSrgb && colourSpace === 'srgb') return signals;

  const toCanvas = colourSpace === 'srgb' ? IDENTITY : invert(DISPLAY_P3_TO_SRGB);
  const light = {
    ...tablesFor(curve),
    ...toneCurveFor(curve, peakLuminance),
    hasSystemGamma: curve === 'hlg',
    luminanceWeights: multiply([BT_2020_LUMINANCE], toRgb ?? IDENTITY)[0],
    toGamut: [toCanvas, toSrgb ?? IDENTITY, toRgb ?? IDENTITY].reduce(multiply).flat(),
  };
  return { ...signals, light };
}

/** Matrices that mix linear light can only be undone with the curve that the camera used. */
function curveOf(transfer: number, matrix: number): Curve {
  if (transfer === TRANSFER_PQ) return 'pq';
  if (transfer === TRANSFER_HLG) return 'hlg';
  return matrix === MATRIX_CONSTANT_LUMINANCE || matrix === MATRIX_ICTCP ? 'bt709' : 'srgb';
}

// prettier-ignore
function encodingOf(matrix: number, curve: Curve): Encoding {
  if (matrix === MATRIX_GBR) return { toSignals: [[0, 0, 1], [1, 0, 0], [0, 1, 0]] };
  if (matrix === MATRIX_YCGCO) return { toSignals: [[1, -1, 1], [1, 1, 0], [1, -1, -1]] };
  if (matrix === MATRIX_ICTCP) return { toSignals: curve === 'hlg' ? ICTCP.hlg : ICTCP.pq, toRgb: ICTCP.lmsToRgb };
  if (matrix === MATRIX_CONSTANT_LUMINANCE) {
    const [kr, kb] = BT_2020_WEIGHTS;
    const negativeSpan = (k: number) => 2 * signalOf(curve, 1 - k);
    const positiveSpan = (k: number) => 2 * (1 - signalOf(curve, k));
    return {
      toSignals: [[1, 0, negativeSpan(kr)], [1, 0, 0], [1, negativeSpan(kb), 0]],
      toRgb: invert([[1, 0, 0], BT_2020_LUMINANCE, [0, 0, 1]]),
      positiveGains: [kb, kr].map((k) => positiveSpan(k) / negativeSpan(k)),
    };
  }
  const [kr, kb] = LUMA_WEIGHTS[matrix] ?? BT_709_WEIGHTS;
  const kg = 1 - kr - kb;
  return {
    toSignals: [[1, 0, 2 * (1 - kr)], [1, -2 * kb * (1 - kb) / kg, -2 * kr * (1 - kr) / kg], [1, 2 * (1 - kb), 0]],
  };
}

/** Makes a matrix take whole samples, with their depth and range. */
function fromSamples(toSignals: Matrix, { bitDepth, chromaFormat, colour }: FrameDescription, matrix: number) {
  const step = 2 ** (bitDepth - 8);
  const peak = 2 ** bitDepth - 1;
  const luma = colour.fullRange ? { zero: 0, span: peak } : { zero: 16 * step, span: 219 * step };
  const usesLumaRange = matrix === MATRIX_GBR || matrix === MATRIX_YCGCO;
  const chromaZero = matrix === MATRIX_GBR ? luma.zero : 128 * step;
  const chromaGain = chromaFormat === '4:0:0' ? 0 : 1 / (usesLumaRange || colour.fullRange ? luma.span : 224 * step);
  return toSignals.flatMap(([y, cb, cr]) => [
    y / luma.span,
    cb * chromaGain,
    cr * chromaGain,
    -(y * luma.zero) / luma.span - (cb + cr) * chromaZero * chromaGain,
  ]);
}
