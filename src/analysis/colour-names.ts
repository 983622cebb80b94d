import type { ColourDescription } from '../sequence/types.js';

// The common code points of ITU-T H.273.
const SHARED_NAMES = { 1: 'BT.709', 2: 'unspecified', 5: 'BT.601', 6: 'BT.601' };
const COLOUR_NAMES: Record<'primaries' | 'transfer' | 'matrix', Record<number, string>> = {
  primaries: { ...SHARED_NAMES, 9: 'BT.2020', 12: 'Display P3' },
  transfer: { ...SHARED_NAMES, 5: 'gamma 2.8', 13: 'sRGB', 14: 'BT.2020', 15: 'BT.2020', 16: 'PQ', 18: 'HLG' },
  matrix: { ...SHARED_NAMES, 0: 'RGB', 9: 'BT.2020' },
};

/** Such as "PQ (16)". */
export const colourName = (colour: ColourDescription, part: keyof typeof COLOUR_NAMES): string =>
  `${COLOUR_NAMES[part][colour[part]] ?? 'other'} (${colour[part]})`;
