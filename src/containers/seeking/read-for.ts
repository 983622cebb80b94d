import type { Demuxed } from '../types.js';
import type { Opening } from './opening.js';
import type { Seeker } from './seeker.js';
import { StartFinder } from './start-finder.js';

/** How far before the target a seek first looks for a random-access point, in seconds. */
const FIRST_LOOK_BACK = 3;

/** Reads from further and further back, until that takes in a random-access point for `target`. */
export async function* readFor(seeker: Seeker, opening: Opening, target: number): AsyncGenerator<Demuxed[]> {
  if (target <= opening.firstPicture) return yield* seeker.readFrom(-Infinity);
  for (let back = FIRST_LOOK_BACK; ; back *= 4) {
    const isFromStart = target - back <= opening.firstPicture;
    const parameterSets = isFromStart ? [] : opening.parameterSets;
    const finder = new StartFinder(target, !!opening.tracks.audio, parameterSets);
    const batches = seeker.readFrom(isFromStart ? -Infinity : target - back, parameterSets);
    try {
      for (let next; finder.needsMore && !(next = await batches.next()).done;) {
        for (const item of next.value) finder.push(item);
      }
      if (isFromStart || (finder.isFound && !(finder.missesSound && back === FIRST_LOOK_BACK))) {
        yield finder.items;
        return yield* batches;
      }
    } finally {
      await batches.return(undefined);
    }
  }
}
