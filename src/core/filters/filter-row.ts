// The in-loop filter process: inverse luma mapping, deblocking, SAO and ALF, in that order.

import { ctuAt, frame, picture } from '../context';
import { preloadArea } from '../inter/prediction/preload';
import { Ctu } from '../records/ctu';
import { applyAlf, startAlfBand } from './alf/alf';
import { bandTop, planeColumn, planeLine } from './band';
import { deblockCtu } from './deblocking/edges';
import { unmapLuma } from './luma-mapping';
import { fillMargins } from './margins';
import { applySao, saoStateBytes, startSaoBand } from './sao/sao';

/** The size of `state.filterState` for the current picture. */
export function filterStateBytes(): usize {
  return saoStateBytes();
}

/** A row of CTUs is larger than the nearer caches, so the start of it has left them by the time it is filtered. @inline */
function preloadCtu(ctu: Ctu): void {
  const size = 1 << (<i32>picture.CtbLog2SizeY);
  preloadArea(frame, ctu.x, ctu.y, min(size, picture.width - ctu.x), min(size, picture.height - ctu.y));
}

/**
 * Runs all the filters along a band. Each stage needs the stage before it done in the next CTU too, so it follows
 * one column behind; that keeps the samples in the cache however wide the picture is.
 */
function filterBand(band: i32): void {
  const columns = picture.PicWidthInCtbsY;
  const hasCtuRow = band < picture.PicHeightInCtbsY;
  startSaoBand();
  startAlfBand();
  for (let column = 0; column < columns + 3; column++) {
    if (hasCtuRow && column < columns) {
      preloadCtu(ctuAt(column, band));
      unmapLuma(ctuAt(column, band));
      deblockCtu(column, band, true);
    }
    if (hasCtuRow && column >= 1 && column - 1 < columns) deblockCtu(column - 1, band, false);
    if (column >= 2 && column - 2 < columns) applySao(column - 2, band);
    if (column >= 3 && !picture.omitsAlf) applyAlf(column - 3, band);
  }
  for (let cIdx = 0; cIdx < (picture.sps_chroma_format_idc ? 3 : 1); cIdx++) {
    const top = planeLine(cIdx, bandTop(band));
    const bottom = planeLine(cIdx, bandTop(band + 1));
    fillMargins(frame, cIdx, top, bottom, planeColumn(cIdx, picture.width), planeLine(cIdx, picture.height));
  }
}

/** Filters a reconstructed CTU row in place, and returns how many luma lines from the top are now final. */
export function filterRow(row: i32): i32 {
  filterBand(row);
  if (row + 1 < picture.PicHeightInCtbsY) return bandTop(row + 1);
  if (bandTop(row + 1) < picture.height) filterBand(row + 1);
  return picture.height;
}
