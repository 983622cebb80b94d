// Puts the record of one coding unit into the terms of `ProbedBlock`.

import * as layout from '../../../build/core-layout.js';
import type { CodedPicture, CodedSlice } from '../../sequence/steps.js';
import { readList, readRecord, type RecordOf } from './records.js';
import type { BlockPrediction, BlockTool, BlockVector, ProbedBlock } from './types.js';

export type Unit = RecordOf<typeof layout.CodingUnit>;
type Uses = Partial<Record<BlockTool, unknown>>;
type Prediction = Pick<ProbedBlock, 'prediction' | 'intraMode' | 'vectors' | 'subblocks'> & { uses?: Uses };

const { MotionCoding, PredMode } = layout;
const MODES: Record<number, ProbedBlock['mode']> = {
  [PredMode.Inter]: 'inter',
  [PredMode.Intra]: 'intra',
  [PredMode.Ibc]: 'ibc',
  [PredMode.Palette]: 'palette',
};
const MOTION_CODINGS: Record<number, BlockPrediction> = {
  [MotionCoding.Amvp]: 'amvp',
  [MotionCoding.AffineAmvp]: 'affine-amvp',
  [MotionCoding.Merge]: 'merge',
  [MotionCoding.Mmvd]: 'mmvd',
  [MotionCoding.SubblockMerge]: 'affine-merge',
  [MotionCoding.Ciip]: 'ciip',
  [MotionCoding.Gpm]: 'gpm',
};
/** A unit's derived motion follows its record. */
const MOTION_OFFSET = (layout.InterUnit.bytes + 3) & ~3;

function intraPrediction(unit: Unit): Prediction {
  const regular = (['planar', 'dc'] as const)[unit.intraLumaMode] ?? 'angular';
  return {
    prediction: unit.intra_mip_flag ? 'mip' : unit.intra_bdpcm_luma_flag ? 'bdpcm' : regular,
    intraMode: unit.intra_mip_flag ? unit.intra_mip_mode : unit.intraLumaMode,
    vectors: [],
    uses: { isp: unit.ispSplit, mrl: unit.refLineIdx },
  };
}

function blockCopyPrediction(view: DataView, unit: Unit): Prediction {
  const { mvL0x: x, mvL0y: y } = readRecord(view, unit.address + MOTION_OFFSET, layout.Motion);
  return { prediction: MOTION_CODINGS[unit.motionCoding], vectors: [{ list: 0, x, y }] };
}

function interPrediction(view: DataView, unit: Unit, { references }: CodedSlice): Prediction {
  const vectorsAt = (address: number, index = 0): BlockVector[] => {
    const motion = readRecord(view, address + index * layout.Motion.bytes, layout.Motion);
    return ([0, 1] as const).flatMap((list) => {
      const [x, y, refIdx] = [motion[`mvL${list}x`], motion[`mvL${list}y`], motion[`refIdxL${list}`]];
      return refIdx < 0 ? [] : { list, x, y, refIdx, poc: references[list][refIdx].poc };
    });
  };
  const motion = readRecord(view, unit.address + MOTION_OFFSET, layout.UnitMotion);
  const isGeometric = unit.motionCoding === MotionCoding.Gpm;
  const isTemporal = unit.motionCoding === MotionCoding.SubblockMerge && !motion.MotionModelIdc;
  const size = 1 << motion.log2SubblockSize;
  const length = (unit.width * unit.height) / size ** 2;
  const subblocks =
    motion.subblocks && !isGeometric
      ? { size, vectors: Array.from({ length }, (_, index) => vectorsAt(motion.subblocks, index)) }
      : undefined;
  const vectors = isGeometric
    ? [0, 1].flatMap((part) => vectorsAt(motion.model, part))
    : (subblocks?.vectors[0] ?? vectorsAt(motion.address));
  const isResampled = ({ list, refIdx }: BlockVector) => references[list][refIdx!].RprConstraintsActiveFlag;
  return {
    prediction: isTemporal ? 'sbtmvp' : MOTION_CODINGS[unit.motionCoding],
    vectors,
    subblocks,
    uses: {
      'resampled-reference': (subblocks?.vectors.flat() ?? vectors).some(isResampled),
      dmvr: motion.dmvrFlag,
      bdof: motion.bdofFlag,
      prof: motion.MotionModelIdc && readRecord(view, motion.model, layout.AffineModel).profFlags,
      bcw: motion.bcwIdx && vectors.length === 2 && unit.motionCoding !== MotionCoding.Ciip && !isGeometric,
      smvd: readRecord(view, unit.address, layout.InterUnit).sym_mvd_flag,
    },
  };
}

function residualTools(view: DataView, unit: Unit, { sps }: CodedPicture, { header }: CodedSlice): Uses {
  const transformUnits = readList(view, unit.firstTransformUnit, layout.TransformUnit);
  // As a bit for each colour component: in a luma unit, LFNST is for luma alone.
  const withFlatLfnst = Number(unit.lfnst_idx > 0 && sps.sps_scaling_matrix_for_lfnst_disabled_flag);
  const hasMatrices =
    header.sh_explicit_scaling_list_used_flag &&
    !(
      sps.sps_scaling_matrix_for_alternative_colour_space_disabled_flag &&
      sps.sps_scaling_matrix_designated_colour_space_flag === unit.cu_act_enabled_flag
    );
  return {
    'transform-skip': transformUnits.some((tu) => tu.codedFlags & tu.transformSkipFlags),
    'scaling-list': hasMatrices && transformUnits.some((tu) => scaledComponents(tu) & ~withFlatLfnst),
    lfnst: unit.lfnst_idx,
    mts: unit.mts_idx,
    sbt: unit.cu_sbt_flag,
    act: unit.cu_act_enabled_flag,
  };
}

/** The components whose coefficients are transformed, as bit cIdx. A joint residual in mode 2 has none in Cr. */
function scaledComponents({ codedFlags, transformSkipFlags, TuCResMode }: RecordOf<typeof layout.TransformUnit>) {
  return codedFlags & ~transformSkipFlags & (TuCResMode === 2 ? 0b011 : 0b111);
}

/** `slice` is an index into the picture's slices. */
export function describeUnit(
  view: DataView,
  unit: Unit,
  picture: CodedPicture,
  slice: number,
  hiddenSigns: number,
): Omit<ProbedBlock, 'bits'> {
  const { x, y, width, height, QpY: qp } = unit;
  const mode = MODES[unit.predMode];
  const { uses, ...prediction }: Prediction = {
    intra: () => intraPrediction(unit),
    inter: () => interPrediction(view, unit, picture.slices[slice]),
    ibc: () => blockCopyPrediction(view, unit),
    palette: () => ({ prediction: 'palette' as const, vectors: [] }),
  }[mode]();
  const all: Uses = {
    ...uses,
    ...residualTools(view, unit, picture, picture.slices[slice]),
    'sign-hiding': hiddenSigns,
  };
  const tools = (Object.keys(all) as BlockTool[]).filter((tool) => all[tool]);
  return { x, y, width, height, slice, mode, skip: !!unit.cu_skip_flag, qp, tools, ...prediction };
}
