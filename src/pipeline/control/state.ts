import type { VvcFrame } from '../../decoder/types.js';
import type { SampleGroup, StoredSample } from '../../mse/sample-group.js';
import type { SampleStore } from '../../mse/sample-store.js';
import type { Warning } from '../../warnings.js';
import type { ElementObservation, Status } from '../protocol.js';
import type { LayerSelection, LayersEvent } from '../types.js';
import { EMPTY_BACKLOG, type Backlog } from './backlog.js';
import type { Cursor } from './cursor.js';
import { AT_FULL_SPEED, type Governor } from './governor.js';
import type { Circumstances, Command } from './messages.js';
import { meterAt, type Meter } from './meter.js';
import { transition, type PlaybackEvent, type PlaybackState } from './playback-state.js';
import type { Playhead } from './playhead.js';

/** All that is known of the playback of one source. Times without a unit are readings of `performance.now()`. */
export interface State {
  /** Only the pipeline's `store` and `loadReferences` stages change it. */
  readonly store: SampleStore;
  /** The latest observation. Until the first, nothing is decoded. */
  readonly element?: ElementObservation;
  /** The element's seeks and choice of layers, as far as they have been acted on. */
  readonly heeded: { seeks: number; selection: LayerSelection };
  /** When the element last played or sought. */
  readonly usedAt?: number;
  readonly playback: PlaybackState;

  /** Counts the times that decoding has started afresh. */
  readonly start: number;
  /** The target of this start, and whether the earlier segments that it needs are still loading. */
  readonly found?: { sample: StoredSample; isLoading: boolean };
  /**
   * Set if this start only shows a cheap picture during a drag. `seeks` is the element's count of seeks at that time.
   */
  readonly preview?: { seeks: number };
  /** The groups ahead whose references have been asked for, and when they were last looked through. */
  readonly supplied: { groups: readonly SampleGroup[]; at: number };
  readonly cursor?: Cursor;
  /** Luma samples in the picture that was read last. */
  readonly pictureSize: number;
  /** See `shed`. */
  readonly debt: number;
  /** Whether a picture since the last start may have been decoded with less detail. */
  readonly mayBeInexact?: boolean;
  readonly backlog: Backlog;
  /**
   * The screen's refresh interval (0 until known), the time and count of its refreshes, and the media time of the last
   * picture that was sent to be converted.
   */
  readonly pace: { refreshSeconds: number; refreshedAt: number; refreshes: number; lastTime: number };
  /** The picture on the canvas. It stays there when decoding restarts. */
  readonly onScreen?: StoredSample;

  readonly governor: Governor;
  readonly meter: Meter;
  /** What became of the film grain in the latest frame. */
  readonly filmGrain?: VvcFrame['filmGrain'];
  readonly droppedFrames: number;
  /** What the page was last told. */
  readonly told: { status?: Status; layers?: LayersEvent };
}

export const initialState = (store: SampleStore, now: number): State => ({
  store,
  heeded: { seeks: 0, selection: {} },
  playback: { phase: 'locating', cause: 'start', since: now },
  start: 0,
  supplied: { groups: [], at: -Infinity },
  pictureSize: 0,
  debt: 0,
  backlog: EMPTY_BACKLOG,
  pace: { refreshSeconds: 0, refreshedAt: -Infinity, refreshes: 0, lastTime: -Infinity },
  governor: AT_FULL_SPEED,
  meter: meterAt(now),
  droppedFrames: 0,
  told: {},
});

/** What each rule of a step is given beside the state. It adds its commands to the list. */
export interface Turn extends Circumstances {
  readonly element: ElementObservation;
  readonly playhead: Playhead;
  readonly commands: Command[];
}

/** One of the rules that `step` applies in order. It gives the same object if it has nothing to do. */
export type Rule = (state: State, turn: Turn) => State;

export const withBacklog = (state: State, part: Partial<Backlog>): State => ({
  ...state,
  backlog: { ...state.backlog, ...part },
});

export const after = (state: State, ...events: PlaybackEvent[]): State => ({
  ...state,
  playback: events.reduce(transition, state.playback),
});

export const warn = (warning: Warning): Command => ({ type: 'tell', message: { type: 'warning', warning } });
