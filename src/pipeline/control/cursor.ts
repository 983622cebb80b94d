// A place in the store, and the steps that walk it in decoding order.
import { EPSILON, type StoredSample } from '../../mse/sample-group.js';
import type { SampleStore } from '../../mse/sample-store.js';
import { spansAfter, type GroupSpan } from './random-access.js';

/** The earliest picture still to come is among this many: twice the largest reordering, for fields. */
const REORDER_WINDOW = 32;

export interface Cursor {
  readonly span: GroupSpan;
  /** Of the next sample in the span's group. */
  readonly index: number;
  /** Where the span ends on screen. Later appends can bring it forward. */
  readonly until: number;
  readonly upcoming: readonly GroupSpan[];
}

/** A cursor at the start of the first of some spans. */
export const cursorAt = ([span, ...upcoming]: readonly GroupSpan[], store: SampleStore): Cursor =>
  withCuts({ span, upcoming, index: 0, until: span.until }, store);

/** Updates where the cursor's span ends, after a change in the store. */
export function withCuts(cursor: Cursor, store: SampleStore): Cursor {
  const { from, until, group } = cursor.span;
  return cursor.upcoming.length ? cursor : { ...cursor, until: Math.min(until, store.cutOf(group, from)) };
}

/** The earliest time of a picture to show that has not been read. Infinity when the span has no more. */
export function unreadFrom({ span, index, until }: Cursor): number {
  const { samples, end } = span.group;
  let earliest = Infinity;
  for (let i = Math.min(samples.length, index + REORDER_WINDOW); i-- > index;) {
    const { time, state } = samples[i];
    // Samples that an append window cut off the end are read only if a picture later in decoding order is wanted.
    const isCutOff = state === 'trimmed' && time > Math.max(end, span.from) - EPSILON;
    if (!isCutOff) earliest = Math.min(earliest, time);
  }
  return earliest < until - EPSILON ? Math.max(earliest, span.from) : Infinity;
}

/** Moves on to a span that has samples left, if there is one yet. Nothing before `floor` is wanted any more. */
export function advance(cursor: Cursor, store: SampleStore, floor: number, horizon: number): Cursor {
  while (unreadFrom(cursor) === Infinity) {
    const { span, until, upcoming } = cursor;
    const reached = Math.max(span.from, Math.min(span.group.end, until), floor);
    const spans = upcoming.length ? upcoming : spansAfter(store, span.group, reached, horizon);
    if (!spans.length) break;
    cursor = cursorAt(spans, store);
  }
  return cursor;
}

/** Whether a sample of the cursor's span is meant for the screen, rather than only for reference. */
export const shows = ({ span, until }: Pick<Cursor, 'span' | 'until'>, { time, state }: StoredSample): boolean =>
  state !== 'trimmed' && time > span.from - EPSILON && time < until - EPSILON;
