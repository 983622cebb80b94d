import type { VvcFrame } from '../decoder/types.js';
import type { VvcError } from '../errors.js';

/** A URL, a `Blob` or `File`, or the bytes of a file. In Node, a string that is no URL is a path. */
export type MediaInput = string | URL | Blob | ArrayBuffer | ArrayBufferView;

/** The settings of `openMedia`. */
export interface MediaOptions {
  /** Makes each request in place of the global `fetch`. It must pass on the `headers` and the `signal` of `init`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** The keys of an MP4 file under Common Encryption: from key id to key, both in hexadecimal. */
  keys?: Readonly<Record<string, string>>;
  /** Pictures a second of a raw stream that has no timing of its own. Default: 25. */
  frameRate?: number;
  /** Add the film grain that the stream describes. Default: true, as in the player. */
  filmGrain?: boolean;
  /** Cores to use. The default follows the machine. */
  threads?: number;
  /** The folder that holds the worker script and the wasm file, where they are not beside this module. */
  baseUrl?: string | URL;
}

/** Which frames `frames` gives. Times are in seconds. */
export interface FrameRange {
  /** The first frame is the one on screen at this time. Default: 0. */
  from?: number;
  /** The last frame is the one that starts before this time. Default: the end. */
  to?: number;
  /** Ends the iteration, which then throws the signal's reason. */
  signal?: AbortSignal;
  /** Receives each fault in the file, whose pictures are then left out. Without it, the first fault is thrown. */
  damage?(error: VvcError): void;
}

/** Pixels in sRGB, four bytes each, in rows without padding. */
export interface RgbaImage {
  readonly data: Uint8ClampedArray<ArrayBuffer>;
  readonly width: number;
  readonly height: number;
}

/** A frame of a file. Its times are in microseconds, and what the container says of it overrules the stream. */
export interface MediaFrame extends VvcFrame {
  /**
   * The picture as the player shows it: cropped, in square pixels, the right way up and tone mapped. Given one side, the
   * other keeps the shape; given both, it is stretched.
   */
  toRgba(size?: { width?: number; height?: number }): Promise<RgbaImage>;
}

/** An open file. Its times are those of `<vvc-video>`, in seconds. */
export interface Media {
  /** NaN if the length of the file cannot be known. */
  readonly duration: number;
  /** The width of the first picture as it is shown. */
  readonly width: number;
  /** Its height, likewise. */
  readonly height: number;
  /** Frames a second, at the start of the file. */
  readonly frameRate: number;
  /** RFC 6381 codec string. */
  readonly codec: string;
  /** The frame on screen at a time, or with `exact: false` the nearest at which decoding can start. Close it after use. */
  frameAt(time: number, options?: { exact?: boolean }): Promise<MediaFrame>;
  /** The frames of a span in order, decoded as they are taken. Close each after use. */
  frames(range?: FrameRange): AsyncGenerator<MediaFrame, void, undefined>;
  /** Stops all reading and decoding. Frames that were given out stay valid until they are closed. */
  close(): void;
}
