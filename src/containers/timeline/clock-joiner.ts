import type { AudioSample, TextSample } from '../types.js';
import { MAX_REORDER } from '../video-track.js';
import { findJump, mayJump, readingOf, type Evidence, type Reading } from './clock-jump.js';
import type { ClockMap } from './clock-map.js';
import { isPicture, type Entry, type PictureEntry, type TimelineStage } from './entry.js';
import { CLOCK_JUMP } from './warnings.js';

/** How many pictures are examined before and after a possible jump. */
const BEFORE = 3 * MAX_REORDER;
const AFTER = MAX_REORDER + 1;
/** When the audio's clock jumps, it waits this many pictures for the video's to jump too. */
const MAX_SOUND_LEAD = { file: 128, live: AFTER };
/** Text can be this many pictures early, because a demuxer only knows that a picture has ended when the next starts. */
const MAX_TEXT_LEAD = 3;
const MAX_HELD_ENTRIES = 4000;
/** In seconds: a smaller gap in the audio is no break, and audio is muxed at most `MAX_SKEW` from its video. */
const SOUND_BREAK = 0.05;
const MAX_SKEW = 3;

/**
 * Joins the parts of a stream whose clock jumps into one continuous timeline. The video decides, and the audio follows.
 */
export class ClockJoiner implements TimelineStage {
  private readonly held: Entry[] = [];
  /** The held pictures that may still turn out to follow a jump. */
  private readonly unjoined: PictureEntry[] = [];
  private readonly recent: Reading[] = [];
  private offset?: number;
  private earlierOffset?: number;
  /** The joined time of the last picture that was passed on. */
  private pictureTime = NaN;
  /** The last audio sample that was passed on. `end` is on the container's clock. */
  private sound?: { offset: number; end: number; isInStep: boolean; joinedEnd: number };
  /** The latest unbroken spans of sound, on the container's clock. */
  private readonly soundSpans: { start: number; end: number }[] = [];
  private readonly evidence: Evidence;

  constructor(
    private readonly next: TimelineStage,
    private readonly clockMap: ClockMap,
    joinsGaps: boolean,
    private readonly isLive = false,
  ) {
    const hasSoundAt = (time: number) =>
      this.soundSpans.some(({ start, end }) => start <= time - this.offset! && time - this.offset! <= end);
    this.evidence = { joinsGaps, hasSoundAt };
  }

  push(entry: Entry): void {
    if (isPicture(entry)) this.unjoined.push(entry);
    if (entry.kind === 'audio') this.noteSound(entry.sample);
    this.advance(this.held.push(entry) > MAX_HELD_ENTRIES);
  }

  flush(): void {
    this.advance(true);
    this.next.flush();
  }

  private advance(mustFinish: boolean): void {
    while (this.unjoined.length && this.joinNext(mustFinish));
    while (this.held.length && this.pass(this.held[0], mustFinish)) this.held.shift();
  }

  private noteSound({ presentationTime: start, duration }: AudioSample): void {
    const last = this.soundSpans.at(-1);
    if (last && Math.abs(start - last.end) < SOUND_BREAK) last.end = start + duration;
    else if (this.soundSpans.push({ start, end: start + duration }) > 8) this.soundSpans.shift();
  }

  /** Moves the next picture onto the joined timeline. Returns false if more pictures are needed to decide. */
  private joinNext(mustFinish: boolean): boolean {
    const { unjoined, recent, clockMap, evidence } = this;
    const [picture] = unjoined;
    const { sample } = picture;
    const read = (each: PictureEntry) => readingOf(each, clockMap.offsetAt(each.sample.position));
    if (mayJump(recent, read(picture), evidence)) {
      if (unjoined.length < AFTER && !mustFinish) return false;
      const shift = findJump(recent, unjoined.slice(0, AFTER).map(read), evidence);
      if (shift) clockMap.add(sample.position ?? -Infinity, shift);
    }
    unjoined.shift();
    if (recent.push(read(picture)) > BEFORE) recent.shift();
    if (Number.isNaN(sample.presentationTime)) return true;

    const offset = clockMap.offsetAt(sample.position);
    if (this.offset !== undefined && offset !== this.offset) {
      this.earlierOffset = this.offset;
      this.held.splice(this.held.indexOf(picture), 0, { kind: 'warning', warning: CLOCK_JUMP });
    }
    this.offset = offset;
    sample.presentationTime += offset;
    sample.decodeTime += offset;
    return true;
  }

  /** Passes an entry on, unless it has to wait. */
  private pass(entry: Entry, mustFinish: boolean): boolean {
    if (entry === this.unjoined[0]) return false;
    if (entry.kind === 'audio') return this.passSound(entry.sample, mustFinish);
    if (entry.kind === 'text') return this.passText(entry.sample, mustFinish);
    if (isPicture(entry) && !Number.isNaN(entry.sample.presentationTime)) {
      this.pictureTime = entry.sample.presentationTime;
    }
    this.next.push(entry);
    return true;
  }

  private passSound(sample: AudioSample, mustFinish: boolean): boolean {
    const { sound, pictureTime } = this;
    const { presentationTime: time, duration } = sample;
    if (this.offset === undefined && !mustFinish) return false;
    const pictureOffset = this.offset ?? this.clockMap.offsetAt(0);
    const distance = (offset: number) => Math.abs(time + offset - pictureTime);

    let offset = sound?.offset ?? pictureOffset;
    const breaksOff = !!sound && Math.abs(time - sound.end) > SOUND_BREAK;
    const maxLead = MAX_SOUND_LEAD[this.isLive ? 'live' : 'file'];
    if (breaksOff && offset === pictureOffset && !mustFinish && this.picturesHeld() < maxLead) return false;
    if (breaksOff || !sound?.isInStep) {
      const candidates = [pictureOffset, this.earlierOffset ?? offset, offset];
      // Reordering makes the video's time less precise than a small jump, so prefer the latest offset if it fits.
      const fitsLatest = distance(pictureOffset) < MAX_SKEW;
      if (fitsLatest) offset = pictureOffset;
      else offset = candidates.reduce((best, other) => (distance(other) < distance(best) ? other : best));
    }

    // The sound of one part may run a little into the next.
    const overlap = sound?.isInStep ? sound.joinedEnd - (time + offset) : 0;
    const isCovered = overlap > duration / 2 && overlap < MAX_SKEW && this.earlierOffset !== undefined;
    const joinedEnd = isCovered ? sound!.joinedEnd : time + offset + duration;
    const isInStep = (!!sound?.isInStep && !breaksOff) || distance(offset) < MAX_SKEW;
    this.sound = { offset, end: time + duration, isInStep, joinedEnd };
    if (!isCovered) this.next.push({ kind: 'audio', sample: { ...sample, presentationTime: time + offset } });
    return true;
  }

  /** Text gets the offset that puts it nearest to the pictures around it. */
  private passText(sample: TextSample, mustFinish: boolean): boolean {
    const { offset = this.clockMap.offsetAt(0), earlierOffset = offset } = this;
    const distance = (candidate: number) => Math.abs(sample.presentationTime + candidate - this.pictureTime);
    const fits = distance(offset) < MAX_SKEW;
    if (!fits && !mustFinish && this.picturesHeld() - this.unjoined.length < MAX_TEXT_LEAD) return false;
    const shift = !fits && distance(earlierOffset) < distance(offset) ? earlierOffset : offset;
    this.next.push({ kind: 'text', sample: { ...sample, presentationTime: sample.presentationTime + shift } });
    return true;
  }

  private picturesHeld(): number {
    return this.held.reduce((count, entry) => count + Number(isPicture(entry)), 0);
  }
}
