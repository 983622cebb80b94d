// What a VVC SourceBuffer and the worker that holds its samples say to each other.
import type { Demuxed } from '../containers/types.js';
import type { VvcErrorCode } from '../errors.js';
import type { Packed } from './packed.js';
import type { Placement } from './sample-store.js';
import type { TimeRange } from './time-ranges.js';

/** Each `time` is that of the element's clock. */
export type StoreRequest =
  /** These two are answered with `read`. Their samples wait for a `commit`. */
  | { kind: 'bytes'; bytes: Uint8Array<ArrayBuffer>; playableAudio: readonly string[] }
  | ({ kind: 'samples' } & Packed)
  | { kind: 'commit'; placement: Placement; time: number }
  | { kind: 'remove'; range: TimeRange; time: number }
  /** Drops what has not been committed, and any part of a segment. */
  | { kind: 'abort' }
  /** See `SampleStore.noteBreak`. */
  | { kind: 'break' };

/** Something wrong with the appended bytes. */
export interface AppendFault {
  type: 'damage' | 'error';
  code: VvcErrorCode;
  message: string;
}

/** What one append held. */
export interface AppendContent {
  kind: 'read';
  /** In the reply to the page, pictures have only their timestamps and the NAL units that hold captions. */
  items: readonly Demuxed[];
  /** See `Packed`. */
  bytes?: Uint8Array<ArrayBuffer>;
  faults: readonly AppendFault[];
  /** Whether the bytes ended inside a media segment. */
  midSegment: boolean;
  /** Set if they were not MP4 at all. */
  isGarbage?: boolean;
}

/** The size of the store, after each change. */
export interface StoreSize {
  kind: 'size';
  groups: { start: number; end: number; bytes: number }[];
}

export type StoreReply = AppendContent | StoreSize;
