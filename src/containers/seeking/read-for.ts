import type { Demuxed } from '../types.js';
import type { Opening } from './opening.js';
import type { Seeker } from './seeker.js';
import { StartFinder } from './start-finder.js';

/** How far before the target a seek first looks for a random-access point, in seconds. */
const FIRST_LOOK_BACK = 3;
/** A subtitle is stored at its start time, so look back this many seconds to find those that are still on screen. */
const SUBTITLE_LOOK_BACK = 10;

/** Reads from further and further back, until that takes in a random-access point for `target`. */
export async function* readFor(seeker: Seeker, opening: Opening, target: number): AsyncGenerator<Demuxed[]> {
  if (target <= opening.firstPicture) return yield* seeker.readFrom(-Infinity);
  const firstBack = opening.tracks.subtitles ? SUBTITLE_LOOK_BACK : FIRST_LOOK_BACK;
  for (let back = firstBack; ; back *= 4) {
    const isFromStart = target - back <= opening.firstPicture;
    const parameterSets = isFromStart ? [] : opening.parameterSets;
    const finder = new StartFinder(target, !!opening.tracks.audio, parameterSets);
    const batches = seeker.readFrom(isFromStart ? -Infinity : target - back, parameterSets);
    try {
      for (let next; finder.needsMore && !(next = await batches.next()).done;) {
        for (const item of next.value) finder.push(item);
      }
      if (isFromStart || (finder.isFound && !(finder.missesSound && back === firstBack))) {
        yield finder.items;
        return yield* batches;
      }
    } finally {
      await batches.return(undefined);
    }
  }
}
