import { isIdr, isRandomAccess, isSlice, type NalHeader, NalType, parseNalHeader } from '../bitstream/nal-unit.js';
import type { PictureContext } from '../bitstream/picture-header.js';
import { PicturePeeker } from '../bitstream/picture-peeker.js';
import { mixedPictureType } from '../bitstream/picture-reader.js';
import { croppingWindow } from '../bitstream/pps.js';
import type { Sps } from '../bitstream/syntax/sps.js';
import { PictureOrder } from './picture-order.js';
import { pictureTypeName } from './picture-type.js';
import { frameRateOf } from './frame-rate.js';
import type { PictureType } from './types.js';

/** What an access unit is, as far as the starts of its headers tell. */
export interface AccessUnitKind {
  /** Of its lowest layer, like `temporalId`, `recoveryPocCount` and `sps`. */
  nalType: PictureType;
  /** Whether decoding can start here: its lowest layer has an IRAP or GDR picture, and predicts from no other. */
  isRandomAccess: boolean;
  /** Whether its order count starts afresh: it is an IDR picture, or the first after an end of sequence. */
  startsSequence: boolean;
  /** ph_recovery_poc_cnt of a GDR picture, else 0. */
  recoveryPocCount: number;
  /** Restarts at each IDR picture and after an end of sequence. It is 0 while parameter sets are missing. */
  poc: number;
  temporalId: number;
  layers: { layerId: number; nalType: PictureType }[];
  /** Absent while parameter sets are missing or broken. */
  sps?: Sps;
  /** How many pictures may precede one in decoding order and follow it in output order. Absent if the SPS is silent. */
  maxReorder?: number;
  /** Access units a second, if the stream says. */
  frameRate?: number;
  /** Cropped size of its highest layer; 0 while parameter sets are missing. */
  width: number;
  height: number;
}

/** Tells the kind of each access unit of a stream, at the cost of a few bytes of each picture. */
export class AccessUnitClassifier {
  private readonly peeker = new PicturePeeker();
  private order = new PictureOrder();
  /** The order that the last picture was counted in. */
  private lastOrder = this.order;

  /** Takes the next access unit in decoding order. Gives nothing for one without a picture. */
  classify(nalUnits: readonly Uint8Array[]): AccessUnitKind | undefined {
    const pictures: (NalHeader & { context?: PictureContext })[] = [];
    const { order } = this;
    for (const nalUnit of nalUnits) {
      const header = parseNalHeader(nalUnit);
      if (!header) continue;
      const peek = this.peeker.push(nalUnit, header);
      const last = pictures.at(-1);
      if (header.type === NalType.EOS || header.type === NalType.EOB) this.order = new PictureOrder();
      if (!isSlice(header.type)) continue;
      // The spread comes last: adding a field after one is very slow in Node 20.
      if (peek || !last) pictures.push({ context: peek?.(), ...header });
      else last.type = mixedPictureType(last.type, header.type);
    }
    if (!pictures.length) return undefined;

    const [lowest] = pictures;
    const { context, type } = lowest;
    const poc = context ? order.of(context, isIdr(type)) : 0;
    if (context) order.record(lowest, context, poc);
    const isDependent = context?.vps?.layers.some(({ id, references }) => id === lowest.layerId && references.length);
    const startsSequence = (isIdr(type) && !isDependent) || order !== this.lastOrder;
    this.lastOrder = order;
    const highest = pictures.at(-1)?.context;
    const { width = 0, height = 0 } = highest ? croppingWindow(highest.sps, highest.pps) : {};
    return {
      nalType: pictureTypeName(type),
      isRandomAccess: isRandomAccess(type) && !isDependent,
      startsSequence,
      recoveryPocCount: context && type === NalType.GDR ? context.ph.ph_recovery_poc_cnt : 0,
      poc,
      temporalId: lowest.temporalId,
      layers: pictures.map(({ layerId, type }) => ({ layerId, nalType: pictureTypeName(type) })),
      sps: context?.sps,
      maxReorder: context?.sps.dpbParameters?.at(-1)?.dpb_max_num_reorder_pics,
      frameRate: context && frameRateOf(context),
      width,
      height,
    };
  }
}
