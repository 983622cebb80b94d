// Scaling, transformation and residual modification as the standard gives them.

import { blockOf, Clip1, Clip3, listOf, Log2, sumOf, type Block } from '../../support/plain-math.js';
import { core, memory } from '../kernels.js';

const levelScale = [
  [40, 45, 51, 57, 64, 72],
  [57, 64, 72, 80, 90, 102],
];
/** `range` is Log2TransformRange, here and below. */
const clipCoefficient = (range: number, value: number) => Clip3(-(2 ** range), 2 ** range - 1, value);
const sizeOf = (block: Block) => [block[0].length, block.length];
const scaleOne = (dz: number, m: number, rectNonTsFlag: number, qP: number, bdShift: number, range: number) =>
  clipCoefficient(
    range,
    Math.floor(
      (dz * m * levelScale[rectNonTsFlag][qP % 6] * 2 ** Math.floor(qP / 6) + 2 ** (bdShift - 1)) / 2 ** bdShift,
    ),
  );

export function scale(levels: Block, m: Block, qP: number, depQuant: number, bitDepth: number, range = 15) {
  const [nTbW, nTbH] = sizeOf(levels);
  const rectNonTsFlag = Log2(nTbW * nTbH) & 1;
  const bdShift = bitDepth + rectNonTsFlag + (Log2(nTbW * nTbH) >> 1) + 10 - range + depQuant;
  return blockOf(nTbW, nTbH, (x, y) => scaleOne(levels[y][x], m[y][x], rectNonTsFlag, qP + depQuant, bdShift, range));
}

export function skipTransform(levels: Block, qP: number, bdpcm: 'none' | 'horizontal' | 'vertical', range = 15) {
  const dz = levels.map((line) => [...line]);
  const [nTbW, nTbH] = sizeOf(levels);
  return blockOf(nTbW, nTbH, (x, y) => {
    if (bdpcm === 'horizontal' && x > 0) dz[y][x] = clipCoefficient(range, dz[y][x - 1] + dz[y][x]);
    if (bdpcm === 'vertical' && y > 0) dz[y][x] = clipCoefficient(range, dz[y - 1][x] + dz[y][x]);
    return scaleOne(dz[y][x], 16, 0, qP, 10, range);
  });
}

const diagonalScan = listOf(16, (i) => [i & 3, i >> 2]).sort(([x0, y0], [x1, y1]) => x0 + y0 - x1 - y1 || x0 - x1);

function lfnstTrSetIdx(mode: number) {
  if (mode === 0 || mode === 1) return 0;
  if (mode <= 12 || mode >= 56) return 1;
  return mode <= 23 || mode >= 45 ? 2 : 3;
}

export function lfnst(d: Block, size: number, predModeIntra: number, lfnst_idx: number, range = 15) {
  const nTrS = size === 8 ? 48 : 16;
  const matrices = new Int8Array(memory.buffer, core[`lowFreqTransMatrix${nTrS}`].value);
  const matrix = matrices.subarray((2 * lfnstTrSetIdx(predModeIntra) + lfnst_idx - 1) * 16 * nTrS);
  const u = diagonalScan.map(([x, y]) => d[y][x]);
  const v = listOf(nTrS, (i) => clipCoefficient(range, (sumOf(16, (j) => matrix[j * nTrS + i] * u[j]) + 64) >> 7));
  const place = (x: number, y: number) => (y < 4 ? v[x + y * size] : x < 4 ? v[32 + x + 4 * (y - 4)] : 0);
  return blockOf(size, size, (x, y) => (predModeIntra <= 34 ? place(x, y) : place(y, x)));
}

function transformLine(x: number[], trType: number) {
  const nTbS = x.length;
  return listOf(nTbS, (i) => sumOf(Math.min(nTbS, 32), (k) => x[k] && core.transformEntry(trType, nTbS, k, i) * x[k]));
}

export function transform(d: Block, trTypeHor: number, trTypeVer: number, bitDepth: number, range = 15) {
  const [nTbW, nTbH] = sizeOf(d);
  const isTwoDimensional = nTbW > 1 && nTbH > 1;
  const columns = listOf(nTbW, (x) => d.map((line) => line[x]));
  const e = nTbH > 1 ? columns.map((column) => transformLine(column, trTypeVer)) : columns;
  const g = blockOf(nTbW, nTbH, (x, y) => (isTwoDimensional ? clipCoefficient(range, (e[x][y] + 64) >> 7) : e[x][y]));
  const r = nTbW > 1 ? g.map((line) => transformLine(line, trTypeHor)) : g;
  const bdShift = (isTwoDimensional ? 5 : 6) + range - bitDepth;
  return blockOf(nTbW, nTbH, (x, y) => (r[y][x] + (1 << (bdShift - 1))) >> bdShift);
}

export function reconstruct(predSamples: Block, resSamples: Block, bitDepth: number, varScale?: number) {
  const [width, height] = sizeOf(predSamples);
  return blockOf(width, height, (x, y) => {
    if (!varScale) return Clip1(predSamples[y][x] + resSamples[y][x], bitDepth);
    const residual = Clip3(-(1 << bitDepth), (1 << bitDepth) - 1, resSamples[y][x]);
    return Clip1(predSamples[y][x] + Math.sign(residual) * ((Math.abs(residual) * varScale + 1024) >> 11), bitDepth);
  });
}

export function colourTransform(residuals: number[], bitDepth: number) {
  const [rY, rCb, rCr] = residuals.map((value) => Clip3(-(2 << bitDepth), (2 << bitDepth) - 1, value));
  const tmp = rY - (rCb >> 1);
  return [tmp + rCb, tmp - (rCr >> 1), tmp - (rCr >> 1) + rCr];
}
