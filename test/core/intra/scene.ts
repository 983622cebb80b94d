// AssemblyScript: a picture of one slice, cut into units by the test, for the code that drives the intra kernels.

import { ctuAt, enterCtu, enterPicture, state } from '../../../src/core/context';
import { Frame } from '../../../src/core/job/frame';
import { Picture, PictureState } from '../../../src/core/job/picture';
import { Slice } from '../../../src/core/job/slice';
import { scratch } from '../../../src/core/memory/heap';
import { table } from '../../../src/core/memory/table';
import { createFrame } from '../../../src/core/output/frames';
import { CodingUnit, PredMode } from '../../../src/core/records/coding-unit';
import { CTU_BYTES } from '../../../src/core/records/ctu';
import { keepLastLine, lineAboveBytes, unitMapOffset } from '../../../src/core/records/neighbours';
import { layOutCtus } from '../../../src/core/tasks/layout';

const CTB_LOG2_SIZE = 6;

function create<T>(): T {
  return changetype<T>(scratch(offsetof<T>()));
}

const picture = create<Picture>();

/** Enters a new square picture. */
export function enterScene(side: i32, chromaFormatIdc: i32, bitDepth: i32, isVerticalCollocated: bool): void {
  const ctbs = ((side - 1) >> CTB_LOG2_SIZE) + 1;
  picture.frame = changetype<Frame>(createFrame(side, side, chromaFormatIdc, bitDepth));
  picture.width = picture.height = side;
  picture.PicWidthInCtbsY = picture.PicHeightInCtbsY = ctbs;
  picture.CtbLog2SizeY = <u8>CTB_LOG2_SIZE;
  picture.BitDepth = <u8>bitDepth;
  picture.sps_chroma_format_idc = <u8>chromaFormatIdc;
  picture.sps_chroma_vertical_collocated_flag = isVerticalCollocated;
  picture.chromaShiftX = <u8>(chromaFormatIdc < 3);
  picture.chromaShiftY = <u8>(chromaFormatIdc < 2);
  picture.tileColBd = picture.tileRowBd = table<i32>(scratch(8));
  picture.tileColBd[1] = ctbs;
  enterPicture(picture, create<PictureState>());
  state.ctus = scratch(ctbs * ctbs * CTU_BYTES);
  state.unitMapStride = side;
  state.lumaUnits = scratch(side * (side >> 2));
  state.linesAbove = scratch(3 * lineAboveBytes());
  const slice = create<Slice>();
  for (let address = 0; address < ctbs * ctbs; address++) ctuAt(address, 0).slice = slice;
  layOutCtus();
}

export function sampleAddress(cIdx: i32, x: i32, y: i32): usize {
  return picture.frame.sample(cIdx, x, y);
}

export function addUnit(x: i32, y: i32, width: i32, height: i32, order: i32, isIntra: bool): CodingUnit {
  const unit = create<CodingUnit>();
  unit.x = <u16>x;
  unit.y = <u16>y;
  unit.width = <u8>width;
  unit.height = <u8>height;
  unit.order = <u16>order;
  unit.predMode = <u8>(isIntra ? PredMode.Intra : PredMode.Inter);
  for (let down = 0; down < height; down += 4) {
    for (let across = 0; across < width; across += 4) {
      store<CodingUnit>(state.lumaUnits + unitMapOffset(x + across, y + down), unit);
    }
  }
  return unit;
}

/** Makes a unit's CTU the current one, and sets its tools. MIP is off for a negative `mipMode`. */
export function enterUnit(unit: CodingUnit, refLineIdx: i32, ispSplit: i32, mipMode: i32): void {
  const row = (<i32>unit.y) >> CTB_LOG2_SIZE;
  if (row) keepLastLine(row - 1);
  enterCtu(ctuAt((<i32>unit.x) >> CTB_LOG2_SIZE, row));
  unit.refLineIdx = <u8>refLineIdx;
  unit.ispSplit = <u8>ispSplit;
  unit.intra_mip_flag = mipMode >= 0;
  unit.intra_mip_mode = <u8>mipMode;
}
