import { checkSwitch, type SwitchCheck } from '../analysis/ladder.js';
import { SwitchPointFinder } from '../analysis/switch-points.js';
import { splitLengthPrefixed } from '../bitstream/nal-framing.js';
import { named } from './faults.js';
import { LENGTH_SIZE } from './mp4/vvc-sample-entry.js';
import type { PictureTrack, Sample } from './types.js';

/** What happens when a player switches from one VVC rendition to another between segments. */
export interface Switch extends SwitchCheck {
  from: PictureTrack;
  to: PictureTrack;
}

/** Judges the switches at each cut as it is made, and so holds nothing of earlier segments. */
export class SwitchJudge {
  readonly switches: Switch[];
  private readonly finders = new Map<PictureTrack, SwitchPointFinder>();
  private isFirst = true;

  constructor(private readonly tracks: readonly PictureTrack[]) {
    const vvc = tracks.filter(({ coding }) => coding === 'vvc');
    this.switches = vvc.flatMap((from) =>
      vvc.filter((to) => to !== from).map((to) => ({ from, to, points: 0, openPoints: 0, obstacles: [] })),
    );
    for (const { from } of this.switches) {
      const finder = new SwitchPointFinder((error) => {
        throw error;
      });
      this.finders.set(from, finder);
    }
  }

  /** Takes the next segment of every track. */
  push(segments: readonly Sample[][]): void {
    const openings = new Map(this.tracks.map((track, i) => [track, this.openingOf(track, segments[i])]));
    for (const judged of this.isFirst ? [] : this.switches) {
      const { points, openPoints, obstacles } = checkSwitch(openings.get(judged.from)!, openings.get(judged.to)!);
      judged.points += points;
      judged.openPoints += openPoints;
      judged.obstacles.push(
        ...obstacles.filter((it) => !judged.obstacles.some(({ message }) => message === it.message)),
      );
    }
    this.isFirst = false;
  }

  /** The switch point that opens a segment. Segments start together, so its time is of no account. */
  private openingOf(track: PictureTrack, samples: readonly Sample[]) {
    const finder = this.finders.get(track);
    if (!finder) return [];
    try {
      for (const { data } of samples) finder.push(splitLengthPrefixed(data, LENGTH_SIZE), 0);
    } catch (error) {
      throw named(track.source, error);
    }
    return finder.points.splice(0).slice(0, 1);
  }
}
