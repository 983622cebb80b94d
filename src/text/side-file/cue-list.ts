import type { CueSink } from '../caption-host.js';

/** Where a cue ends that has no end yet. Not every browser takes Infinity. */
const FAR_FUTURE = Number.MAX_SAFE_INTEGER;
/** Times that differ by less than this, in seconds, are one time read twice. */
const SAME_TIME = 0.002;

interface Entry {
  cue: VTTCue;
  key: string;
  isOpenEnded: boolean;
}

/** Fills a track with cues that come in any order, and again after each seek. */
export class CueList {
  /** In order of start time. */
  private entries: Entry[] = [];

  constructor(private readonly track: CueSink) {}

  /** Adds a cue, unless one with that start and `key` is there. With a duration of NaN it lasts until the next starts. */
  add(start: number, duration: number, key: string, create: (start: number, end: number) => VTTCue): void {
    const { entries } = this;
    const first = entries.findLastIndex(({ cue }) => cue.startTime < start - SAME_TIME) + 1;
    let place = first;
    for (; entries[place]?.cue.startTime < start + SAME_TIME; place++) if (entries[place].key === key) return;

    for (let i = first - 1; entries[i]?.isOpenEnded && entries[i].cue.endTime > start; i--)
      entries[i].cue.endTime = start;
    const isOpenEnded = Number.isNaN(duration);
    const cue = create(start, isOpenEnded ? (entries[place]?.cue.startTime ?? FAR_FUTURE) : start + duration);
    entries.splice(place, 0, { cue, key, isOpenEnded });
    this.track.addCue(cue);
  }

  /** Drops the cues that end before a time. */
  forget(time: number): void {
    const isOver = ({ cue }: Entry) => cue.endTime < time;
    for (const { cue } of this.entries.filter(isOver)) this.track.removeCue(cue);
    this.entries = this.entries.filter((entry) => !isOver(entry));
  }
}
