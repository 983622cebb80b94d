// Makes samples from sRGB colours by the formulas of BT.709, BT.2020 and BT.2100, with white at 203 cd/m².

const dot = (a: number[], b: number[]) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const BT_2020_LUMA = [0.2627, 0.678, 0.0593];
const TO_BT_2020 = [
  [0.6274, 0.3293, 0.0433],
  [0.0691, 0.9195, 0.0114],
  [0.0164, 0.088, 0.8956],
];
// prettier-ignore
const TO_LMS = [[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]];
// prettier-ignore
const TO_ICTCP = {
  16: [[2048, 2048, 0], [6610, -13613, 7003], [17933, -17390, -543]],
  18: [[2048, 2048, 0], [3625, -7465, 3840], [9500, -9212, -288]],
};

/** Odd, so that colours beyond sRGB can be written with negative components. */
const fromSrgb = (v: number) => (v < 0 ? -fromSrgb(-v) : v < 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
const toSrgb = (light: number) => (light < 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
const hlg = (e: number) => (e < 1 / 12 ? Math.sqrt(3 * e) : 0.17883277 * Math.log(12 * e - 0.28466892) + 0.55991073);
const bt2020 = (e: number) => (e < 0.018 ? 4.5 * e : 1.099 * e ** 0.45 - 0.099);
const fromBt2020 = (signal: number) => (signal < 0.081 ? signal / 4.5 : ((signal + 0.099) / 1.099) ** (1 / 0.45));
function pq(light: number): number {
  const power = light ** (2610 / 16384);
  return ((3424 + 2413 * 32 * power) / (4096 + 2392 * 32 * power)) ** (2523 / 32);
}

function ordinary([r, g, b]: number[], matrix: number): number[] {
  if (matrix === 0) return [g, b, r];
  const weights = { 1: [0.2126, 0.7152, 0.0722], 6: [0.299, 0.587, 0.114], 9: BT_2020_LUMA }[matrix]!;
  const y = dot(weights, [r, g, b]);
  return [y, (b - y) / (2 - 2 * weights[2]), (r - y) / (2 - 2 * weights[0])];
}

function constantLuminance(srgb: number[]): number[] {
  const light = TO_BT_2020.map((row) => dot(row, srgb.map(fromBt2020)));
  const [r, y, b] = [light[0], dot(BT_2020_LUMA, light), light[2]].map(bt2020);
  return [y, (b - y) / (b <= y ? 1.9404 : 1.5816), (r - y) / (r <= y ? 1.7184 : 0.9936)];
}

function toYCbCr(srgb: number[], { primaries, transfer, matrix }): number[] {
  if (primaries !== 9) return ordinary(srgb, matrix);
  if (matrix === 10) return constantLuminance(srgb);
  const shown = TO_BT_2020.map((row) => dot(row, srgb.map(fromSrgb)));
  const toScene = 0.203 * (0.203 * dot(shown, BT_2020_LUMA) + 1e-12) ** (-0.2 / 1.2);
  const [gain, curve] = transfer === 16 ? [0.0203, pq] : transfer === 18 ? [toScene, hlg] : [1, toSrgb];
  const light = shown.map((value) => value * gain);
  if (matrix !== 14) return ordinary(light.map(curve), matrix);
  const lms = TO_LMS.map((row) => curve(dot(row, light) / 4096));
  return TO_ICTCP[transfer].map((row: number[]) => dot(row, lms) / 4096);
}

/** The three samples of a colour whose components are out of 255. */
export function encode(colour: number[], format): number[] {
  const step = 2 ** (format.bitDepth - 8);
  const luma = (value: number) => (format.fullRange ? value * (256 * step - 1) : (16 + 219 * value) * step);
  const chroma = (value: number) => 128 * step + value * (format.fullRange ? 256 * step - 1 : 224 * step);
  const srgb = colour.map((value) => value / 255);
  return toYCbCr(srgb, format).map((value, cIdx) => (cIdx && format.matrix !== 0 ? chroma : luma)(value));
}
