import type { StoredSample } from '../../mse/sample-group.js';
import type { DecodedSample, QueuedSample, Upcoming } from './pictures.js';
import type { GroupSpan } from './random-access.js';

/** A picture whose frame we expect. If it has not come once `settledAt` chunks have left the decoder, it never will. */
export interface Owed {
  readonly sample: StoredSample;
  readonly queued: QueuedSample;
  readonly settledAt: number;
}

/** The pictures between the store and the screen. It is the pipeline's back-pressure. */
export interface Backlog {
  /** The earliest time of a picture to show that is still in the store: Infinity for none, -Infinity until known. */
  readonly unread: number;
  /** Where a later append has cut a span short. The span's pictures from that time on must not be shown. */
  readonly cut?: { span: GroupSpan; time: number };
  /** How many chunks have been sent to the decoder since it started, and how many of them are still in it. */
  readonly sent: number;
  readonly chunks: number;
  readonly decoding: readonly Owed[];
  /** These two are in output order. They also have the pictures that will be dropped when their time comes. */
  readonly decoded: readonly DecodedSample[];
  readonly upcoming: readonly Upcoming[];
}

export const EMPTY_BACKLOG: Backlog = {
  unread: -Infinity,
  sent: 0,
  chunks: 0,
  decoding: [],
  decoded: [],
  upcoming: [],
};

const timeOf = (picture?: { sample: StoredSample }) => picture?.sample.time ?? Infinity;
export const isToShow = ({ dropReason }: Pick<Upcoming, 'dropReason'>): boolean => !dropReason;

/** The time of the first picture that is in the decoder. */
export const firstDecoding = ({ decoding }: Backlog): number =>
  decoding.reduce((least, { sample }) => Math.min(least, sample.time), Infinity);

/** The time of the first picture that is being converted. */
export const firstConverting = ({ upcoming }: Backlog): number =>
  timeOf(upcoming.find((picture) => isToShow(picture) && !picture.prepared));

/** The time of the first picture that is not decoded yet. */
export const decodedUntil = (backlog: Backlog): number => Math.min(backlog.unread, firstDecoding(backlog));

/** The time of the first picture that could not go on screen at once. */
export const preparedUntil = (backlog: Backlog): number =>
  Math.min(decodedUntil(backlog), timeOf(backlog.decoded.find(isToShow)), firstConverting(backlog));

/** The time of the first picture that is yet to be shown. */
export const shownUntil = (backlog: Backlog): number =>
  Math.min(preparedUntil(backlog), timeOf(backlog.upcoming.find(isToShow)));

/** The pictures that have left the store and are not on screen yet. */
export const underWay = ({ decoding, decoded, upcoming }: Backlog): StoredSample[] =>
  [...decoding, ...decoded.filter(isToShow), ...upcoming.filter(isToShow)].map(({ sample }) => sample);

/** What has to be closed if the backlog is given up. */
export const heldIn = ({ decoded, upcoming }: Backlog): { close(): void }[] => [
  ...decoded.flatMap(({ frame }) => frame ?? []),
  ...upcoming.flatMap(({ prepared }) => prepared ?? []),
];
