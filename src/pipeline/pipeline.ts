import { switchMap, type Observable } from 'rxjs';
import type { PlaybackContext } from './context.js';
import { decode } from './stages/decode.js';
import { findTarget } from './stages/find-target.js';
import { present, type Presented } from './stages/present.js';
import { randomAccess } from './stages/random-access.js';
import { readSamples } from './stages/read-samples.js';
import { schedule } from './stages/schedule.js';
import { selectLayers } from './stages/select-layers.js';
import { shedLoad } from './stages/shed-load.js';
import { starts } from './starts.js';

/**
 * The way of a picture from the store, where the demuxer and the timeline have put it, to the canvas. Each start
 * cancels all the work of the one before. Pictures flow down; `context.backlog` tells the stages above what is held
 * below, and `context.playhead$` gives each its turn.
 */
export function pipeline(context: PlaybackContext): Observable<Presented> {
  // The first picture, each seek, a return to view.
  return starts(context).pipe(
    switchMap((start) =>
      findTarget(start, context).pipe(
        randomAccess(start, context), // where decoding has to begin for that picture
        readSamples(context), // in decoding order, as far as there is room
        selectLayers(context), // the page's choice, else the governor's
        shedLoad(context), // what a slow machine leaves out
        decode(context), // in the workers
        schedule(context), // into output order, a little ahead of the clock
        present(context), // converted in a worker, and shown when due
      ),
    ),
  );
}
