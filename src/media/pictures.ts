import type { MediaFile, VideoTrack } from '../containers/types.js';
import type { VvcError } from '../errors.js';
import { AccessUnitClassifier } from '../sequence/access-unit-kind.js';

/** Matroska and FLV round times to milliseconds, so a picture counts as on screen this many seconds early. */
export const ROUNDING = 5e-4;
/** Two reads of a file agree on a time to within this many seconds. */
export const SAME_TIME = 1e-4;

/** A coded picture on the timeline of the movie. */
export interface Picture {
  nalUnits: Uint8Array[];
  time: number;
  duration: number;
  track: VideoTrack;
  /** False for one that an edit list cuts, which only serves as a reference. */
  isShown: boolean;
  /** It is one field of a frame. */
  isField: boolean;
  /** It opens an edit, and has nothing to do with the pictures before it. */
  isSpliced: boolean;
  /** Decoding that starts here yields the pictures from this time on. Infinity where it cannot start. */
  yieldsFrom: number;
  /** A fault of the container just before it. */
  damage?: VvcError;
}

/** The pictures in decoding order, from a random-access point for `time`. Returns any fault after the last. */
export async function* readPictures(file: MediaFile, time: number): AsyncGenerator<Picture, VvcError | undefined> {
  const classifier = new AccessUnitClassifier();
  let track = file.tracks.video;
  let span = { start: -Infinity, end: Infinity };
  let isSpliced = false;
  let damage: VvcError | undefined;
  for await (const batch of file.read(Math.max(time - SAME_TIME, 0))) {
    for (const item of batch) {
      if (item.kind === 'tracks') track = item.tracks.video ?? track;
      if (item.kind === 'edit') [span, isSpliced] = [item, true];
      if (item.kind === 'damage') damage ??= item.error;
      if (item.kind !== 'video') continue;
      const { nalUnits, presentationTime, duration } = item.sample;
      const kind = classifier.classify(nalUnits);
      const middle = presentationTime + duration / 2;
      yield {
        nalUnits,
        time: presentationTime,
        duration,
        track,
        isShown: middle >= span.start && middle < span.end,
        isField: !!kind?.sps?.sps_field_seq_flag,
        isSpliced,
        yieldsFrom: kind?.isRandomAccess ? presentationTime + kind.recoveryPocCount * duration : Infinity,
        damage,
      };
      [isSpliced, damage] = [false, undefined];
    }
  }
  return damage;
}
