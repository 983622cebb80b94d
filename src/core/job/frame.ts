/** Samples around each side of every plane that repeat its edge, once the lines beside them are finished. */
export const PLANE_MARGIN = 32;

/** Bytes of the temporal motion store for each 8x8 luma block. */
export const STORED_MOTION_BYTES = 16;

/** The samples of a decoded picture, 16 bits each whatever the bit depth, and what later pictures need of its motion. */
@unmanaged
export class Frame {
  /** Address of sample (0, 0) of each plane, 64-byte aligned. */
  luma: usize;
  cb: usize;
  cr: usize;
  /** Bytes from one line to the next, a multiple of 64. */
  lumaStride: i32;
  chromaStride: i32;
  /** In luma samples; multiples of 8. */
  width: i32;
  height: i32;
  chromaFormatIdc: i32;
  bitDepth: i32;
  /** One entry for each 8x8 luma block, in raster order with no padding. All zeros means intra. */
  storedMotion: usize;
  /** Just past the last plane's bottom margin. */
  end: usize;
  /** Luma lines from the top that are filtered and padded, with their chroma. The full height takes in the bottom margin. */
  finishedLines: i32;
  /** Luma lines from the top whose stored motion is final. */
  motionLines: i32;

  @inline
  origin(cIdx: i32): usize {
    return load<usize>(changetype<usize>(this) + ((<usize>cIdx) << 2));
  }

  @inline
  stride(cIdx: i32): i32 {
    return cIdx ? this.chromaStride : this.lumaStride;
  }

  /** The address of a sample, in its own plane's coordinates. */
  @inline
  sample(cIdx: i32, x: i32, y: i32): usize {
    return this.origin(cIdx) + <usize>(y * this.stride(cIdx) + (x << 1));
  }
}
