// Decoder-side motion vector refinement.

import { sumOf } from '../../support/plain-math.js';
import type { Samples } from './interpolation.js';

/** The luma sample bilinear interpolation process. */
export function bilinear(ref: Samples, xFrac: number, yFrac: number, bitDepth: number): Samples {
  const shift1 = bitDepth - 6;
  const first = (a: number, b: number, frac: number) => ((16 - frac) * a + frac * b + (1 << (shift1 - 1))) >> shift1;
  const across = (x: number, y: number) => first(ref(x, y), ref(x + 1, y), xFrac);
  return (x, y) => {
    if (xFrac && yFrac) return ((16 - yFrac) * across(x, y) + yFrac * across(x, y + 1) + 8) >> 4;
    if (xFrac) return across(x, y);
    if (yFrac) return first(ref(x, y), ref(x, y + 1), yFrac);
    return bitDepth <= 10 ? ref(x, y) << (10 - bitDepth) : (ref(x, y) + (1 << (bitDepth - 11))) >> (bitDepth - 10);
  };
}

function parametricOffset(sadMinus: number, sadCenter: number, sadPlus: number) {
  let denom = (sadMinus + sadPlus - 2 * sadCenter) << 3;
  if (denom === 0) return 0;
  if (sadMinus === sadCenter) return -8;
  if (sadPlus === sadCenter) return 8;
  let num = Math.abs(sadMinus - sadPlus) << 4;
  let quotient = 0;
  for (let counter = 0; counter < 3; counter++, denom >>= 1) {
    quotient <<= 1;
    if (num >= denom) {
      num -= denom;
      quotient++;
    }
  }
  return sadMinus < sadPlus ? 0 - quotient : quotient;
}

/** dMvL0 and the cost at its whole-sample part. */
export function search(l0: Samples, l1: Samples, width: number, height: number) {
  const sad = (dX: number, dY: number) => {
    const sum = sumOf(height / 2, (y) =>
      sumOf(width, (x) => Math.abs(l0(x + dX, 2 * y + dY) - l1(x - dX, 2 * y - dY))),
    );
    return dX === 0 && dY === 0 ? sum - (sum >> 2) : sum;
  };
  let [intOffX, intOffY, minSad] = [0, 0, sad(0, 0)];
  if (minSad < width * height) return [0, 0, minSad];
  for (let dY = -2; dY <= 2; dY++) {
    for (let dX = -2; dX <= 2; dX++) if (sad(dX, dY) < minSad) [intOffX, intOffY, minSad] = [dX, dY, sad(dX, dY)];
  }
  if (Math.abs(intOffX) === 2 || Math.abs(intOffY) === 2) return [16 * intOffX, 16 * intOffY, minSad];
  return [
    16 * intOffX + parametricOffset(sad(intOffX - 1, intOffY), minSad, sad(intOffX + 1, intOffY)),
    16 * intOffY + parametricOffset(sad(intOffX, intOffY - 1), minSad, sad(intOffX, intOffY + 1)),
    minSad,
  ];
}
