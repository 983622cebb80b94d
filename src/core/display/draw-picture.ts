// Scales and converts a picture in one pass. Each row goes through every step while it is in the cache.

import { Drawing } from '../job/drawing';
import { allocate, free } from '../memory/heap';
import { lightToPixels, mapLight } from './light';
import { createScaler, scaleRow } from './plane-scaler';
import { MATRIX_BYTES, samplesToPixels, samplesToSignals, scalePositiveChroma, writeMatrix } from './signals';

const PIXEL_BYTES = 4;

export function drawPicture(drawing: Drawing): void {
  const width = drawing.width;
  const luma = createScaler(drawing.luma, drawing.bitDepth, width);
  const cb = createScaler(drawing.cb, drawing.bitDepth, width);
  const cr = createScaler(drawing.cr, drawing.bitDepth, width);
  const matrix = allocate(MATRIX_BYTES + (width + 7) * PIXEL_BYTES);
  writeMatrix(matrix, drawing);
  const isUpright = drawing.columnStep == PIXEL_BYTES && drawing.rowStep > 0;

  for (let y = 0, target = drawing.firstPixel; y < drawing.height; y++, target += drawing.rowStep) {
    scaleRow(luma, y);
    scaleRow(cb, y);
    scaleRow(cr, y);
    const pixels = isUpright ? target : matrix + MATRIX_BYTES;
    convertRow(drawing, matrix, luma.row, cb.row, cr.row, pixels);
    if (!isUpright) scatter(target, drawing.columnStep, pixels, width);
  }
  free(matrix);
  free(changetype<usize>(cr));
  free(changetype<usize>(cb));
  free(changetype<usize>(luma));
}

function convertRow(drawing: Drawing, matrix: usize, luma: usize, cb: usize, cr: usize, pixels: usize): void {
  const width = drawing.width;
  if (drawing.positiveCbGain < 1) scalePositiveChroma(cb, width, drawing.positiveCbGain);
  if (drawing.positiveCrGain < 1) scalePositiveChroma(cr, width, drawing.positiveCrGain);
  if (drawing.goesThroughLight) {
    samplesToSignals(matrix, luma, cb, cr, width);
    mapLight(drawing, luma, cb, cr);
    lightToPixels(drawing, luma, cb, cr, pixels);
  } else {
    samplesToPixels(matrix, luma, cb, cr, width, pixels);
  }
}

function scatter(target: usize, step: i32, pixels: usize, count: i32): void {
  for (const end = pixels + count * PIXEL_BYTES; pixels < end; pixels += PIXEL_BYTES, target += step) {
    store<u32>(target, load<u32>(pixels));
  }
}
