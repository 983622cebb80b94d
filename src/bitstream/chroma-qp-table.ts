// The derivation of ChromaQpTable, in the semantics of the SPS.

import { type BitReader, inRange } from './bit-reader.js';

const MAX_QP = 63;

/** Reads the points of one chroma QP mapping and joins them. The table is indexed by `qp + QpBdOffset`. */
export function readChromaQpTable(reader: BitReader, QpBdOffset: number): Int8Array {
  const table = new Int8Array(QpBdOffset + MAX_QP + 1);
  const start = reader.se('sps_qp_table_start_minus26', -26 - QpBdOffset, 36) + 26;
  let at = 0;
  for (; at <= start + QpBdOffset; at++) table[at] = at - QpBdOffset;

  for (let points = reader.ue('sps_num_points_in_qp_table_minus1', 62 - start); points >= 0; points--) {
    const run = reader.ue('sps_delta_qp_in_val_minus1', table.length - at - 1) + 1;
    const from = table[at - 1];
    const rise = (run - 1) ^ reader.ue('sps_delta_qp_diff_val', 255);
    inRange('qpOutVal', from + rise, -QpBdOffset, MAX_QP);
    for (let step = 1; step <= run; step++) table[at++] = from + Math.floor((rise * step + (run >> 1)) / run);
  }
  for (; at < table.length; at++) table[at] = Math.min(table[at - 1] + 1, MAX_QP);
  return table;
}
