// A picture at each point on its way from the store to the screen.
import type { VvcFrame } from '../../decoder/types.js';
import type { StoredSample } from '../../mse/sample-group.js';
import type { PreparedPicture } from '../../render/easel.js';
import type { GroupSpan } from './random-access.js';
import type { LayerSelection, ShownFrame } from '../types.js';

/** An access unit on its way to the decoder. */
export interface QueuedSample {
  readonly sample: StoredSample;
  readonly span: GroupSpan;
  /** Whether it is to be shown, rather than only used as a reference. */
  readonly isWanted: boolean;
  readonly layers?: LayerSelection;
  readonly omitsFilmGrain?: boolean;
  readonly mayOmitDetail?: boolean;
  /** Set when a wanted picture is not to be output after all. */
  readonly dropReason?: DropReason;
}

/**
 * Why a wanted picture is not shown: to relieve a slow machine, because it is late, or because it cannot be decoded.
 */
export type DropReason = 'shed' | 'late' | 'undecodable';

/** A wanted picture after the decoder. Whoever holds it must pass on or close its frame. */
export interface DecodedSample extends Pick<QueuedSample, 'sample' | 'span' | 'dropReason'> {
  /** Absent when it is dropped. */
  readonly frame?: VvcFrame;
}

/** A picture that is dropped, or is being converted, or is `prepared`. */
export interface Upcoming extends Omit<DecodedSample, 'frame'> {
  readonly description?: ShownFrame;
  readonly prepared?: PreparedPicture;
}

export const timestampOf = ({ time }: StoredSample): number => Math.round(time * 1e6);

/** Adds a picture to a list that is in output order. */
export function insertByTime<T extends { sample: StoredSample }>(pictures: readonly T[], picture: T): T[] {
  const at = pictures.findLastIndex(({ sample }) => sample.time <= picture.sample.time) + 1;
  return [...pictures.slice(0, at), picture, ...pictures.slice(at)];
}
