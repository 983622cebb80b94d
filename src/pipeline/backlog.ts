import { Subject } from 'rxjs';
import type { StoredSample } from '../mse/sample-group.js';
import type { Span } from './stages/random-access.js';

/** What the stages hold. The lists have only pictures that are to be shown. */
export interface Holdings {
  /** The earliest time of a picture to show that is still in the store: Infinity for none, -Infinity until known. */
  readonly unread: number;
  /** Where a later append has cut a span short. Its pictures from then on are void. */
  readonly cut: { span: Span; time: number } | undefined;
  /** Chunks in the decoder, whether they will give a frame or not. */
  readonly chunks: number;
  readonly decoding: readonly StoredSample[];
  readonly decoded: readonly StoredSample[];
  readonly preparing: readonly StoredSample[];
  readonly prepared: readonly StoredSample[];
}

export const NO_HOLDINGS: Holdings = {
  unread: -Infinity,
  cut: undefined,
  chunks: 0,
  decoding: [],
  decoded: [],
  preparing: [],
  prepared: [],
};

const isSame = (a: unknown, b: unknown) =>
  a === b || (Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((item, i) => item === b[i]));

/** The pipeline's back-pressure: each stage says here what it holds, and reads what the others do. */
export class Backlog {
  readonly changes$ = new Subject<void>();
  value = NO_HOLDINGS;

  set(part: Partial<Holdings>): void {
    if (Object.entries(part).every(([name, value]) => isSame(value, this.value[name as keyof Holdings]))) return;
    this.value = { ...this.value, ...part };
    this.changes$.next();
  }
}

/** The earliest time among samples, or Infinity. */
export const earliest = (samples: readonly StoredSample[]): number =>
  samples.reduce((least, { time }) => Math.min(least, time), Infinity);

/** The time of the first picture that is not decoded yet. */
export const decodedUntil = (held: Holdings): number => Math.min(held.unread, earliest(held.decoding));

/** The time of the first picture that could not go on screen at once. */
export const preparedUntil = (held: Holdings): number =>
  Math.min(decodedUntil(held), earliest(held.decoded), earliest(held.preparing));

/** The time of the first picture that is yet to be shown. */
export const shownUntil = (held: Holdings): number => Math.min(preparedUntil(held), earliest(held.prepared));

/** The pictures that have left the store and are not on screen yet. */
export const underWay = (held: Holdings): StoredSample[] =>
  held.decoding.concat(held.decoded, held.preparing, held.prepared);
