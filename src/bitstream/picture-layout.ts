// The CTB raster scanning, tile scanning and subpicture scanning processes, with their syntax in the PPS.

import { type BitReader, ensure, inRange, repeat } from './bit-reader.js';
import { MAX_SLICES } from './subpictures.js';
import type { CtuRectangle, Pps } from './syntax/pps.js';
import type { Sps } from './syntax/sps.js';

/** MaxTilesPerAu at the highest level. */
const MAX_TILES = 990;

/** Reads how a PPS divides the picture into tiles and slices. */
export function readPictureLayout(reader: BitReader, pps: Pps, sps: Sps): void {
  const { flag } = reader.into(pps);
  const width = (pps.PicWidthInCtbsY = Math.ceil(pps.pps_pic_width_in_luma_samples / sps.CtbSizeY));
  const height = (pps.PicHeightInCtbsY = Math.ceil(pps.pps_pic_height_in_luma_samples / sps.CtbSizeY));
  pps.tileColBd = [0, width];
  pps.tileRowBd = [0, height];
  const subpictures = subpictureRectangles(pps, sps);
  let slices = [{ x: 0, y: 0, width, height }];

  if (!pps.pps_no_pic_partition_flag) {
    ensure(reader.u(2) + 5 === sps.CtbLog2SizeY, 'The PPS and the SPS differ in CTU size');
    const explicitColumns = reader.ue('pps_num_exp_tile_columns_minus1', width - 1) + 1;
    const explicitRows = reader.ue('pps_num_exp_tile_rows_minus1', height - 1) + 1;
    pps.tileColBd = readBoundaries(reader, explicitColumns, width);
    pps.tileRowBd = readBoundaries(reader, explicitRows, height);
    pps.NumTileColumns = pps.tileColBd.length - 1;
    pps.NumTileRows = pps.tileRowBd.length - 1;
    if (inRange('NumTilesInPic', pps.NumTileColumns * pps.NumTileRows, 1, MAX_TILES) > 1) {
      flag('pps_loop_filter_across_tiles_enabled_flag');
      flag('pps_rect_slice_flag');
    }
    const isOnePerSubpicture = pps.pps_rect_slice_flag && reader.flag();
    if (pps.pps_rect_slice_flag) slices = isOnePerSubpicture ? subpictures : readRectangularSlices(reader, pps);
    if (!pps.pps_rect_slice_flag || isOnePerSubpicture || slices.length > 1) {
      flag('pps_loop_filter_across_slices_enabled_flag');
    }
  }

  if (!pps.pps_rect_slice_flag) return ensure(subpictures.length === 1, 'Subpictures need rectangular slices');
  pps.slicesInSubpic = subpictures.map(() => []);
  for (const slice of slices) {
    const home = subpictures.findIndex((subpicture) => contains(subpicture, slice));
    ensure(home >= 0 && fitsTiles(slice, pps), 'A slice cuts across a subpicture or a tile');
    pps.slicesInSubpic[home].push(slice);
  }
}

function subpictureRectangles(pps: Pps, sps: Sps): CtuRectangle[] {
  // A lone subpicture follows the picture when its size changes.
  if (sps.subpictures.length === 1) return [{ x: 0, y: 0, width: pps.PicWidthInCtbsY, height: pps.PicHeightInCtbsY }];
  return sps.subpictures.map((subpicture) => ({
    x: subpicture.sps_subpic_ctu_top_left_x,
    y: subpicture.sps_subpic_ctu_top_left_y,
    width: subpicture.sps_subpic_width_minus1 + 1,
    height: subpicture.sps_subpic_height_minus1 + 1,
  }));
}

/** Divides `total` CTUs by `count` explicit sizes, the last of which repeats, and gives the boundaries. */
function readBoundaries(reader: BitReader, count: number, total: number): number[] {
  const boundaries = [0];
  for (let at = 0, size = total; at < total || count > 0; count--) {
    if (count > 0) size = reader.ue('The size of a tile or slice, less 1,', total - at - 1) + 1;
    boundaries.push((at = Math.min(at + size, total)));
  }
  return boundaries;
}

function readRectangularSlices(reader: BitReader, pps: Pps): CtuRectangle[] {
  const { NumTileColumns: columns, NumTileRows: rows, tileColBd, tileRowBd } = pps;
  const tiles = columns * rows;
  const count = reader.ue('pps_num_slices_in_pic_minus1', MAX_SLICES - 1) + 1;
  const hasTileDeltas = count > 2 && reader.flag();
  const slices: CtuRectangle[] = [];
  for (let tile = 0, down = 1; slices.length < count;) {
    inRange('SliceTopLeftTileIdx', tile, 0, tiles - 1);
    const column = tile % columns;
    const row = Math.floor(tile / columns);
    const isLast = slices.length === count - 1;
    let across = columns - column;
    if (!isLast && across > 1) across = reader.ue('pps_slice_width_in_tiles_minus1', across - 1) + 1;
    // Without deltas, a slice has the height of the one to its left.
    if (isLast || row === rows - 1) down = rows - row;
    else if (hasTileDeltas || !column) down = reader.ue('pps_slice_height_in_tiles_minus1', rows - 1) + 1;
    ensure(row + down <= rows, 'A slice leaves the picture');

    const x = tileColBd[column];
    const y = tileRowBd[row];
    const width = tileColBd[column + across] - x;
    const height = tileRowBd[row + down] - y;
    const maySplitTile = !isLast && across === 1 && down === 1 && height > 1;
    const cuts = readBoundaries(reader, maySplitTile ? reader.ue('pps_num_exp_slices_in_tile', height - 1) : 0, height);
    slices.push(...repeat(cuts.length - 1, (i) => ({ x, y: y + cuts[i], width, height: cuts[i + 1] - cuts[i] })));

    if (!hasTileDeltas) {
      tile += across;
      if (!(tile % columns)) tile += (down - 1) * columns;
    } else if (slices.length < count) tile += reader.se('pps_tile_idx_delta_val', 1 - tiles, tiles - 1);
  }
  ensure(slices.length === count, 'A tile holds more slices than the picture');
  return slices;
}

const contains = (outer: CtuRectangle, inner: CtuRectangle) =>
  inner.x >= outer.x &&
  inner.y >= outer.y &&
  inner.x + inner.width <= outer.x + outer.width &&
  inner.y + inner.height <= outer.y + outer.height;

/** Whether a slice is whole tiles, or whole CTU rows of one tile. */
function fitsTiles({ x, y, width, height }: CtuRectangle, { tileColBd, tileRowBd }: Pps): boolean {
  const isUncut = (boundaries: number[], start: number, size: number) =>
    !boundaries.some((boundary) => boundary > start && boundary < start + size);
  if (!tileColBd.includes(x) || !tileColBd.includes(x + width)) return false;
  if (tileRowBd.includes(y) && tileRowBd.includes(y + height)) return true;
  return isUncut(tileColBd, x, width) && isUncut(tileRowBd, y, height);
}

/** The tile with this index in raster order. */
export function tileRectangle({ NumTileColumns, tileColBd, tileRowBd }: Pps, tile: number): CtuRectangle {
  const column = tile % NumTileColumns;
  const row = Math.floor(tile / NumTileColumns);
  const x = tileColBd[column];
  const y = tileRowBd[row];
  return { x, y, width: tileColBd[column + 1] - x, height: tileRowBd[row + 1] - y };
}

/** The tiles of a rectangular slice in decoding order, or the slice itself if it is a part of one tile. */
export function tilesOfSlice(pps: Pps, slice: CtuRectangle): CtuRectangle[] {
  const all = repeat(pps.NumTileColumns * pps.NumTileRows, (tile) => tileRectangle(pps, tile));
  const tiles = all.filter((tile) => contains(slice, tile));
  return tiles.length ? tiles : [slice];
}

/** The raster addresses of the CTUs in some tiles, in decoding order. */
export function ctuAddresses(pps: Pps, tiles: CtuRectangle[]): Int32Array<ArrayBuffer> {
  const addresses = new Int32Array(tiles.reduce((sum, tile) => sum + tile.width * tile.height, 0));
  let count = 0;
  for (const { x, y, width, height } of tiles) {
    for (let row = y; row < y + height; row++) {
      for (let column = x; column < x + width; column++) addresses[count++] = row * pps.PicWidthInCtbsY + column;
    }
  }
  return addresses;
}
