// vui_parameters(), of ITU-T H.274.

import { unlessInvalid } from './attempt.js';
import { BitReader } from './bit-reader.js';
import type { Vui } from './syntax/shared.js';

const UNSPECIFIED = 2;
const EXPLICIT_RATIO = 255;
const RATIO_WIDTHS = [0, 1, 12, 10, 16, 40, 24, 20, 32, 80, 18, 15, 64, 160, 4, 3, 2];
const RATIO_HEIGHTS = [0, 1, 11, 11, 11, 33, 11, 11, 11, 33, 11, 11, 33, 99, 3, 2, 1];

/** Reads an aspect_ratio_idc and any width and height after it. Gives nothing for an unspecified ratio. */
export function readSampleAspectRatio(reader: BitReader): [number, number] | undefined {
  const idc = reader.u(8);
  const width = idc === EXPLICIT_RATIO ? reader.u(16) : RATIO_WIDTHS[idc];
  const height = idc === EXPLICIT_RATIO ? reader.u(16) : RATIO_HEIGHTS[idc];
  return width && height ? [width, height] : undefined;
}

/** Reads vui_parameters() as far as display needs them. What a payload that is cut short lacks stays unspecified. */
export function readVui(payload: Uint8Array): Vui {
  const vui: Vui = {
    vui_colour_primaries: UNSPECIFIED,
    vui_transfer_characteristics: UNSPECIFIED,
    vui_matrix_coeffs: UNSPECIFIED,
    vui_full_range_flag: 0,
  };
  unlessInvalid(() => readParameters(new BitReader(payload, 'VUI'), vui));
  return vui;
}

function readParameters(reader: BitReader, vui: Vui): void {
  const { flag, u } = reader.into(vui);
  reader.skip(4); // Scan type and packing.
  if (reader.flag()) {
    reader.skip(1);
    vui.sampleAspectRatio = readSampleAspectRatio(reader);
  }
  if (reader.flag()) reader.skip(1); // Overscan.
  if (reader.flag()) {
    u('vui_colour_primaries', 8);
    u('vui_transfer_characteristics', 8);
    u('vui_matrix_coeffs', 8);
    flag('vui_full_range_flag');
  }
  if (reader.flag()) {
    const location = reader.ue();
    if (location <= 5) vui.vui_chroma_sample_loc_type = location;
  }
}
