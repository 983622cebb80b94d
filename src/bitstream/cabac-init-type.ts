// initType, of the initialisation process for context variables.

import { SliceType } from './syntax/headers.js';

/** Which set of initial values the contexts start from: 0 in I slices, 1 in P and 2 in B, unless the flag swaps those. */
export function cabacInitType(sh_slice_type: number, sh_cabac_init_flag: number): number {
  if (sh_slice_type === SliceType.I) return 0;
  const usual = sh_slice_type === SliceType.P ? 1 : 2;
  return sh_cabac_init_flag ? 3 - usual : usual;
}
