import { Table } from '../memory/table';

/** The tables of a drawing have one more entry than this. It is 255 times 16, so that a byte is a shift away. */
export const TABLE_STEPS = 4080;

/** One colour component of a picture, and where the pixels of a drawing lie in it. */
@unmanaged
export class SourcePlane {
  /** Address of the first sample. Samples have 16 bits, and 16 bytes after each line can be read. */
  samples: usize;
  /** Bytes from one line to the next. */
  stride: i32;
  width: i32;
  height: i32;
  /** The centre of the first pixel, where the centre of the first sample is 0. */
  left: f32;
  top: f32;
  /** Samples from one pixel to the next. */
  stepX: f32;
  stepY: f32;
}

/** A picture to be turned into RGBA pixels. src/render/worker/colour.ts explains the steps of the conversion. */
@unmanaged
export class Drawing {
  luma: SourcePlane;
  cb: SourcePlane;
  cr: SourcePlane;
  bitDepth: i32;

  /** In pixels, along the rows and columns of the planes. */
  width: i32;
  height: i32;
  /** Where the first pixel goes. 32 bytes after the last of the image may be overwritten. */
  firstPixel: usize;
  /** Bytes to the pixel of the next column and the next row, which is how a picture is turned and mirrored. */
  columnStep: i32;
  rowStep: i32;

  positiveCbGain: f32;
  positiveCrGain: f32;
  toSignals: Table<f32>;

  /** Without it the signals are the pixels, and the fields below are not read. */
  goesThroughLight: bool;
  lightOfSignal: Table<f32>;
  hasSystemGamma: bool;
  luminanceWeights: Table<f32>;
  /** By the square root of the luminance. */
  systemGain: Table<f32>;
  toGamut: Table<f32>;
  knee: f32;
  peak: f32;
  squeeze: f32;
  /** By the square root of the light. */
  byteOfLight: Table<u8>;
}
