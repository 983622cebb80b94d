// The order of picture units, and their association to access units.

import { isSlice, NalType, parseNalHeader } from '../bitstream/nal-unit.js';
import { PicturePeeker } from '../bitstream/picture-peeker.js';
import { hasInlinePictureHeader } from '../bitstream/picture-reader.js';
import { checkLimit, LIMITS } from '../limits.js';
import { haveSameOrderCount } from './picture-order.js';
import type { PictureContext } from '../bitstream/picture-header.js';

/** The types that belong to the picture after them: OPI to prefix APS, PH, AUD, prefix SEI, and 26, 28 and 29. */
const leadsPicture = (type: number) =>
  (type >= NalType.OPI && type <= NalType.AUD && type !== NalType.SUFFIX_APS) ||
  [NalType.PREFIX_SEI, 26, 28, 29].includes(type);

/**
 * Groups NAL units into access units. Only the pictures decide where one starts, since packagers leave out delimiters
 * or mislabel them.
 */
export class AccessUnitAssembler {
  private readonly peeker = new PicturePeeker();
  private nalUnits: Uint8Array[] = [];
  /** The index of the first NAL unit after the last slice that may belong to the next picture. */
  private nextPictureStart?: number;
  private lastPicture?: { layerId: number; context?: PictureContext };

  /** Takes the next NAL unit, which it holds on to. Gives the access unit before it, once that is known to be whole. */
  push(nalUnit: Uint8Array): Uint8Array[] | undefined {
    checkLimit('The size of a NAL unit', nalUnit.length, LIMITS.nalUnitBytes);
    const header = parseNalHeader(nalUnit);
    if (!header || header.type === NalType.FD) return undefined;
    const { type, layerId } = header;
    let finished: Uint8Array[] | undefined;

    const peek = this.peeker.push(nalUnit, header);
    const last = this.lastPicture;
    if (peek || (isSlice(type) && layerId !== last?.layerId)) {
      const context = peek?.();
      const joinsLast = !last || (layerId > last.layerId && haveSameOrderCount(context, last.context));
      if (!joinsLast) finished = this.nalUnits.splice(0, this.nextPictureStart ?? Infinity);
      this.lastPicture = { layerId, context };
    }
    if (isSlice(type)) this.nextPictureStart = undefined;
    else if (leadsPicture(type)) this.nextPictureStart ??= this.nalUnits.length;
    checkLimit('The number of NAL units in an access unit', this.nalUnits.push(nalUnit), LIMITS.accessUnitNalUnits);
    return finished;
  }

  /** Takes the first bytes of the next NAL units, still to be pushed. Gives the access unit that they show to be whole. */
  foresee(heads: Uint8Array[]): Uint8Array[] | undefined {
    const head = heads.find((bytes) => bytes[1] >> 3 === NalType.PH || !leadsPicture(bytes[1] >> 3));
    const header = head && head.length > 2 && parseNalHeader(head);
    if (!header || !(header.layerId <= (this.lastPicture?.layerId ?? NaN))) return undefined;
    if (header.type !== NalType.PH && !(isSlice(header.type) && hasInlinePictureHeader(head))) return undefined;
    this.lastPicture = undefined;
    return this.nalUnits.splice(0, this.nextPictureStart ?? Infinity);
  }

  /** Gives the last access unit, if any NAL units are held. It has no picture if none came. */
  flush(): Uint8Array[][] {
    this.lastPicture = this.nextPictureStart = undefined;
    return this.nalUnits.length ? [this.nalUnits.splice(0)] : [];
  }
}
