import type { MediaFile } from '../containers/types.js';
import { MAX_REORDER } from '../containers/video-track.js';
import { VvcError } from '../errors.js';
import { abortable } from './abortable.js';
import { type Picture, readPictures, ROUNDING, SAME_TIME } from './pictures.js';

/** Reading on through this many seconds costs no more than a seek, which itself starts a few seconds early. */
const MAX_READ_ON = 4;

export const pastTheEnd = (time: number, end: number): VvcError =>
  new VvcError('invalid-call', `The time ${time} s is past the end, which is at ${Number(end.toFixed(3))} s`);

/** A place in a file: the coded pictures from a random-access point to as far as has been read. */
export class PictureQueue {
  /** In decoding order. */
  pictures: Picture[] = [];
  /** A fault of the container after the last picture of the file. */
  finalDamage?: VvcError;
  #reader?: ReturnType<typeof readPictures>;
  /** The pictures hold, or lead on to, all that is shown from this time. */
  #from = Infinity;

  constructor(
    private readonly file: MediaFile,
    private readonly signal: AbortSignal,
  ) {
    signal.addEventListener('abort', () => this.#drop());
  }

  /** Finds the picture on screen at a time, and leaves the queue starting where decoding must start for it. */
  async locate(time: number): Promise<Picture> {
    const { duration } = this.file;
    const due = time + ROUNDING;
    if (time > duration + ROUNDING) throw pastTheEnd(time, duration);
    if (due < this.#from || !(due < (this.pictures.at(-1)?.time ?? NaN) + MAX_READ_ON)) {
      this.#drop();
      this.#reader = readPictures(this.file, due);
      this.#from = due;
    }
    await this.#readPast(due);

    const shown = this.pictures.filter(({ isShown }) => isShown).sort((a, b) => a.time - b.time);
    const target = shown.findLast((picture) => picture.time <= due) ?? shown[0];
    if (!target) throw this.finalDamage ?? new VvcError('invalid-container', `The file has no picture at ${time} s`);
    const end = target.time + target.duration;
    if (Number.isNaN(duration) && target === shown.at(-1) && time > end + ROUNDING) throw pastTheEnd(time, end);
    this.#startFor(target);
    return target;
  }

  /** The time of the nearest picture that needs no earlier group. It is `time` itself if an edit has cut them all. */
  async nearestStart(time: number): Promise<number> {
    await this.locate(time);
    const distanceOf = ({ isShown, yieldsFrom }: Picture) =>
      isShown && !(yieldsFrom >= this.file.duration) ? Math.abs(yieldsFrom - time) : Infinity;
    let nearest = this.pictures[0];
    // With no start behind, one ahead is only worth as much reading as a seek.
    const reach = () => time + (distanceOf(nearest) < Infinity ? distanceOf(nearest) : MAX_READ_ON);
    for (let index = 1, next; (next = this.pictures[index] ?? (await this.#readOne())); index++) {
      if (distanceOf(next) < distanceOf(nearest)) nearest = next;
      if (next.time > reach()) break;
    }
    return distanceOf(nearest) < Infinity ? nearest.yieldsFrom : time;
  }

  /** Takes the next picture out, for a reader that will not come back to it. */
  async take(): Promise<Picture | undefined> {
    if (!this.pictures.length) await this.#readOne();
    return this.pictures.shift();
  }

  /** Reordering is bounded, so once enough later pictures have come, no earlier one can follow. */
  async #readPast(time: number): Promise<void> {
    const isLater = (picture: Picture) => picture.isShown && picture.time > time;
    for (let later = this.pictures.filter(isLater).length, next; later <= MAX_REORDER; later += Number(isLater(next))) {
      if (!(next = await this.#readOne())) return;
    }
  }

  async #readOne(): Promise<Picture | undefined> {
    this.signal.throwIfAborted();
    try {
      const { done, value } = await abortable(this.#reader!.next(), this.signal);
      if (done) this.finalDamage ??= value;
      else this.pictures.push(value);
      return done ? undefined : value;
    } catch (error) {
      // A reader that has thrown would pass for one at the end of the file.
      this.#drop();
      throw error;
    }
  }

  #startFor(target: Picture): void {
    const leadsToTarget = ({ isSpliced, yieldsFrom }: Picture) => isSpliced || yieldsFrom <= target.time + SAME_TIME;
    const start = this.pictures.slice(0, this.pictures.indexOf(target) + 1).findLastIndex(leadsToTarget);
    if (start > 0) this.pictures.splice(0, start);
    const [{ yieldsFrom, isShown }] = this.pictures;
    // Times before an edit belong to the edit before, whatever its own references are stamped with.
    const firstShown = this.pictures.reduce((min, each) => (each.isShown ? Math.min(min, each.time) : min), Infinity);
    const from = Math.min(isShown ? yieldsFrom : Math.max(yieldsFrom, firstShown), target.time);
    this.#from = start > 0 ? from : Math.min(from, this.#from);
  }

  #drop(): void {
    this.#reader?.return(undefined).catch(() => {});
    this.#reader = this.finalDamage = undefined;
    this.pictures = [];
    this.#from = Infinity;
  }
}
