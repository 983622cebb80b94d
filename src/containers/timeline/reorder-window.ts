import type { PictureEntry } from './entry.js';

/**
 * No group of pictures has more than this many still to come. A wider gap in the order counts is part of the stream.
 */
const MAX_ABSENTEES = 63;

const precedes = (a: PictureEntry, b: PictureEntry) => (a.sequence - b.sequence || a.order - b.order) <= 0;

/**
 * The latest pictures, in decoding and in output order. A boundary is a count of pictures that come first in both
 * orders, as at the end of a group of pictures.
 */
export class ReorderWindow {
  readonly inOutputOrder: PictureEntry[] = [];
  private readonly inDecodingOrder: PictureEntry[] = [];
  private lastDropped?: PictureEntry;
  /** The smallest difference in order count that has been seen. */
  private stride = Infinity;

  get size(): number {
    return this.inDecodingOrder.length;
  }

  add(picture: PictureEntry): void {
    const place = this.inOutputOrder.findLastIndex((other) => precedes(other, picture)) + 1;
    for (const neighbour of this.inOutputOrder.slice(Math.max(place - 1, 0), place + 1)) {
      const distance = Math.abs(picture.order - neighbour.order);
      if (neighbour.sequence === picture.sequence && distance >= 1) this.stride = Math.min(this.stride, distance);
    }
    this.inOutputOrder.splice(place, 0, picture);
    this.inDecodingOrder.push(picture);
  }

  /** Takes out the pictures before a boundary. */
  drop(count: number): void {
    this.inDecodingOrder.splice(0, count);
    this.lastDropped = this.inOutputOrder.splice(0, count).at(-1);
  }

  /** How many pictures have a final place in output order. */
  finalCount(): number {
    const last = this.inDecodingOrder.at(-1);
    const earlierSequences = this.inOutputOrder.findIndex(({ sequence }) => sequence === last?.sequence);
    return last ? Math.max(this.size - last.maxReorder, earlierSequences) : 0;
  }

  /** The last boundary that no later picture can undo. */
  closedCount(): number {
    return this.lastBoundary(this.finalCount());
  }

  /** The last boundary at or before a count. */
  lastBoundary(limit: number): number {
    let boundary = 0;
    let latest = this.inDecodingOrder[0];
    for (let index = 0; index < limit; index++) {
      if (precedes(latest, this.inDecodingOrder[index])) latest = this.inDecodingOrder[index];
      if (latest === this.inOutputOrder[index]) boundary = index + 1;
    }
    return boundary;
  }

  /** The container's presentation times for the first pictures, in decoding order. */
  stamps(count: number): number[] {
    return this.inDecodingOrder.slice(0, count).map(({ sample }) => sample.presentationTime);
  }

  /** For each place in output order before a boundary, the index of its picture in decoding order. */
  shown(count: number): number[] {
    return this.inOutputOrder.slice(0, count).map((picture) => this.inDecodingOrder.indexOf(picture));
  }

  /**
   * Like `shown`, for all the pictures and those that gaps in the order counts say are still to come. The latter get
   * indices from `size` on.
   */
  shownWithAbsentees(): number[] {
    const closed = this.closedCount();
    let nextIndex = this.size;
    return this.shown(this.size).flatMap((index, place) => {
      const [picture, earlier = this.lastDropped] = [this.inOutputOrder[place], this.inOutputOrder[place - 1]];
      const isOpen = place >= closed && earlier?.sequence === picture.sequence;
      const room = isOpen ? Math.round((picture.order - earlier.order) / this.stride) - 1 : 0;
      return [...Array.from({ length: room > 0 && room <= MAX_ABSENTEES ? room : 0 }, () => nextIndex++), index];
    });
  }
}
