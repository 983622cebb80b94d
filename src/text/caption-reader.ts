import type { VideoSample } from '../containers/types.js';
import { MAX_REORDER } from '../containers/video-track.js';
import { captionsOf, type CcPair } from './caption-data.js';

/** A picture's span on the element's timeline, and the captions that came with it. */
export interface CaptionedPicture {
  start: number;
  end: number;
  pairs: CcPair[];
}

/** Pictures that are further apart than this, in seconds, come from different places in a stream. */
export const MAX_CAPTION_GAP = 0.5;

type Placement = Pick<SourceBuffer, 'timestampOffset' | 'appendWindowStart' | 'appendWindowEnd'>;

/** Puts the captions of appended samples in output order, wherever the appends end. */
export class CaptionReader {
  /** In output order. */
  private held: CaptionedPicture[] = [];
  private last?: CaptionedPicture;
  private nextDecodeTime = NaN;

  /** Gives the pictures that no later sample can come before. */
  read(samples: readonly VideoSample[], { timestampOffset, appendWindowStart, appendWindowEnd }: Placement) {
    const ready: CaptionedPicture[] = [];
    for (const { nalUnits, presentationTime, decodeTime, duration } of samples) {
      const step = decodeTime + timestampOffset - this.nextDecodeTime;
      if (!(step > -duration && step < MAX_CAPTION_GAP)) [this.held, this.last] = [[], undefined];
      this.nextDecodeTime = decodeTime + timestampOffset + duration;

      const start = presentationTime + timestampOffset;
      const place = this.held.findLastIndex((other) => other.start <= start) + 1;
      this.held.splice(place, 0, { start, end: start + duration, pairs: captionsOf(nalUnits) });
      while (this.isFirstReady()) ready.push((this.last = this.held.shift()!));
    }
    // Pictures before time 0 are not shown, but may hold the first caption.
    return ready.filter(({ start, end }) => end > (appendWindowStart || -Infinity) && start < appendWindowEnd);
  }

  private isFirstReady(): boolean {
    const { held, last } = this;
    return held.length > MAX_REORDER || (!!last && held[0]?.start < last.end + (last.end - last.start) / 2);
  }
}
