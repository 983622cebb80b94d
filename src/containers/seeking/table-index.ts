import { VvcError } from '../../errors.js';
import { sampleTimes, type MovieTrack, type SampleLocation } from '../mp4/movie.js';
import { tableSamples } from '../mp4/sample-table.js';
import { TableCursor } from '../mp4/table-cursor.js';
import { SAME_TIME } from '../timeline/entry.js';

/** A seek walks at most this many samples of the table. */
const SAMPLES_PER_BOOKMARK = 2048;
/** The outline has a sample for each second, and thins out after this many so that its size stays bounded. */
const DENSE_OUTLINE = 20_000;

export type Landmark = Pick<SampleLocation, 'position' | 'decodeTime'>;

/** The samples that end after `time`. */
export function* endingAfter(samples: Iterable<SampleLocation>, time: number): Generator<SampleLocation> {
  for (const sample of samples) if (sample.decodeTime + sample.duration > time) yield sample;
}

/** What one pass over the sample table of a track shows, so that no seek has to walk it from the start again. */
export class TableIndex {
  /** Where in the file the track is, about once a second. */
  readonly outline: Landmark[] = [];
  private readonly bookmarks: { endTime: number; cursor: TableCursor }[] = [];
  private readonly totals = { byTimes: -Infinity, byDurations: Infinity, meanDuration: NaN };
  /** What ended the pass early. The samples before it can still be read. */
  private readonly damage?: VvcError;

  constructor(private readonly track?: MovieTrack) {
    try {
      if (track) this.survey(track);
    } catch (error) {
      if (!(error instanceof VvcError)) throw error;
      this.damage = error;
    }
  }

  /** When the track ends: by its presentation times, and by its durations alone. It throws if the table is broken. */
  ends(): { byTimes: number; byDurations: number; meanDuration: number } {
    if (this.damage) throw this.damage;
    return this.totals;
  }

  /** The samples from the last one that is decoded at or before `time`. */
  samplesFrom(time: number): Generator<SampleLocation> {
    const bookmark = this.bookmarks.findLast(({ endTime }) => endTime < time - SAME_TIME);
    return endingAfter(bookmark?.cursor.samplesAhead() ?? (this.track ? tableSamples(this.track) : []), time);
  }

  private survey(track: MovieTrack): void {
    const seconds = (ticks: number) => sampleTimes(track, ticks, 0, 0).decodeTime;
    let [start, end, length, count, nextLandmark] = [Infinity, -Infinity, 0, 0, 0];
    for (const cursor = new TableCursor(track); cursor.advance();) {
      const { position, time, offset, duration } = cursor;
      start = Math.min(start, time + offset);
      end = Math.max(end, time + offset + duration);
      length += duration;
      if (++count % SAMPLES_PER_BOOKMARK === 0)
        this.bookmarks.push({ endTime: seconds(time + duration), cursor: cursor.copy() });
      if (time < nextLandmark) continue;
      const landmarks = this.outline.push({ position, decodeTime: seconds(time) });
      nextLandmark = time + (landmarks < DENSE_OUTLINE ? track.timescale : time / DENSE_OUTLINE);
    }
    const meanDuration = length / count / track.timescale;
    Object.assign(this.totals, { byTimes: seconds(end), byDurations: seconds(start + length), meanDuration });
  }
}
