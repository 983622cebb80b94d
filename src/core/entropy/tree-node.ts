// The allowed quad, binary and ternary split processes, and the derivation of modeTypeCondition and CclmEnabled.
// A node of the coding tree, and the rules that depend on its place in the tree.

import { picture, slice } from '../context';
import { SliceType } from '../job/slice';
import { IspSplit, TreeType } from '../records/coding-unit';
import { lumaUnitAt } from '../records/neighbours';

export const enum ModeType {
  All = 0,
  /** Intra, IBC or palette. */
  Intra = 1,
  Inter = 2,
}

/** The ways to split a node, as bits so that they also make a set. */
export const enum Split {
  None = 0,
  BtHor = 1,
  TtHor = 2,
  BtVer = 4,
  TtVer = 8,
  Quad = 16,
  Horizontal = BtHor | TtHor,
  Vertical = BtVer | TtVer,
  Binary = BtHor | BtVer,
  Ternary = TtHor | TtVer,
}

export const TREE_NODE_BYTES = 32;

/** The arguments of coding_tree(). Nodes lie on a stack, each child right after its parent. */
@unmanaged
export class TreeNode {
  x0: i32;
  y0: i32;
  width: i32;
  height: i32;
  cbSubdiv: u8;
  cqtDepth: u8;
  mttDepth: u8;
  depthOffset: u8;
  treeType: u8;
  modeType: u8;
  qgOnY: bool;
  qgOnC: bool;
  /** The binary split that the middle part of a ternary split may not take, as it would repeat a binary split. */
  barredSplit: u8;
  /** The first and second multi-type split on the way here. */
  firstMttSplit: u8;
  secondMttSplit: u8;

  @inline
  get child(): TreeNode {
    return changetype<TreeNode>(changetype<usize>(this) + TREE_NODE_BYTES);
  }

  @inline
  get chromaArea(): i32 {
    return (this.width * this.height) >> (<i32>picture.chromaShiftX + picture.chromaShiftY);
  }
}

/** Whether the slice has separate luma and chroma trees from 64x64 down. @inline */
export function isDualTreeSlice(): bool {
  return slice.sh_slice_type == SliceType.I && picture.sps_qtbtt_dual_tree_intra_flag;
}

/** The splits that a node's picture edges leave it. @inline */
function splitsAtPictureEdge(node: TreeNode, crossesRight: bool, crossesBottom: bool, minQtSize: i32): i32 {
  if (crossesRight && crossesBottom && node.width > minQtSize) return Split.Quad;
  if (crossesBottom) return node.width > 64 ? Split.Quad : Split.Quad | Split.BtHor;
  return node.height > 64 ? Split.Quad : Split.Quad | Split.BtVer;
}

/** The allowed quad, binary and ternary split processes, as one set. @inline */
export function allowedSplits(node: TreeNode, crossesRight: bool, crossesBottom: bool): i32 {
  const width = node.width;
  const height = node.height;
  const isChroma = node.treeType == TreeType.DualChroma;
  const minQtLog2Size: i32 = isChroma ? slice.MinQtLog2SizeC : slice.MinQtLog2SizeY;
  const minQtSize = 1 << minQtLog2Size;
  let splits = node.mttDepth == 0 && width > minQtSize ? Split.Quad : Split.None;

  const maxMttDepth = (isChroma ? slice.MaxMttDepthC : slice.MaxMttDepthY) + node.depthOffset;
  if (node.mttDepth < maxMttDepth) {
    const longSide = max(width, height);
    const MinCbSizeY = 1 << (<i32>picture.MinCbLog2SizeY);
    if (longSide <= <i32>(isChroma ? slice.MaxBtSizeC : slice.MaxBtSizeY)) {
      // A split may not leave a 64x64 pipeline unit half done.
      if (height > MinCbSizeY && !(width > 64 && height <= 64)) splits |= Split.BtHor;
      if (width > MinCbSizeY && !(height > 64 && width <= 64)) splits |= Split.BtVer;
    }
    if (longSide <= min(<i32>(isChroma ? slice.MaxTtSizeC : slice.MaxTtSizeY), 64)) {
      if (height > 2 * MinCbSizeY) splits |= Split.TtHor;
      if (width > 2 * MinCbSizeY) splits |= Split.TtVer;
    }
    splits &= ~(<i32>node.barredSplit);
  }

  if (isChroma) {
    const chromaWidth = width >> (<i32>picture.chromaShiftX);
    if (chromaWidth <= 4) splits &= ~(Split.Quad | Split.BtVer);
    if (chromaWidth == 8) splits &= ~Split.TtVer;
    if (node.chromaArea <= 16) splits &= ~Split.Binary;
    if (node.chromaArea <= 32) splits &= ~Split.Ternary;
  }
  if (node.modeType == ModeType.Inter) {
    if (width * height == 32) splits &= ~Split.Binary;
    if (width * height == 64) splits &= ~Split.Ternary;
  }
  if (crossesRight || crossesBottom) splits &= splitsAtPictureEdge(node, crossesRight, crossesBottom, minQtSize);
  return splits;
}

/** modeTypeCondition: 1 when a split would make chroma blocks too small for any mode, 2 when too small for intra. @inline */
export function modeTypeCondition(node: TreeNode, split: Split): i32 {
  const area = node.width * node.height;
  if (area > 128 && node.width > 16) return 0;
  const chromaFormat = picture.sps_chroma_format_idc;
  if (node.modeType != ModeType.All || chromaFormat == 0 || chromaFormat == 3 || isDualTreeSlice()) return 0;
  const isBinary = (split & Split.Binary) != 0;
  if (area == (isBinary ? 32 : 64)) return 1;
  const isTooSmall = chromaFormat == 1 && split != Split.Quad && area == (isBinary ? 64 : 128);
  const isTooNarrow = (node.width == 8 && split == Split.BtVer) || (node.width == 16 && split == Split.TtVer);
  return isTooSmall || isTooNarrow ? 1 + <i32>(slice.sh_slice_type != SliceType.I) : 0;
}

/** CclmEnabled. In a dual tree, both trees must divide their 64x64 block so that chroma need not wait for all its luma. */
export function isCclmEnabled(node: TreeNode): bool {
  if (!picture.sps_cclm_enabled_flag) return false;
  const depthOf64 = <i32>picture.CtbLog2SizeY - 6;
  if (!isDualTreeSlice() || depthOf64 < 0) return true;
  const isChromaFit =
    <i32>node.cqtDepth > depthOf64 ||
    node.mttDepth == 0 ||
    (node.firstMttSplit == Split.BtHor && (node.mttDepth == 1 || node.secondMttSplit == Split.BtVer));
  const luma = lumaUnitAt(node.x0 & ~63, node.y0 & ~63);
  const isLumaWhole = luma.width == 64 && luma.height == 64;
  return isChromaFit && (isLumaWhole ? luma.ispSplit == IspSplit.None : <i32>luma.cqtDepth > depthOf64);
}
