import type { BitReader } from './bit-reader.js';
import type { SliceHeader } from './syntax/headers.js';
import type { Sps } from './syntax/sps.js';

/**
 * Whether a slice sends sh_ts_residual_coding_disabled_flag; otherwise it is 0. Setting it would send transform-skip
 * blocks through the regular residual coding, whose dependent quantisation and hidden signs do not suit them.
 */
export const sendsTsResidualCodingFlag = (sps: Sps, sh: SliceHeader): boolean =>
  !!sps.sps_transform_skip_enabled_flag && !sh.sh_dep_quant_used_flag && !sh.sh_sign_data_hiding_used_flag;

/** Reads what chooses a slice's residual coding. Each of the first three flags is sent only if those before it are 0. */
export function readResidualCodingFlags(reader: BitReader, sps: Sps, sh: SliceHeader): void {
  const { flag, u } = reader.into(sh);
  if (sps.sps_dep_quant_enabled_flag) flag('sh_dep_quant_used_flag');
  if (sps.sps_sign_data_hiding_enabled_flag && !sh.sh_dep_quant_used_flag) flag('sh_sign_data_hiding_used_flag');
  if (sendsTsResidualCodingFlag(sps, sh)) flag('sh_ts_residual_coding_disabled_flag');
  if (sps.sps_ts_residual_coding_rice_present_in_sh_flag && !sh.sh_ts_residual_coding_disabled_flag) {
    u('sh_ts_residual_coding_rice_idx_minus1', 3);
  }
  if (sps.sps_reverse_last_sig_coeff_enabled_flag) flag('sh_reverse_last_sig_coeff_flag');
}
