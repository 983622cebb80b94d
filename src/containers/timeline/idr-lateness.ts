import { MAX_REORDER } from '../video-track.js';
import { isPicture, type Entry, type Picture, type Step } from './entry.js';
import { MENDED_TIMES } from './warnings.js';

/** This many pictures after an IDR picture show how time runs with the order count. */
const WITNESSES = 2;
const MAX_HELD_ENTRIES = 1000;
/** Times in whole milliseconds give the length of a picture only to about this part. */
const SLOPE_ERROR = 0.005;

/**
 * Some packagers take the POC of every IDR picture to be 0, as it is in H.265. In H.266 it need not be, and then they
 * time the rest of the sequence late by that POC. Those times are still in order, so only the POC gives them away.
 */
export class IdrLateness implements Step {
  private held: Entry[] = [];
  /** An IDR picture whose POC is not 0, and the pictures since. */
  private opening: Picture[] = [];
  private sequence?: number;
  private lateness = 0;
  /** The time of the last picture in output order, of all that have gone on. */
  private latestTime = -Infinity;

  constructor(private readonly next: Step) {}

  push(entry: Entry): void {
    if (isPicture(entry)) {
      if (entry.sequence !== this.sequence) this.startSequence(entry);
      else if (this.opening.length && Number.isFinite(entry.sample.presentationTime)) this.opening.push(entry);
    }
    this.held.push(entry);
    if (!this.opening.length || this.opening.length > WITNESSES || this.held.length > MAX_HELD_ENTRIES) this.release();
  }

  flush(): void {
    this.release();
    this.next.flush();
  }

  private startSequence(first: Picture): void {
    this.release();
    this.sequence = first.sequence;
    this.lateness = 0;
    this.opening = first.unit?.nalType.startsWith('IDR') && first.order ? [first] : [];
  }

  private release(): void {
    if (this.opening.length > 1) this.measure(this.opening.splice(0));
    for (const entry of this.held.splice(0)) {
      if (isPicture(entry)) {
        const time = (entry.sample.presentationTime -= this.lateness);
        if (time > this.latestTime) this.latestTime = time;
      }
      this.next.push(entry);
    }
  }

  private measure([idr, first, second]: Picture[]): void {
    const { presentationTime, decodeTime } = idr.sample;
    const secondsPerCount = second
      ? (second.sample.presentationTime - first.sample.presentationTime) / (second.order - first.order)
      : first.sample.decodeTime - decodeTime;
    if (!(secondsPerCount > 0)) return;
    const countsBetween = (from: number, to: number) => Math.round((to - from) / secondsPerCount);
    // When the IDR picture is shown, going by the others: if they are right, and if they are late.
    const asGiven = first.sample.presentationTime - (first.order - idr.order) * secondsPerCount;
    const ifLate = first.sample.presentationTime - first.order * secondsPerCount;
    const excess = countsBetween(presentationTime, asGiven);
    if (!(excess > 0 && excess <= Math.ceil(idr.order * (1 + SLOPE_ERROR)))) return;

    // A remuxer may have moved the IDR picture too, to keep it after the late pictures before it.
    const delay = countsBetween(decodeTime, ifLate);
    const tolerance = SLOPE_ERROR * first.order;
    const anchor = [presentationTime, this.latestTime + secondsPerCount].find(
      (time) => Math.abs(countsBetween(time, ifLate)) <= tolerance,
    );
    const shownAt = Number.isFinite(decodeTime) ? (delay >= 0 && delay <= MAX_REORDER ? ifLate : undefined) : anchor;
    if (shownAt === undefined) return;
    this.lateness = asGiven - shownAt;
    if (this.held.includes(idr)) idr.sample.presentationTime = asGiven;
    this.next.push({ kind: 'warning', warning: MENDED_TIMES });
  }
}
