import { VvcError } from '../errors.js';
import { attempt } from './attempt.js';
import { BitReader, ensure, inRange } from './bit-reader.js';
import { entryPointsOf } from './entry-points.js';
import { lmcsTablesOf } from './lmcs-aps.js';
import {
  extractRbsp,
  isLeading,
  isRandomAccess,
  isSlice,
  type NalHeader,
  NalType,
  parseNalHeader,
} from './nal-unit.js';
import type { ParameterSets } from './parameter-sets.js';
import { type PictureContext, readPictureIdentity, readPictureTools } from './picture-header.js';
import { checkScalingList } from './scaling-list-aps.js';
import { parseSei } from './sei.js';
import { readSliceHeader } from './slice-header.js';
import type { AlfAps, LmcsTables, ScalingListAps } from './syntax/aps.js';
import type { SliceHeader } from './syntax/headers.js';
import type { SeiMessages } from './syntax/sei.js';

/** A slice with the filters that it names. */
export interface ParsedSlice {
  header: SliceHeader;
  /** slice_data() and its trailing bits, without emulation prevention bytes, in a copy of its NAL unit. */
  data: Uint8Array;
  /** Where each tile or wavefront row after the first starts in `data`. Empty when entry points are not sent. */
  entryPoints: number[];
  /** The sets that sh_alf_aps_id_luma names, in its order. */
  alfLuma: AlfAps[];
  alfChroma?: AlfAps;
  alfCcCb?: AlfAps;
  alfCcCr?: AlfAps;
}

/** A picture with the parameter sets in force when it was coded. `type` is that of the picture as a whole. */
export interface ParsedPicture extends NalHeader {
  /** Absent only with a fault. */
  context?: PictureContext;
  slices: ParsedSlice[];
  lmcs?: LmcsTables;
  scalingList?: ScalingListAps;
  sei: SeiMessages;
  /** Why it cannot be decoded. Without one, its slices cover each CTU exactly once. */
  fault?: VvcError;
}

/** Whether a slice NAL unit holds the picture header, and so is the only slice of its picture. */
export const hasInlinePictureHeader = (slice: Uint8Array): boolean => slice[2] >= 128;

/** The type of a picture whose slices have these two types. */
export function mixedPictureType(a: number, b: number): number {
  if (a === b) return a;
  return isLeading(a) && isLeading(b) ? NalType.RASL : NalType.TRAIL;
}

/** Parses the pictures among some NAL units, and adds the parameter sets among them to `sets` as they take effect. */
export function readPictures(nalUnits: readonly Uint8Array[], sets: ParameterSets): ParsedPicture[] {
  const readers: PictureReader[] = [];
  let current: PictureReader | undefined;
  let prefixSei: SeiMessages = {};
  // A suffix APS may come between slices, but only later pictures see it.
  const suffixSets: Uint8Array[] = [];
  const addSuffixSets = () => suffixSets.splice(0).forEach((aps) => sets.add(aps));

  for (const nalUnit of nalUnits) {
    const header = parseNalHeader(nalUnit);
    if (!header) continue;
    const { type } = header;
    const isNewSlice = isSlice(type) && (hasInlinePictureHeader(nalUnit) || !current?.expects(header));
    if (type === NalType.PH || isNewSlice) {
      addSuffixSets();
      readers.push((current = new PictureReader(sets, header, isNewSlice ? undefined : nalUnit)));
    }
    if (current && isSlice(type)) {
      current.addSlice(nalUnit, header);
      Object.assign(current.picture.sei, prefixSei);
      prefixSei = {};
    } else if (type === NalType.PREFIX_SEI) Object.assign(prefixSei, parseSei(nalUnit));
    else if (type === NalType.SUFFIX_SEI) {
      if (current?.picture.layerId === header.layerId) Object.assign(current.picture.sei, parseSei(nalUnit));
    } else if (type === NalType.SUFFIX_APS) suffixSets.push(nalUnit);
    else {
      if (type === NalType.PREFIX_APS && current?.isComplete) addSuffixSets();
      sets.add(nalUnit);
    }
  }
  addSuffixSets();
  return readers.map((reader) => reader.finish());
}

const ALF_PARTS = {
  luma: 'alf_luma_filter_signal_flag',
  chroma: 'alf_chroma_filter_signal_flag',
  cc_cb: 'alf_cc_cb_filter_signal_flag',
  cc_cr: 'alf_cc_cr_filter_signal_flag',
} as const;

/** Gathers the slices of one picture. */
class PictureReader {
  readonly picture: ParsedPicture;
  private hasSlice = false;
  /** Not needed for a picture of one slice. */
  private covered?: Uint8Array;
  private uncoveredCtus = -1;

  constructor(
    private readonly sets: ParameterSets,
    { layerId, temporalId }: NalHeader,
    private readonly headerUnit?: Uint8Array,
  ) {
    this.picture = { layerId, temporalId, type: NalType.TRAIL, slices: [], sei: {} };
  }

  get isComplete(): boolean {
    return !this.uncoveredCtus;
  }

  /** Whether a slice without a picture header of its own can belong here. */
  expects({ layerId }: NalHeader): boolean {
    return layerId === this.picture.layerId && !this.isComplete;
  }

  addSlice(nalUnit: Uint8Array, { type }: NalHeader): void {
    const { picture } = this;
    const isSameType = !this.hasSlice || type === picture.type;
    picture.type = isSameType ? type : mixedPictureType(picture.type, type);
    this.hasSlice = true;
    this.check(() => {
      ensure(
        isSameType || picture.context?.pps.pps_mixed_nalu_types_in_pic_flag,
        'The slices of a picture differ in type',
      );
      picture.slices.push(this.readSlice(nalUnit, type));
    });
  }

  finish(): ParsedPicture {
    const { picture } = this;
    this.check(() => {
      ensure(picture.context && this.isComplete, 'A picture lacks some of its slices');
      const { ph } = picture.context;
      ensure(ph.ph_gdr_pic_flag || picture.type !== NalType.GDR, 'A GDR picture has no recovery point');
      ensure(!isRandomAccess(picture.type) || !picture.temporalId, 'A random-access picture is in an upper sub-layer');
    });
    return picture;
  }

  private check(step: () => void): void {
    const result = this.picture.fault ?? attempt(step);
    if (result instanceof VvcError) this.picture.fault = result;
  }

  private readPictureHeader(reader: BitReader): PictureContext {
    const { picture, sets } = this;
    const context = (picture.context = readPictureIdentity(reader, sets));
    readPictureTools(reader, context);
    if (this.headerUnit) reader.trailingBits();
    const { ph, sps, pps } = context;
    if (ph.ph_lmcs_enabled_flag) {
      picture.lmcs = lmcsTablesOf(sets.lmcs(ph.ph_lmcs_aps_id), sps.BitDepth, ph.ph_chroma_residual_scale_flag);
    }
    if (ph.ph_explicit_scaling_list_enabled_flag) {
      picture.scalingList = sets.scalingList(ph.ph_scaling_list_aps_id);
      checkScalingList(picture.scalingList, sps);
    }
    this.uncoveredCtus = pps.PicWidthInCtbsY * pps.PicHeightInCtbsY;
    return context;
  }

  private cover(addresses: Int32Array): void {
    ensure(!this.isComplete, 'Two slices of a picture overlap');
    if (addresses.length < this.uncoveredCtus) this.covered ??= new Uint8Array(this.uncoveredCtus);
    const { covered } = this;
    if (covered) for (const address of addresses) ensure(!covered[address]++, 'Two slices of a picture overlap');
    this.uncoveredCtus -= addresses.length;
  }

  private readSlice(nalUnit: Uint8Array, type: number): ParsedSlice {
    const removed: number[] = [];
    const rbsp = extractRbsp(nalUnit, removed);
    const reader = new BitReader(rbsp, 'slice header');
    const inline = reader.flag();
    const headerReader = () => {
      ensure(inline || this.headerUnit, 'A slice has no picture header');
      return this.headerUnit ? new BitReader(extractRbsp(this.headerUnit), 'picture header') : reader;
    };
    const context = this.picture.context ?? this.readPictureHeader(headerReader());
    const { header, substreamSizes } = readSliceHeader(reader, context, type, inline);
    this.cover(header.CtbAddrInCurrSlice);

    const data = rbsp.subarray(reader.position / 8);
    const entryPoints = entryPointsOf(substreamSizes, reader.position / 8, removed);
    inRange('The start of the last substream of a slice', entryPoints.at(-1) ?? 0, 0, data.length - 1);
    const alf = (isUsed: number, id: number, part: keyof typeof ALF_PARTS) => {
      const aps = isUsed ? this.sets.alf(id) : undefined;
      if (aps && !aps[ALF_PARTS[part]]) ensure(false, `ALF APS ${id} has no valid ${part} filters, which a slice uses`);
      return aps;
    };
    return {
      header,
      data,
      entryPoints,
      alfLuma: header.sh_alf_aps_id_luma.map((id) => alf(1, id, 'luma')!),
      alfChroma: alf(
        header.sh_alf_cb_enabled_flag | header.sh_alf_cr_enabled_flag,
        header.sh_alf_aps_id_chroma,
        'chroma',
      ),
      alfCcCb: alf(header.sh_alf_cc_cb_enabled_flag, header.sh_alf_cc_cb_aps_id, 'cc_cb'),
      alfCcCr: alf(header.sh_alf_cc_cr_enabled_flag, header.sh_alf_cc_cr_aps_id, 'cc_cr'),
    };
  }
}
