import { TABLE_STEPS } from '../../../../build/core-layout.js';
import type { VvcPlane } from '../../../../src/decoder/types.js';
import type { LightConversion } from '../../../../src/render/worker/colour.js';
import type { Sampling } from '../../../../src/render/worker/geometry.js';
import type { DrawingPlan } from '../../../../src/render/worker/simd-drawer.js';

const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);
const dot = (weights: readonly number[], at: number, values: number[]) =>
  values.reduce((sum, value, i) => sum + value * weights[at + i], 0);

/** Row `y` of a scaled plane. */
function scaleRow(plane: VvcPlane, { left, top, stepX, stepY }: Sampling, y: number, width: number): number[] {
  const span = Math.max(stepY, 1);
  const from = top + y * stepY + 0.5 - span / 2;
  let row = Array.from({ length: plane.width }, (_, x) => {
    let sum = 0;
    for (let line = Math.floor(from); line < from + span; line++) {
      const cover = Math.min(line + 1, from + span) - Math.max(line, from);
      sum += cover * plane.data[clamp(line, 0, plane.height - 1) * plane.stride + x];
    }
    return sum / span;
  });
  for (; stepX >= 2; stepX /= 2, left = (left - 0.5) / 2) {
    row = row.flatMap((sample, x, all) => (x % 2 ? [] : (sample + (all[x + 1] ?? sample)) / 2));
  }
  return Array.from({ length: width }, (_, x) => {
    const position = clamp(left + x * stepX, 0, row.length - 1);
    const [first, second] = [row[Math.floor(position)], row[Math.ceil(position)]];
    return first + (second - first) * (position % 1);
  });
}

function throughLight(signals: number[], conversion: LightConversion): number[] {
  const { knee, peak, squeeze } = conversion;
  const lookUp = (table: Float32Array, x: number) => table[Math.round(clamp(x, 0, 1) * TABLE_STEPS)];
  const root = (value: number) => Math.sqrt(Math.max(value, 0));
  const light = signals.map((signal) => lookUp(conversion.lightOfSignal, signal));
  const luminance = dot(conversion.luminanceWeights, 0, light);
  const gain = conversion.hasSystemGamma ? lookUp(conversion.systemGain, root(luminance)) : 1;
  const rgb = [0, 3, 6].map((at) => gain * dot(conversion.toGamut, at, light));
  const top = Math.max(...rgb);
  const excess = Math.min(top, peak) - knee;
  const factor = excess > 0 ? (knee + excess / (1 + squeeze * excess)) / top : 1;
  return rgb.map((value) => lookUp(conversion.byteOfLight, root(value * factor)));
}

/** Gives RGBA pixels, unrounded. `steps` are added to the three signals, in steps of the tables. */
export function drawPicture(
  { planes, bitDepth, width, height, geometry, conversion }: DrawingPlan,
  steps = [0, 0, 0],
): Float32Array {
  const image = new Float32Array(4 * width * height);
  const middle = 2 ** (bitDepth - 1);
  const bend = (chroma: number, gain: number) => (chroma > middle ? middle + (chroma - middle) * gain : chroma);
  for (let y = 0; y < geometry.height; y++) {
    const [luma, cb, cr] = planes.map((plane, i) =>
      scaleRow(plane, i ? geometry.chroma : geometry.luma, y, geometry.width),
    );
    for (let x = 0; x < geometry.width; x++) {
      const samples = [luma[x], bend(cb[x], conversion.positiveCbGain), bend(cr[x], conversion.positiveCrGain), 1];
      const signals = [0, 4, 8].map((at, i) =>
        clamp(dot(conversion.toSignals, at, samples) + steps[i] / TABLE_STEPS, 0, 1),
      );
      const rgb = conversion.light ? throughLight(signals, conversion.light) : signals.map((signal) => 255 * signal);
      const [across, down] = geometry.origin.map((at, i) => at + x * geometry.nextColumn[i] + y * geometry.nextRow[i]);
      image.set([...rgb, 255], 4 * (down * width + across));
    }
  }
  return image;
}
