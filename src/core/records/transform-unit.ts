/** The levels of 4x4 coefficients. Under BDPCM they are not yet accumulated. */
@unmanaged
export class CoefficientTile {
  /** Its corner in the block. */
  x: u16;
  y: u16;

  /** TransCoeffLevel line by line, in 16 bits or, in a picture that `isDeep`, in 32. */
  @inline
  get levels(): usize {
    return changetype<usize>(this) + offsetof<CoefficientTile>();
  }
}

/** Bytes from one `CoefficientTile` to the next. @inline */
export function tileBytes(isDeep: bool): usize {
  return offsetof<CoefficientTile>() + ((<usize>32) << (<usize>isDeep));
}

/** The parsed residual of one colour component of a transform unit. */
@unmanaged
export class TransformBlock {
  /** A `CoefficientTile` for each part that may have coefficients, one after the other in no set order. */
  firstTile: usize;
  tileCount: u16;
  /** No column or line after these holds a coefficient. */
  maxX: u8;
  maxY: u8;
}

/** Size of the three blocks that follow a transform unit that has any coded. */
export const TRANSFORM_BLOCKS_BYTES = 24;

/**
 * A parsed transform unit. Its place and size are in luma samples, in the chroma tree too. Its chroma blocks cover the
 * same area, except under intra sub-partitions: there only the last unit has chroma, and it covers the coding unit.
 */
@unmanaged
export class TransformUnit {
  /** The next one of its coding unit. */
  next: TransformUnit | null;
  x: u16;
  y: u16;
  width: u8;
  height: u8;
  /** tu_y_coded_flag, tu_cb_coded_flag and tu_cr_coded_flag, as bit cIdx. */
  codedFlags: u8;
  /** transform_skip_flag, as bit cIdx; set under BDPCM. */
  transformSkipFlags: u8;
  /** The joint residual is in the Cb block in modes 1 and 2, and in the Cr block in mode 3. */
  TuCResMode: u8;
  hasChroma: bool;

  @inline
  isCoded(cIdx: i32): bool {
    return ((this.codedFlags >> (<u8>cIdx)) & 1) != 0;
  }

  @inline
  isTransformSkipped(cIdx: i32): bool {
    return ((this.transformSkipFlags >> (<u8>cIdx)) & 1) != 0;
  }

  /** Exists only when `codedFlags` is not 0. */
  @inline
  block(cIdx: i32): TransformBlock {
    return changetype<TransformBlock>(changetype<usize>(this) + 16 + ((<usize>cIdx) << 3));
  }
}
