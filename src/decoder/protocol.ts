// What the dispatcher and an engine say to each other. Commands survive structured cloning.
// A picture's key is its id plus the `keyBase` of its stream, which makes it unique among all decoders.

import { maxLumaPs } from '../bitstream/profile.js';
import { VvcError, type VvcErrorCode } from '../errors.js';
import type { CodedPicture, Crop, PictureGrain } from '../sequence/steps.js';
import type { VvcPlane } from './types.js';
import type { VideoFrameFormat } from './video-frame-init.js';

/** The size and sample format of a whole decoded picture. */
export interface FrameFormat {
  width: number;
  height: number;
  chromaFormatIdc: number;
  bitDepth: number;
  CtbSizeY: number;
  /** How large the stream's level lets its pictures become. */
  MaxLumaPs: number;
}

export function formatOf({ sps, pps }: Pick<CodedPicture, 'sps' | 'pps'>): FrameFormat {
  return {
    width: pps.pps_pic_width_in_luma_samples,
    height: pps.pps_pic_height_in_luma_samples,
    chromaFormatIdc: sps.sps_chroma_format_idc,
    bitDepth: sps.BitDepth,
    CtbSizeY: sps.CtbSizeY,
    MaxLumaPs: maxLumaPs(sps.profileTierLevel?.general_level_idc),
  };
}

export interface DecodeCommand {
  type: 'decode';
  commandId: number;
  keyBase: number;
  /** Its hash is checked if it has one. */
  picture: CodedPicture;
}

export interface OutputCommand {
  type: 'output';
  commandId: number;
  /** One frame, or a top and a bottom field. */
  keys: number[];
  crop: Crop;
  grain?: PictureGrain;
  /** Asks for a `VideoFrame` in place of planes. */
  videoFrame?: VideoFrameFormat & { timestamp: number; duration?: number };
  /** Asks for an image, by this request to the worker's drawer. The pictures must be finished, and it is done at once. */
  drawRequest?: object;
  /** A buffer that the answer may come in. */
  spare?: ArrayBuffer;
}

/** How many luma lines from the top of a picture have their samples, and their stored motion. */
export interface Extent {
  lines: number;
  motionLines: number;
}

/** What a picture has between two extents, on its way to another engine. */
export interface PicturePart {
  /** The `commandId` of its export. */
  copyId: number;
  from: Extent;
  to: Extent;
  isBand: boolean;
  isLast: boolean;
  content: ArrayBuffer;
}

/** Decoding and output are answered in the order of their commands. The rest is done at once. */
export type Command =
  | DecodeCommand
  | OutputCommand
  /** Stops a decoding early; it is still answered. */
  | { type: 'cancel'; commandId: number }
  /** Copies a picture to the lane of that index: a finished one in one part, or any in bands as they are finished. */
  | { type: 'export'; commandId: number; key: number; inBands: boolean; lane: number }
  /** Makes a picture that is grey. */
  | { type: 'generate'; key: number; format: FrameFormat }
  /** Makes a picture from the parts of a copy. They may come straight from another lane, so some may have come already. */
  | { type: 'expect'; key: number; format: FrameFormat; copyId: number }
  | { type: 'import'; part: PicturePart }
  | { type: 'release'; key: number };

/** The samples of an output picture. */
export interface Samples {
  readonly planes: readonly VvcPlane[];
  readonly videoFrame?: VideoFrame;
  /** The answer to a `drawRequest`. */
  readonly image?: ImageBitmap | Uint8Array<ArrayBuffer>;
  close(): void;
}

export interface DecodedReply {
  type: 'decoded';
  commandId: number;
  /** A `Fault` of the core. */
  fault: number;
  hashMismatch?: boolean;
  memoryBytes: number;
}

export type Reply =
  | DecodedReply
  | { type: 'samples'; commandId: number; samples: Samples }
  /** It goes to the other lane as an `import`: directly if there is a port to it, or else through the dispatcher. */
  | { type: 'exported'; lane: number; part: PicturePart }
  | { type: 'imported'; copyId: number }
  /** A lane that had to load its engine first is ready for pictures. */
  | { type: 'started' }
  /** A sign of life during long work. */
  | { type: 'alive' }
  /** The engine has failed permanently. */
  | { type: 'failed'; code: VvcErrorCode; message: string };

/** Turns an exception into a reply. Anything other than a `VvcError` counts as a crash. */
export function failureOf(error: unknown): Reply & { type: 'failed' } {
  return {
    type: 'failed',
    code: error instanceof VvcError ? error.code : 'decoder-crashed',
    message: (error as Error).message,
  };
}

/** A connection to an engine, on this thread or another. */
export interface Lane {
  /** How many pictures it should be given at a time. */
  readonly slots: number;
  /** True until it replies `started`. It is given no picture meanwhile, since another lane may be ready sooner. */
  readonly isLoading?: boolean;
  send(command: Command): void;
  /** Ends its threads. It gives no reply after this. */
  close(): void;
}

export interface LaneOptions {
  threads?: number;
  baseUrl?: string | URL;
  /** In place of `baseUrl`, for a decoder in a worker: only the page knows what a bundler has called the files. */
  files?: { worker: string; core: string };
}

/** Starts the lanes of a pool, for each of which `listen` gives the receiver of its replies. */
export type LaneStarter = (listen: (index: number) => (reply: Reply) => void) => Lane[];
