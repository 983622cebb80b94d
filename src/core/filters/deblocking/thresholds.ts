// β and tC, of the decision processes for luma and chroma block edges.

import { picture } from '../../context';
import { BETA_PRIME, TC_PRIME } from './deblocking-tables';

/** β. @inline */
export function betaOf(qP: i32, offsetDiv2: i32): i32 {
  return (<i32>BETA_PRIME[min(max(qP + 2 * offsetDiv2, 0), 63)]) << (<i32>picture.BitDepth - 8);
}

/** tC, for a boundary strength of 1 or 2. @inline */
export function tcOf(qP: i32, bS: i32, offsetDiv2: i32): i32 {
  const tcPrime: i32 = TC_PRIME[min(max(qP + 2 * (bS - 1 + offsetDiv2), 0), 65)];
  return ((tcPrime << (<i32>picture.BitDepth)) + 512) >> 10;
}

/** qpOffset of luma-adaptive deblocking for the segment at `q`, given the steps in bytes across and along the edge. */
export function lumaLevelQpOffset(q: usize, across: i32, along: i32): i32 {
  const last = q + 3 * along;
  const lumaLevel = (<i32>load<u16>(q) + load<u16>(q - across) + load<u16>(last) + load<u16>(last - across)) >> 2;
  let qpOffset: i32 = picture.sps_ladf_lowest_interval_qp_offset;
  for (let i = 0; i < <i32>picture.ladfIntervalCount && lumaLevel > picture.SpsLadfIntervalLowerBound[i + 1]; i++) {
    qpOffset = picture.sps_ladf_qp_offset[i];
  }
  return qpOffset;
}
