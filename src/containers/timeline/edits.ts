import type { AudioSample, Demuxed, Edit, TextSample, VideoSample } from '../types.js';
import { MAX_REORDER } from '../video-track.js';
import { SAME_TIME } from './entry.js';

/** An edit, with the span that it fills on screen. Its first and last pictures hold through any empty edits beside it. */
export interface PlacedEdit extends Edit {
  from: number;
  until: number;
}

/** Lets the edits cover all the time from 0 to `duration`. */
export const placeEdits = (edits: readonly Edit[], duration: number): PlacedEdit[] =>
  edits.map((edit, i) => ({ ...edit, from: i ? edit.start : 0, until: edits[i + 1]?.start ?? duration }));

/** The media time at which an edit stops. */
export const mediaEndOf = ({ start, end, mediaStart, rate }: Edit): number =>
  mediaStart + (rate ? (end - start) * rate : 2 * SAME_TIME);

/** The media time that an edit shows at a time of the movie, or else nearest to it. */
export const mediaTimeAt = (edit: Edit, time: number): number =>
  Math.max(
    Math.min(edit.mediaStart + (time - edit.start) * edit.rate, mediaEndOf(edit) - 2 * SAME_TIME),
    edit.mediaStart,
  );

/** Moves sound to the timeline of the movie. What lies before the edit is there to prime the decoder. */
export const placeSound = (sample: AudioSample, { start, mediaStart }: Edit): AudioSample => ({
  ...sample,
  presentationTime: sample.presentationTime - mediaStart + start,
});

/** Moves text to the timeline of the movie, and cuts it to the edit. What is in force when the edit opens starts there. */
export function placeText(sample: TextSample, { start, mediaStart, rate, from, until }: PlacedEdit): Demuxed[] {
  const movieTime = (time: number) => start + (time - mediaStart) / rate;
  const presentationTime = Math.max(movieTime(sample.presentationTime), from);
  const duration = Math.min(movieTime(sample.presentationTime + sample.duration), until || Infinity) - presentationTime;
  const isCut = !(presentationTime < (until || Infinity)) || duration < 0;
  return isCut ? [] : [{ kind: 'text', sample: { ...sample, presentationTime, duration } }];
}

/**
 * Moves the pictures of one edit, in decoding order, to the timeline of the movie. Those that it cuts off may be needed
 * as references, so they get times outside its span.
 */
export class PicturePlacer {
  /** Set once no later picture can be part of the edit. */
  isDone = false;
  private decodeTime = NaN;
  /** Pictures after the edit, which only go on if one that is shown comes after them. */
  private cut: VideoSample[] = [];

  constructor(private readonly edit: PlacedEdit) {}

  /** Gives what is ready to go on. */
  place(sample: VideoSample): Demuxed[] {
    const { mediaStart, from, until } = this.edit;
    const mediaEnd = mediaEndOf(this.edit);
    const { presentationTime: start, duration } = sample;
    const isBefore = start + duration < mediaStart + SAME_TIME;
    const isAfter = start > mediaEnd - SAME_TIME;
    const outside = isBefore ? from - Math.max(mediaStart - start, duration) : until + Math.max(start - mediaEnd, 0);
    const presentationTime = isBefore || isAfter ? outside : this.movieTime(start);
    const length = isBefore || isAfter ? duration : this.movieTime(start + duration) - presentationTime;

    if (Number.isNaN(this.decodeTime)) {
      this.decodeTime = this.movieTime(sample.decodeTime) - Math.max(mediaStart - sample.decodeTime, 0);
    }
    this.cut.push({ ...sample, presentationTime, duration: length, decodeTime: this.decodeTime });
    this.decodeTime += length;
    this.isDone = this.cut.length > MAX_REORDER;
    return isAfter ? [] : this.cut.splice(0).map((each): Demuxed => ({ kind: 'video', sample: each }));
  }

  /** Maps the edge of a picture that is shown. Those at or beyond the ends of the edit go to the ends of its span. */
  private movieTime(time: number): number {
    const { start, mediaStart, rate, from, until } = this.edit;
    if (time < mediaStart + SAME_TIME) return from;
    return time > mediaEndOf(this.edit) - SAME_TIME ? until : start + (time - mediaStart) / rate;
  }
}
