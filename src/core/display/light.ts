// From signals to pixels by way of linear light: wide gamuts and HDR.

import { Drawing, TABLE_STEPS } from '../job/drawing';
import { Table } from '../memory/table';

/** Adding this to a small float leaves the nearest whole number in its low bits, sooner than a conversion does. */
const ROUNDER: f32 = 8388608;

/** Looks up the four 16-bit indices at an address. @inline */
function lookUp(values: Table<f32>, indices: usize): v128 {
  let result = v128.load32_zero(values.at(load<u16>(indices)));
  result = v128.load32_lane(values.at(load<u16>(indices, 2)), result, 1);
  result = v128.load32_lane(values.at(load<u16>(indices, 4)), result, 2);
  return v128.load32_lane(values.at(load<u16>(indices, 6)), result, 3);
}

/** Stores four indices into a table that goes by the square root of a value from 0 to 1. @inline */
function storeRootIndices(indices: usize, values: v128): void {
  const clamped = f32x4.pmin(f32x4.splat(1), f32x4.pmax(f32x4.splat(0), values));
  const rounded = f32x4.add(f32x4.mul(f32x4.sqrt(clamped), f32x4.splat(<f32>TABLE_STEPS)), f32x4.splat(ROUNDER));
  v128.store64_lane(indices, v128.shuffle<i16>(rounded, rounded, 0, 2, 4, 6, 0, 2, 4, 6), 0);
}

/** @inline */
function weigh(weights: usize, first: v128, second: v128, third: v128): v128 {
  const two = f32x4.add(f32x4.mul(first, v128.load32_splat(weights)), f32x4.mul(second, v128.load32_splat(weights, 4)));
  return f32x4.add(two, f32x4.mul(third, v128.load32_splat(weights, 8)));
}

/** Replaces three rows of signals by red, green and blue, as indices into `byteOfLight`. */
export function mapLight(drawing: Drawing, firstRow: usize, secondRow: usize, thirdRow: usize): void {
  const lightOfSignal = drawing.lightOfSignal;
  const toGamut = drawing.toGamut;
  const hasSystemGamma = drawing.hasSystemGamma;
  const knee = f32x4.splat(drawing.knee);
  const peak = f32x4.splat(drawing.peak);
  const squeeze = f32x4.splat(drawing.squeeze);
  for (let at = 0, end = drawing.width << 1; at < end; at += 8) {
    const first = lookUp(lightOfSignal, firstRow + at);
    const second = lookUp(lightOfSignal, secondRow + at);
    const third = lookUp(lightOfSignal, thirdRow + at);
    const red = weigh(toGamut.at(0), first, second, third);
    const green = weigh(toGamut.at(3), first, second, third);
    const blue = weigh(toGamut.at(6), first, second, third);

    let gain = f32x4.splat(1);
    if (hasSystemGamma) {
      storeRootIndices(firstRow + at, weigh(drawing.luminanceWeights.at(0), first, second, third));
      gain = lookUp(drawing.systemGain, firstRow + at);
    }
    // One gain for all three components keeps the hue. Below the knee there is no excess, and the factor is 1.
    const top = f32x4.pmax(knee, f32x4.mul(gain, f32x4.pmax(red, f32x4.pmax(green, blue))));
    const excess = f32x4.sub(f32x4.pmin(top, peak), knee);
    const divisor = f32x4.add(f32x4.splat(1), f32x4.mul(squeeze, excess));
    gain = f32x4.mul(gain, f32x4.div(f32x4.add(f32x4.mul(knee, divisor), excess), f32x4.mul(top, divisor)));

    storeRootIndices(firstRow + at, f32x4.mul(red, gain));
    storeRootIndices(secondRow + at, f32x4.mul(green, gain));
    storeRootIndices(thirdRow + at, f32x4.mul(blue, gain));
  }
}

/** Writes a row of pixels from the indices that `mapLight` left. */
export function lightToPixels(drawing: Drawing, red: usize, green: usize, blue: usize, target: usize): void {
  const bytes = drawing.byteOfLight;
  for (let at = 0, end = drawing.width << 1; at < end; at += 2, target += 4) {
    const redGreen = (<u32>bytes[load<u16>(red + at)]) | ((<u32>bytes[load<u16>(green + at)]) << 8);
    store<u32>(target, redGreen | ((<u32>bytes[load<u16>(blue + at)]) << 16) | 0xff000000);
  }
}
