// What `step` is told, and what it asks for.
import type { VvcDecoderStats, VvcFrame } from '../../decoder/types.js';
import type { SampleGroup, StoredSample } from '../../mse/sample-group.js';
import type { PreparedPicture } from '../../render/easel.js';
import type { PictureReport } from '../../sequence/types.js';
import type { ElementObservation, FrameNotice, FromPlayer } from '../protocol.js';
import type { QueuedSample, Upcoming } from './pictures.js';

/** Something that has happened. A `start` is the number of the one whose command it answers. */
export type Fact =
  | { type: 'element'; element: ElementObservation }
  /** The screen is about to be refreshed. */
  | { type: 'refresh' }
  /** The store has changed, or there is room where there was none. */
  | { type: 'change' }
  /** It is time to take stock. */
  | { type: 'period'; totals: VvcDecoderStats }
  | { type: 'references'; sample: StoredSample }
  /** The decoder has read an access unit's headers, and says what will become of each picture in it. */
  | { type: 'headers'; start: number; queued: QueuedSample; reports: PictureReport[] }
  | { type: 'frame'; frame: VvcFrame }
  /** A chunk is done with, after its frame. This many are left. */
  | { type: 'dequeue'; chunks: number }
  | { type: 'flushed'; start: number; sent: number }
  | { type: 'converted'; upcoming: Upcoming; prepared?: PreparedPicture }
  | { type: 'fail' };

/** A player's share of what all those of a page have. */
export interface Allowance {
  /** In the decoder's queue. */
  chunks: number;
  /** Ready to be shown in order. */
  frames: number;
  isAlone: boolean;
  /** Whether another player is on its way to a picture, which one that nobody waits for should not delay. */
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
  /** Gives back the frame on screen too. Its pixels stay. */
  | { type: 'rest' }
  | { type: 'load-references'; sample: StoredSample; group: SampleGroup; isTarget: boolean }
  | { type: 'decode'; start: number; queued: QueuedSample }
  | { type: 'flush'; start: number; sent: number }
  | { type: 'convert'; frame: VvcFrame; upcoming: Upcoming }
  /** Without a notice, it is the picture that is on screen already. */
  | { type: 'show'; prepared: PreparedPicture; notice?: FrameNotice }
  | { type: 'close'; item: { close(): void } }
  | { type: 'tell'; message: FromPlayer };
