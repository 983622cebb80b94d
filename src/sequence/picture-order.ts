// The decoding process for picture order count.

import { isLeading, type NalHeader } from '../bitstream/nal-unit.js';
import type { PictureContext } from '../bitstream/picture-header.js';

/** Whether two pictures agree in the low bits of their order counts, as far as their headers could be read. */
export function haveSameOrderCount(a?: PictureContext, b?: PictureContext): boolean {
  if (!a || !b) return true;
  const period = Math.min(a.sps.MaxPicOrderCntLsb, b.sps.MaxPicOrderCntLsb);
  return (a.ph.ph_pic_order_cnt_lsb - b.ph.ph_pic_order_cnt_lsb) % period === 0;
}

/** Derives PicOrderCntVal for the pictures of one layer. */
export class PictureOrder {
  /** The count of prevTid0Pic. */
  private anchor?: number;

  /** The count of the next picture, given whether it starts a coded layer video sequence. */
  of({ ph, sps }: PictureContext, startsSequence: boolean): number {
    const period = sps.MaxPicOrderCntLsb;
    const lsb = ph.ph_pic_order_cnt_lsb;
    if (ph.ph_poc_msb_cycle_present_flag) return ph.ph_poc_msb_cycle_val * period + lsb;
    if (startsSequence || this.anchor === undefined) return lsb;
    // The count with these low bits that is nearest to the anchor; a tie goes forwards.
    const ahead = (lsb - this.anchor) & (period - 1);
    return this.anchor + ahead - (ahead > period / 2 ? period : 0);
  }

  /** Notes the count that a picture was given. */
  record({ type, temporalId }: NalHeader, { ph }: PictureContext, poc: number): void {
    if (!temporalId && !ph.ph_non_ref_pic_flag && !isLeading(type)) this.anchor = poc;
  }
}
