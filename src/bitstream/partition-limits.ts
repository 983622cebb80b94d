import type { BitReader } from './bit-reader.js';
import type { PictureHeader, SliceHeader } from './syntax/headers.js';
import { SliceType } from './syntax/headers.js';
import type { Sps } from './syntax/sps.js';

const TREES = ['intra_slice_luma', 'intra_slice_chroma', 'inter_slice'] as const;
const LIMITS = [
  'log2_diff_min_qt_min_cb',
  'max_mtt_hierarchy_depth',
  'log2_diff_max_bt_min_qt',
  'log2_diff_max_tt_min_qt',
] as const;

/** The kinds of coding tree, each of which has its own limits. */
type Tree = (typeof TREES)[number];

type Limits<Prefix extends string> = Record<`${Prefix}_${(typeof LIMITS)[number]}_${Tree}`, number>;

/** Reads the four limits of one tree into an SPS or a picture header. */
export function readPartitionLimits<Prefix extends 'sps' | 'ph'>(
  reader: BitReader,
  { CtbLog2SizeY, MinCbLog2SizeY }: Sps,
  target: Limits<Prefix>,
  prefix: Prefix,
  tree: Tree,
): void {
  const read = (limit: (typeof LIMITS)[number], max: number) => {
    const name = `${prefix}_${limit}_${tree}` as const;
    return ((target as Record<string, number>)[name] = reader.ue(name, max));
  };
  const log2Max64 = Math.min(6, CtbLog2SizeY);
  const minQtLog2 = MinCbLog2SizeY + read('log2_diff_min_qt_min_cb', log2Max64 - MinCbLog2SizeY);
  if (!read('max_mtt_hierarchy_depth', 2 * (CtbLog2SizeY - MinCbLog2SizeY))) return;
  read('log2_diff_max_bt_min_qt', (tree === 'intra_slice_chroma' ? log2Max64 : CtbLog2SizeY) - minQtLog2);
  read('log2_diff_max_tt_min_qt', log2Max64 - minQtLog2);
}

const INHERITED = TREES.flatMap((tree) =>
  LIMITS.map((limit) => [`ph_${limit}_${tree}`, `sps_${limit}_${tree}`] as const),
);

/** Gives a picture header the limits of the SPS, which it may then override. */
export function inheritPartitionLimits(ph: PictureHeader, sps: Sps): void {
  // The minifier of webpack 5.114 inlines a function that is just a for-of loop, and lets its variable hide an argument.
  INHERITED.forEach(([own, source]) => (ph[own] = sps[source]));
}

/** Call it once for a tree, because joining names for each header is slow. */
export const namesIn = (tree: Tree) =>
  ({
    minQt: `ph_log2_diff_min_qt_min_cb_${tree}`,
    maxMttDepth: `ph_max_mtt_hierarchy_depth_${tree}`,
    maxBt: `ph_log2_diff_max_bt_min_qt_${tree}`,
    maxTt: `ph_log2_diff_max_tt_min_qt_${tree}`,
  }) as const;
const [INTRA_LUMA, INTRA_CHROMA, INTER] = TREES.map(namesIn);

/** Derives the block sizes and depths that hold in a slice. */
export function derivePartitionLimits(sh: SliceHeader, ph: PictureHeader, sps: Sps): void {
  const isIntra = sh.sh_slice_type === SliceType.I;
  const luma = isIntra ? INTRA_LUMA : INTER;
  const chroma = isIntra && sps.sps_qtbtt_dual_tree_intra_flag ? INTRA_CHROMA : luma;
  sh.MinQtLog2SizeY = sps.MinCbLog2SizeY + ph[luma.minQt];
  sh.MaxMttDepthY = ph[luma.maxMttDepth];
  sh.MaxBtSizeY = 1 << (sh.MinQtLog2SizeY + ph[luma.maxBt]);
  sh.MaxTtSizeY = 1 << (sh.MinQtLog2SizeY + ph[luma.maxTt]);
  sh.MinQtLog2SizeC = sps.MinCbLog2SizeY + ph[chroma.minQt];
  sh.MaxMttDepthC = ph[chroma.maxMttDepth];
  sh.MaxBtSizeC = 1 << (sh.MinQtLog2SizeC + ph[chroma.maxBt]);
  sh.MaxTtSizeC = 1 << (sh.MinQtLog2SizeC + ph[chroma.maxTt]);
  sh.CuQpDeltaSubdiv = isIntra ? ph.ph_cu_qp_delta_subdiv_intra_slice : ph.ph_cu_qp_delta_subdiv_inter_slice;
  sh.CuChromaQpOffsetSubdiv = isIntra
    ? ph.ph_cu_chroma_qp_offset_subdiv_intra_slice
    : ph.ph_cu_chroma_qp_offset_subdiv_inter_slice;
}
