import type { VvcError } from '../errors.js';
import type { PictureReport, Presentation, SequenceOptions } from '../sequence/types.js';

/** The callbacks of a decoder. */
export interface VvcDecoderInit {
  /** Receives each output frame, and must see that it gets closed. */
  output(frame: VvcFrame): void;
  /** Receives an error that cannot be recovered. The decoder is closed by then. */
  error(error: VvcError): void;
  /**
   * Receives each fault that decoding survives. No picture that depends on damaged data is output, and output is exact
   * again from the next random-access point. Without this callback such a fault goes to `error`.
   */
  damage?(error: VvcError, timestamp: number): void;
  /** Receives what becomes of each coded picture, in decoding order, during the call to `decode`. */
  picture?(report: PictureReport, timestamp: number): void;
}

/** The options that `setOptions` can change between chunks. */
export interface VvcDecoderOptions extends SequenceOptions {
  /** Discard this many access units from now on, as tuning in late does. Their parameter sets are kept. */
  skip?: number;
}

/** The settings of a decoder. */
export interface VvcDecoderConfig extends VvcDecoderOptions {
  /** RFC 6381 codec string, checked if given. */
  codec?: string;
  /** The width of the pictures, checked against the limits if given. The stream's own is what counts. */
  codedWidth?: number;
  /** Their height, likewise. */
  codedHeight?: number;
  /** Payload of a vvcC box. With it, the bytes of a chunk are length-prefixed NAL units; without it, Annex B. */
  description?: ArrayBuffer | ArrayBufferView;
  /** Cores to use. The default follows the machine. */
  threads?: number;
  /** Check each picture against its hash SEI message. */
  verify?: boolean;
  /** With 'decoding', a frame is output as soon as it is decoded, for callers that sort by timestamp. */
  outputOrder?: 'presentation' | 'decoding';
  /** In browsers, deliver `frame.videoFrame` in place of `frame.planes` whenever the browser takes the format. */
  preferVideoFrame?: boolean;
  /** The folder that holds the worker script and the wasm file, where they are not beside this module. */
  baseUrl?: string | URL;
}

/** One access unit. An `EncodedVideoChunk` serves too. */
export interface VvcChunk {
  /** Its bytes, or its NAL units without start codes or lengths. They are copied before `decode` returns. */
  data: Uint8Array | readonly Uint8Array[];
  /** Passed on to the frame; in microseconds by convention. */
  timestamp: number;
  duration?: number | null;
  /** Decode for reference only: output no frame, and skip the picture if the queued chunks show that nothing needs it. */
  hidden?: boolean;
}

/** How the chroma planes are sampled; 4:0:0 has none. */
export type ChromaFormat = '4:0:0' | '4:2:0' | '4:2:2' | '4:4:4';

/** One colour component. */
export interface VvcPlane {
  /** Samples, from the top left one of the cropped picture: 8-bit ones as bytes, deeper ones as 16-bit words. */
  readonly data: Uint8Array | Uint16Array;
  /** Distance between rows, in samples. */
  readonly stride: number;
  readonly width: number;
  readonly height: number;
}

/** A decoded picture, cropped to its conformance window; paired fields are woven into one frame. */
export interface VvcFrame extends Presentation {
  readonly timestamp: number;
  readonly duration: number | null;
  readonly width: number;
  readonly height: number;
  readonly bitDepth: number;
  readonly chromaFormat: ChromaFormat;
  readonly poc: number;
  readonly layerId: number;
  /** Y, Cb and Cr, or Y alone; valid until `close`. Empty when `videoFrame` is set. */
  readonly planes: readonly VvcPlane[];
  /** Set only under `preferVideoFrame`. It carries the colour description, and `close` closes it. */
  readonly videoFrame?: VideoFrame;
  /** Gives the memory back to the decoder. */
  close(): void;
}

/** Running totals of a decoder. */
export interface VvcDecoderStats {
  decodedPictures: number;
  /** Luma samples in those pictures. */
  decodedSamples: number;
  /** Time during which at least one picture was being decoded. */
  busyMilliseconds: number;
  /** Size of the WebAssembly memories. */
  memoryBytes: number;
}
