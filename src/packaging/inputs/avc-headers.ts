// As much of H.264's syntax as it takes to find where the header of a slice ends.
import { BitReader, ensure, repeat } from '../../bitstream/bit-reader.js';
import { escapedLength, isEmulationPrevention } from './slice-data.js';

export const AvcNalType = { SLICE: 1, IDR: 5, SPS: 7, PPS: 8 } as const;
const SliceType = { P: 0, B: 1, I: 2, SP: 3, SI: 4 };
/** The values of profile_idc whose SPS has chroma_format_idc. */
const HIGH_PROFILES = [100, 110, 122, 244, 44, 83, 86, 118, 128, 138, 139, 134, 135];
/** More than a slice header with every reference reordered and weighted. */
const HEADER_BYTES = 2048;
/** How many operands follow each memory_management_control_operation. */
const MMCO_OPERANDS = [0, 1, 1, 2, 1, 0, 1];

/** Reads from the NAL unit header on. A signed code is as long as an unsigned one, so `ue` passes over both. */
function readerOf(nalUnit: Uint8Array, subject: string): BitReader {
  const rbsp: number[] = [];
  for (let at = 0; at < Math.min(nalUnit.length, HEADER_BYTES); at++)
    if (!isEmulationPrevention(nalUnit, at)) rbsp.push(nalUnit[at]);
  const reader = new BitReader(Uint8Array.from(rbsp), `H.264 ${subject}`);
  reader.skip(8);
  return reader;
}

const skipCodes = (reader: BitReader, count: number) => void repeat(count, () => reader.ue());

function skipScalingList(reader: BitReader, size: number): void {
  for (let scale = 8; size > 0 && scale; size--) scale = (scale + reader.se('delta_scale', -128, 127)) & 255;
}

function readSps(reader: BitReader) {
  const isHigh = HIGH_PROFILES.includes(reader.u(8));
  reader.skip(16);
  const id = reader.ue('seq_parameter_set_id', 31);
  const chroma_format_idc = isHigh ? reader.ue('chroma_format_idc', 3) : 1;
  const separate_colour_plane_flag = chroma_format_idc === 3 && reader.flag();
  if (isHigh) {
    skipCodes(reader, 2); // Bit depths.
    reader.skip(1);
    const lists = reader.flag() && (chroma_format_idc === 3 ? 12 : 8);
    for (let i = 0; i < lists; i++) if (reader.flag()) skipScalingList(reader, i < 6 ? 16 : 64);
  }
  const frameNumBits = reader.ue('log2_max_frame_num_minus4', 12) + 4;
  const pic_order_cnt_type = reader.ue('pic_order_cnt_type', 2);
  const pocLsbBits = pic_order_cnt_type ? 0 : reader.ue('log2_max_pic_order_cnt_lsb_minus4', 12) + 4;
  const hasPocDeltas = pic_order_cnt_type === 1 && !reader.flag();
  if (pic_order_cnt_type === 1) {
    skipCodes(reader, 2);
    skipCodes(reader, reader.ue('num_ref_frames_in_pic_order_cnt_cycle', 255));
  }
  reader.ue(); // max_num_ref_frames
  reader.skip(1);
  skipCodes(reader, 2); // Size.
  const frame_mbs_only_flag = reader.flag();
  const hasChroma = chroma_format_idc > 0 && !separate_colour_plane_flag;
  return { id, separate_colour_plane_flag, hasChroma, frameNumBits, pocLsbBits, hasPocDeltas, frame_mbs_only_flag };
}

function readPps(reader: BitReader) {
  const start = {
    id: reader.ue('pic_parameter_set_id', 255),
    seq_parameter_set_id: reader.ue(),
    entropy_coding_mode_flag: reader.flag(),
    bottom_field_pic_order_in_frame_present_flag: reader.flag(),
  };
  ensure(!reader.ue(), 'H.264 with slice groups cannot be encrypted');
  const activeReferences = repeat(2, () => reader.ue('num_ref_idx_default_active_minus1', 31) + 1);
  const [weighted_pred_flag, weighted_bipred_idc] = [reader.flag(), reader.u(2)];
  skipCodes(reader, 3); // Quantisation.
  const [deblocking_filter_control_present_flag, , redundant_pic_cnt_present_flag] = repeat(3, () => reader.flag());
  const flags = { deblocking_filter_control_present_flag, redundant_pic_cnt_present_flag };
  return { ...start, activeReferences, weighted_pred_flag, weighted_bipred_idc, ...flags };
}

function skipPredWeightTable(reader: BitReader, references: number, hasChroma: boolean): void {
  skipCodes(reader, hasChroma ? 2 : 1);
  for (let i = 0; i < references; i++) {
    if (reader.flag()) skipCodes(reader, 2);
    if (hasChroma && reader.flag()) skipCodes(reader, 4);
  }
}

function skipDecRefPicMarking(reader: BitReader, isIdr: boolean): void {
  if (isIdr) return reader.skip(2);
  if (!reader.flag()) return;
  for (let operation; (operation = reader.ue('memory_management_control_operation', 6));)
    skipCodes(reader, MMCO_OPERANDS[operation]);
}

/** Follows the parameter sets of an H.264 stream, to measure its slice headers. */
export class AvcHeaders {
  private readonly sps = new Map<number, ReturnType<typeof readSps>>();
  private readonly pps = new Map<number, ReturnType<typeof readPps>>();

  /** Takes the next NAL unit. For a slice, gives how many of its bytes come before the first whole one of slice data. */
  readonly push = (nalUnit: Uint8Array): number | undefined => {
    const type = nalUnit[0] & 31;
    if (type === AvcNalType.SPS) {
      const sps = readSps(readerOf(nalUnit, 'SPS'));
      this.sps.set(sps.id, sps);
    } else if (type === AvcNalType.PPS) {
      const pps = readPps(readerOf(nalUnit, 'PPS'));
      this.pps.set(pps.id, pps);
    }
    if (type !== AvcNalType.SLICE && type !== AvcNalType.IDR) return undefined;
    const reader = readerOf(nalUnit, 'slice header');
    this.skipSliceHeader(reader, type === AvcNalType.IDR, nalUnit[0] >= 32);
    return escapedLength(nalUnit, Math.ceil(reader.position / 8));
  };

  private skipSliceHeader(reader: BitReader, isIdr: boolean, isReference: boolean): void {
    reader.ue(); // first_mb_in_slice
    const type = reader.ue('slice_type', 9) % 5;
    const pps = this.pps.get(reader.ue());
    const sps = pps && this.sps.get(pps.seq_parameter_set_id);
    ensure(pps && sps, 'An H.264 slice has no parameter sets');
    reader.skip((sps.separate_colour_plane_flag ? 2 : 0) + sps.frameNumBits);
    const field_pic_flag = !sps.frame_mbs_only_flag && reader.flag();
    if (field_pic_flag) reader.skip(1);
    if (isIdr) reader.ue(); // idr_pic_id
    reader.skip(sps.pocLsbBits);
    if (sps.hasPocDeltas) reader.ue();
    if ((sps.pocLsbBits || sps.hasPocDeltas) && pps.bottom_field_pic_order_in_frame_present_flag && !field_pic_flag)
      reader.ue();
    if (pps.redundant_pic_cnt_present_flag) reader.ue();

    const lists = type === SliceType.B ? 2 : type === SliceType.P || type === SliceType.SP ? 1 : 0;
    if (type === SliceType.B) reader.skip(1); // direct_spatial_mv_pred_flag
    const overrides = lists && reader.flag();
    const active = repeat(lists, (list) =>
      overrides ? reader.ue('num_ref_idx_active_minus1', 31) + 1 : pps.activeReferences[list],
    );
    for (let list = 0; list < lists; list++)
      if (reader.flag()) while (reader.ue('modification_of_pic_nums_idc', 3) !== 3) reader.ue();
    if (lists === 2 ? pps.weighted_bipred_idc === 1 : lists && pps.weighted_pred_flag)
      skipPredWeightTable(reader, active[0] + (active[1] ?? 0), sps.hasChroma);
    if (isReference) skipDecRefPicMarking(reader, isIdr);
    if (pps.entropy_coding_mode_flag && lists) reader.ue(); // cabac_init_idc
    reader.ue(); // slice_qp_delta
    if (type === SliceType.SP) reader.skip(1);
    if (type === SliceType.SP || type === SliceType.SI) reader.ue();
    if (pps.deblocking_filter_control_present_flag && reader.ue() !== 1) skipCodes(reader, 2);
  }
}
