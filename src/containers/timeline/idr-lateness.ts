import { MAX_REORDER } from '../video-track.js';
import { isPicture, SAME_TIME, type Entry, type PictureEntry, type TimelineStage } from './entry.js';
import { MENDED_TIMES } from './warnings.js';

/** How many pictures after an IDR picture are used to relate time to the order count. */
const WITNESSES = 5;
const MAX_HELD_ENTRIES = 1000;
/** Times in whole milliseconds give the length of a picture only to about this part. */
const STEP_ERROR = 0.003;

/**
 * Some packagers take the POC of every IDR picture to be 0, as it is in H.265. In H.266 it need not be, and then they
 * time the rest of the sequence late by that POC. Those times are still in order, so only the POC gives them away.
 */
export class IdrLateness implements TimelineStage {
  private held: Entry[] = [];
  /** An IDR picture whose POC is not 0, and the pictures since. */
  private opening: PictureEntry[] = [];
  private sequence?: number;
  private lateness = 0;
  /** The latest presentation time of the pictures that have been passed on. */
  private latestTime = -Infinity;

  constructor(private readonly next: TimelineStage) {}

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

  private startSequence(first: PictureEntry): void {
    this.release();
    this.sequence = first.sequence;
    this.lateness = 0;
    const isIdr = first.unit?.nalType.startsWith('IDR');
    this.opening = isIdr && first.order && Number.isFinite(first.sample.presentationTime) ? [first] : [];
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

  private measure([idr, first, ...others]: PictureEntry[]): void {
    const [second] = others;
    const { presentationTime, decodeTime } = idr.sample;
    const decodeStep = first.sample.decodeTime - decodeTime;
    const step = second
      ? (second.sample.presentationTime - first.sample.presentationTime) / (second.order - first.order)
      : decodeStep;
    // The fault comes with a constant frame rate, at which a picture lasts one order count.
    if (!(step > 0) || Math.abs(decodeStep - step) > SAME_TIME) return;
    const isNear = (a: number, b: number) => Math.abs(a - b) < step * (0.1 + STEP_ERROR * first.order);
    const isOnLine = ({ sample, order }: PictureEntry) =>
      isNear(sample.presentationTime, first.sample.presentationTime + (order - first.order) * step);
    if (!others.every(isOnLine)) return;

    // When the IDR picture is shown, going by the others: if they are right, and if they are late.
    const asGiven = first.sample.presentationTime - (first.order - idr.order) * step;
    const ifLate = first.sample.presentationTime - first.order * step;
    if (asGiven < presentationTime + step / 2 || isNear(asGiven, presentationTime)) return;
    // A remuxer may have moved the IDR picture too, to keep it after the late pictures before it.
    const isPlausible = (time: number) => time > decodeTime - step / 2 && time < decodeTime + MAX_REORDER * step;
    const isMoved = !isPlausible(presentationTime) && isPlausible(ifLate);
    const shownAt = [presentationTime, this.latestTime + step].find((time) => isNear(time, ifLate));
    if (shownAt === undefined && !isMoved) return;
    const lateness = asGiven - (shownAt ?? ifLate);
    if (!this.speaksFor(lateness, [first, ...others], idr, step)) return;

    this.lateness = lateness;
    if (this.held.includes(idr)) idr.sample.presentationTime = asGiven;
    this.next.push({ kind: 'warning', warning: MENDED_TIMES });
  }

  /**
   * A segmenter that gives an IDR picture the timestamp of its first leading picture leaves the same signs, if that has
   * POC 0. So before moving all the other timestamps, check that they then fit the earlier pictures or the decode
   * times.
   */
  private speaksFor(lateness: number, witnesses: PictureEntry[], idr: PictureEntry, step: number): boolean {
    const samples = witnesses.map(({ sample }) => sample);
    const earliest = Math.min(...samples.map(({ presentationTime }) => presentationTime));
    const runsOn = this.latestTime > -Infinity && idr.sample.presentationTime > this.latestTime;
    if (runsOn && earliest - lateness < this.latestTime + step / 2) return false;
    if (witnesses.every(({ order }) => order > idr.order)) return true;
    const delay = Math.min(...samples.map(({ presentationTime, decodeTime }) => presentationTime - decodeTime));
    return Number.isNaN(delay) ? runsOn : Math.abs(delay - lateness) < Math.abs(delay);
  }
}
