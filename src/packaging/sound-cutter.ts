import { misfit, showTime } from './faults.js';
import { Lookahead } from './lookahead.js';
import type { Sample, SoundTrack } from './types.js';

/** In seconds. Players stall at a longer gap, and audio whose length differs by more belongs to another video. */
const MAX_HOLE = 0.25;
const MAX_LENGTH_DIFFERENCE = 1;

/** Cuts a sound track at the frames nearest to where the picture is cut. */
export class SoundCutter {
  private readonly ahead: Lookahead<Sample>;
  private end = 0;
  private frameDuration?: number;

  constructor(private readonly track: SoundTrack) {
    this.ahead = new Lookahead(track.samples);
  }

  /** The frames of the segment that ends at `time`. The last segment gets all that are left. */
  async cut(time: number, isLast: boolean): Promise<Sample[]> {
    const { source, timescale, leadIn } = this.track;
    const seconds = (ticks: number) => (ticks - leadIn) / timescale;
    const limit = isLast ? time + MAX_LENGTH_DIFFERENCE : time;
    const samples = await this.ahead.takeWhile(({ decodeTime, duration }) => {
      const frameDuration = (this.frameDuration = Math.min(duration, this.frameDuration ?? Infinity));
      if (seconds(decodeTime) > this.end + MAX_HOLE)
        throw misfit(`Its sound starts ${showTime(seconds(decodeTime))} after the picture`, source);
      if (duration - frameDuration > MAX_HOLE * timescale)
        throw misfit(`Its sound has a hole at ${showTime(seconds(decodeTime))}`, source);
      if (seconds(decodeTime + duration / 2) >= limit) return false;
      this.end = seconds(decodeTime + duration);
      return true;
    });
    if (this.end < time - MAX_LENGTH_DIFFERENCE)
      throw misfit(`Its sound ends at ${showTime(this.end)}, and the picture goes on`, source);
    if (isLast && (await this.ahead.peek()))
      throw misfit(`Its sound goes on after the picture ends at ${showTime(time)}`, source);
    return samples;
  }
}
