// alf_data(), and the derivation of AlfCoeffL, AlfCoeffC and the cross-component coefficients.

import { type BitReader, indexBits, inRange, repeat } from './bit-reader.js';
import { AlfAps } from './syntax/aps.js';

const CLASSES = 25;
const LUMA_TAPS = 12;
const CHROMA_TAPS = 6;
const CROSS_COMPONENT_TAPS = 7;

/** Reads alf_data(). Filters with a coefficient out of range count as not sent, which fails only slices that use them. */
export function readAlfData(reader: BitReader, hasChroma: number): AlfAps {
  const aps = new AlfAps();
  const { flag, ue } = reader.into(aps);
  const coefficientReader = (part: 'luma' | 'chroma') => () => {
    const coefficient = reader.signed(reader.ue());
    if (coefficient < -128 || coefficient > 127) aps[`alf_${part}_filter_signal_flag`] = 0;
    return coefficient;
  };
  const readClipIndex = () => reader.u(2);

  flag('alf_luma_filter_signal_flag');
  if (hasChroma) {
    flag('alf_chroma_filter_signal_flag');
    flag('alf_cc_cb_filter_signal_flag');
    flag('alf_cc_cr_filter_signal_flag');
  }
  if (aps.alf_luma_filter_signal_flag) {
    const isClipped = reader.flag();
    const count = reader.ue('alf_luma_num_filters_signalled_minus1', CLASSES - 1) + 1;
    const filterOfClass = repeat(CLASSES, () =>
      inRange('alf_luma_coeff_delta_idx', reader.u(indexBits(count)), 0, count - 1),
    );
    const readByClass = (table: Int16Array | Uint8Array, read: () => number) => {
      const filters = repeat(count, () => repeat(LUMA_TAPS, read));
      filterOfClass.forEach((filter, i) => table.set(filters[filter], i * LUMA_TAPS));
    };
    readByClass(aps.AlfCoeffL, coefficientReader('luma'));
    if (isClipped) readByClass(aps.alf_luma_clip_idx, readClipIndex);
  }
  if (aps.alf_chroma_filter_signal_flag) {
    const isClipped = reader.flag();
    for (let i = 0, last = ue('alf_chroma_num_alt_filters_minus1', 7); i <= last; i++) {
      aps.AlfCoeffC.set(repeat(CHROMA_TAPS, coefficientReader('chroma')), i * CHROMA_TAPS);
      if (isClipped) aps.alf_chroma_clip_idx.set(repeat(CHROMA_TAPS, readClipIndex), i * CHROMA_TAPS);
    }
  }
  const readPowersOfTwo = (lastFilter: number) =>
    repeat((lastFilter + 1) * CROSS_COMPONENT_TAPS, () => reader.signed((1 << reader.u(3)) >> 1));
  if (aps.alf_cc_cb_filter_signal_flag) {
    aps.CcAlfApsCoeffCb.set(readPowersOfTwo(ue('alf_cc_cb_filters_signalled_minus1', 3)));
  }
  if (aps.alf_cc_cr_filter_signal_flag) {
    aps.CcAlfApsCoeffCr.set(readPowersOfTwo(ue('alf_cc_cr_filters_signalled_minus1', 3)));
  }
  return aps;
}
