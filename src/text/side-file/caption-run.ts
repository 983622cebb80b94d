import type { CaptionServices, CueSink } from '../caption-host.js';
import { MAX_CAPTION_GAP, type CaptionedPicture } from '../caption-reader.js';
import { CaptionDecoder } from './caption-decoder.js';
import { createCue } from './cue-text.js';

/** A caption whose end has not come lasts this many seconds beyond the last picture, as later ones may be held back. */
const OPEN_SECONDS = 0.5;

/** The captions of one unbroken span of pictures. Each depends on all the data before it. */
export class CaptionRun {
  end: number;
  private readonly decoder: CaptionDecoder;
  /** Those with data, kept for an earlier run that reaches this one. */
  private pictures: CaptionedPicture[] = [];
  private readonly cues = new Map<VTTCue, CueSink>();
  /** The cues that are on screen at `end`, by their content. */
  private open = new Map<string, VTTCue>();

  constructor(
    public start: number,
    private readonly trackFor: (channel: string) => CueSink,
    services?: CaptionServices,
  ) {
    this.decoder = new CaptionDecoder(services);
    this.end = start;
  }

  /** Whether a time lies in the run, or follows on from it. */
  reaches(time: number): boolean {
    return time >= this.start && time < this.end + MAX_CAPTION_GAP;
  }

  /** Passes over a picture that it has had already, as after a seek or a switch of renditions. */
  push(picture: CaptionedPicture): void {
    const { start, end, pairs } = picture;
    if ((start + end) / 2 < this.end) return;
    this.end = end;
    if (!pairs.length) return;
    this.pictures.push(picture);
    this.decoder.push(pairs);
    this.showScreen(start);
  }

  /** Decodes the data of the run that follows again, now that what came before it is known. */
  absorb(next: CaptionRun): void {
    for (const picture of next.pictures) this.push(picture);
    this.end = Math.max(this.end, next.end);
    next.forget(Infinity);
  }

  /** Lets what is on screen last as far as the pictures have come. */
  extendCues(): void {
    for (const cue of this.open.values()) cue.endTime = this.end + OPEN_SECONDS;
  }

  /** Drops what lies before a time. */
  forget(time: number): void {
    if (time <= this.start) return;
    this.start = time;
    this.pictures = this.pictures.filter(({ end }) => end > time);
    for (const [cue, track] of this.cues) {
      if (cue.endTime > time && time < this.end) continue;
      track.removeCue(cue);
      this.cues.delete(cue);
    }
  }

  private showScreen(time: number): void {
    const before = this.open;
    this.open = new Map();
    for (const caption of this.decoder.screen) {
      const key = JSON.stringify(caption);
      const cue = before.get(key) ?? createCue(time, this.end + OPEN_SECONDS, caption);
      this.open.set(key, cue);
      if (before.delete(key)) continue;
      const track = this.trackFor(caption.channel);
      track.addCue(cue);
      this.cues.set(cue, track);
    }
    for (const cue of before.values()) cue.endTime = time;
  }
}
