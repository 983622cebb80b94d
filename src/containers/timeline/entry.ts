import type { AccessUnitKind } from '../../sequence/access-unit-kind.js';
import type { Demuxed, VideoSample } from '../types.js';

/** A video sample on its way through the timeline, with its place in output order. */
export interface PictureEntry {
  kind: 'video';
  /** A copy, whose times the steps change. */
  sample: VideoSample;
  unit?: AccessUnitKind;
  /** Pictures are shown in order of `sequence`, and within it in order of `order`. */
  sequence: number;
  order: number;
  /** How many earlier pictures it may overtake. */
  maxReorder: number;
}

/** What passes between the steps of the timeline. */
export type Entry = PictureEntry | Exclude<Demuxed, { kind: 'video' }>;

/** A step keeps its entries in order, and may hold them back to see what follows. */
export interface TimelineStage {
  push(entry: Entry): void;
  /** Passes on all that it holds. */
  flush(): void;
}

/** Times closer than this, in seconds, are one time twice. Muxers keep repeats apart by a tick. */
export const SAME_TIME = 0.0015;

export const isPicture = (entry: Entry): entry is PictureEntry => entry.kind === 'video';

/** The time that best tells how far a stream has come: the decode time, if there is one. */
export const clockOf = ({ decodeTime, presentationTime }: VideoSample): number =>
  Number.isFinite(decodeTime) ? decodeTime : presentationTime;

export const ascending = (values: readonly number[]): number[] => [...values].sort((a, b) => a - b);

/** The lower median. NaN for no values. */
export const median = (values: readonly number[]): number => ascending(values)[(values.length - 1) >> 1] ?? NaN;
