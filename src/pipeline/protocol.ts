// All that passes between the page and the player worker about one source. It is plain data.
import type { VvcErrorCode } from '../errors.js';
import type { ReferenceRequest } from '../mse/reference-request.js';
import type { ReadSample } from '../mse/sample-reader.js';
import type { StoreReply, StoreRequest } from '../mse/store-protocol.js';
import type { FromEasel, ToEasel } from '../render/protocol.js';
import type { Warning } from '../warnings.js';
import type { Hold } from './control/playback-state.js';
import type { FaultEvent, LayerSelection, ShownFrame, VvcEvent, VvcStats } from './types.js';

/**
 * Where the picture can be seen: on the page, only in a picture-in-picture window, or nowhere. `out-of-view` means that
 * the page is visible but the element is not, so scripts may still read its picture.
 */
export type Visibility = 'page' | 'window' | 'out-of-view' | 'none';

/** The element at one moment. */
export interface ElementObservation {
  /** A reading of `performance.now()`. It is the page's when sent, and is converted to the worker's on arrival. */
  readonly now: number;
  readonly time: number;
  /** The rate at which the clock really moves. It is 0 while it is held, paused, starved or yet to start. */
  readonly speed: number;
  /** The time at which the clock will stop, because the buffered media ends. */
  readonly runsUntil: number;
  readonly playbackRate: number;
  /** Whether the clock would be running if we were not holding it. */
  readonly isPlaying: boolean;
  readonly hasAutoplay: boolean;
  readonly hasEnded: boolean;
  /** How many seeks have begun. */
  readonly seeks: number;
  readonly isSeeking: boolean;
  /** The browser's own value, without our override. */
  readonly readyState: number;
  /** False during a stretch in another codec. */
  readonly showsPlaceholder: boolean;
  readonly visibility: Visibility;
  readonly selection: LayerSelection;
}

export type ToPlayer =
  | { type: 'store'; request: StoreRequest }
  | { type: 'element'; element: ElementObservation }
  | { type: 'easel'; message: ToEasel }
  /** A part of the answer to `load-references`. A message without samples ends the answer. */
  | { type: 'references'; id: number; samples?: ReadSample[] }
  /** The answer to `need-key`. If there is no key, the page has raised the error. */
  | { type: 'key'; id: number; key?: Uint8Array }
  /** An error has ended playback. */
  | { type: 'fail' };

/** The state of playback. It is sent whenever it changes. */
export interface Status {
  /** How many of the element's seeks it takes account of. */
  readonly seeks: number;
  readonly hold: Hold | undefined;
  /** Whether the clock has reached the end, and no picture before it is yet to be shown. */
  readonly isFinished: boolean;
  readonly droppedFrames: number;
  /** See `speedCapOf`. */
  readonly speedCap: number;
}

/** A frame that has gone on screen, or is for the page to put there. */
export interface FrameNotice {
  frame: ShownFrame;
  /** As in `Status`. */
  seeks: number;
}

/** How much the decoder has decoded, and how long it was busy with that. */
export interface Work {
  /** Luma samples. */
  readonly samples: number;
  readonly bits: number;
  readonly seconds: number;
}

/** A stretch of steady playback. */
export interface Played extends Work {
  /** Luma samples in a picture. */
  readonly pictureSamples: number;
  /** The real time that it took, and the luma samples that were due in that time. */
  readonly elapsedSeconds: number;
  readonly dueSamples: number;
  /** Whether pictures were late, or were dropped because decoding was too slow. */
  readonly fellShort: boolean;
}

export type FromPlayer =
  | { type: 'calibration'; work: Work; isLast: boolean }
  | { type: 'played'; played: Played }
  | { type: 'store'; reply: StoreReply }
  | { type: 'easel'; message: FromEasel<FrameNotice> }
  | { type: 'status'; status: Status }
  | { type: 'event'; event: Exclude<VvcEvent, FaultEvent> }
  | { type: 'warning'; warning: Warning }
  /**
   * Without `time`, the fault is at the current time. A `crash` is an error after which even the store stops answering.
   */
  | { type: 'damage' | 'error' | 'crash'; code: VvcErrorCode; message: string; time?: number }
  | { type: 'stats'; stats: Omit<VvcStats, 'shownFrames' | 'droppedFrames' | 'delay'> }
  /** An append waits for a key. Without a key id, it has been aborted and waits no longer. */
  | { type: 'need-key'; id: number; keyId?: string; isVideo?: boolean }
  /** The pssh boxes of an append, for the element's `encrypted` event. */
  | { type: 'init-data'; initData: Uint8Array }
  /** A message without a request cancels the earlier request with that id. */
  | { type: 'load-references'; id: number; request?: ReferenceRequest };
