// The inputs of `step` (facts) and its outputs (commands).
import type { VvcDecoderStats, VvcFrame } from '../../decoder/types.js';
import type { SampleGroup, StoredSample } from '../../mse/sample-group.js';
import type { PreparedPicture } from '../../render/easel.js';
import type { PictureReport } from '../../sequence/types.js';
import type { ElementObservation, FrameNotice, FromPlayer } from '../protocol.js';
import type { QueuedSample, Upcoming } from './pictures.js';

/**
 * Something that has happened. `start` says which start of decoding it belongs to, so that stale facts can be ignored.
 */
export type Fact =
  | { type: 'element'; element: ElementObservation }
  /** The screen is about to be refreshed. */
  | { type: 'refresh' }
  /** The store has changed, or there is room where there was none. */
  | { type: 'change' }
  /** A measuring period has ended. */
  | { type: 'period'; totals: VvcDecoderStats }
  | { type: 'references'; sample: StoredSample }
  /** The decoder has read an access unit's headers, and says what will become of each picture in it. */
  | { type: 'headers'; start: number; queued: QueuedSample; reports: PictureReport[] }
  | { type: 'frame'; frame: VvcFrame }
  /** The decoder has finished a chunk and output its frame, if any. `chunks` is how many remain. */
  | { type: 'dequeue'; chunks: number }
  | { type: 'flushed'; start: number; sent: number }
  | { type: 'converted'; upcoming: Upcoming; prepared?: PreparedPicture }
  | { type: 'fail' };

/** One player's share of the decoder's queue and memory, which all players of a page use. */
export interface Allowance {
  /** How many chunks it may have in the decoder's queue. */
  chunks: number;
  /** How many frames it may have ready in output order. */
  frames: number;
  isAlone: boolean;
  /** Whether another player is starting or seeking. A player that nobody is waiting for should not delay it. */
  isOthersTurn: boolean;
}

export interface Circumstances {
  /** A reading of `performance.now()`. */
  now: number;
  allowance: Allowance;
  /** False while the page has pictures to paint and is not keeping up. */
  mayShow: boolean;
}

export interface Observation extends Circumstances {
  fact: Fact;
}

export type Command =
  /** Drops all work in the decoder, which takes the next chunk as the first of a stream. */
  | { type: 'restart' }
  /** Frees the frame that is on screen too. Its pixels stay on the canvas. */
  | { type: 'rest' }
  | { type: 'load-references'; sample: StoredSample; group: SampleGroup; isTarget: boolean }
  | { type: 'decode'; start: number; queued: QueuedSample }
  | { type: 'flush'; start: number; sent: number }
  | { type: 'convert'; frame: VvcFrame; upcoming: Upcoming }
  /** There is no notice if the same picture is already on screen. */
  | { type: 'show'; prepared: PreparedPicture; notice?: FrameNotice }
  | { type: 'close'; item: { close(): void } }
  | { type: 'tell'; message: FromPlayer };
