import { filter, map, NEVER, of, startWith, switchMap, take, tap, type Observable } from 'rxjs';
import { inherited } from '../../compat/override.js';
import { showsPlaceholder } from '../../mse/placeholder.js';
import type { StoredSample } from '../../mse/sample-group.js';
import type { PlaybackContext } from '../context.js';
import { dueSample } from '../playhead.js';
import { loadReferences } from '../references.js';
import type { Start } from '../starts.js';

type Context = Pick<PlaybackContext, 'video' | 'store' | 'outlet' | 'playhead$' | 'dispatch'>;

const HAVE_CURRENT_DATA = 2;
/** Sound may start this long before the picture does. */
const START_GAP_SECONDS = 1;

/** The sample to set out for at the element's time, if the store has it yet. */
function targetNow({ video, store, outlet }: Context): StoredSample | undefined {
  const time = video.currentTime;
  const due = dueSample(store, time, outlet.layers$.value);
  if (due || inherited(video, 'seeking') || inherited(video, 'readyState') < HAVE_CURRENT_DATA) return due;
  // The browser is content though no sample is due: there is only sound here, or another codec.
  const next = store.sampleAfter(time);
  if (next && next.time < time + START_GAP_SECONDS) return next;
  return showsPlaceholder(video) ? (store.sampleBefore(time) ?? next) : undefined;
}

/** Emits the sample that a start sets out for, once the store has it and what it refers to. */
export function findTarget(start: Start, context: Context): Observable<StoredSample> {
  if (start === 'hidden') return NEVER;
  if (typeof start === 'object') return of(start.skipTo);
  return context.playhead$.pipe(
    startWith(undefined),
    map(() => targetNow(context)),
    filter((target) => target !== undefined),
    take(1),
    // The picture that is due may itself lie in an earlier segment, if that ends inside a group.
    switchMap((found) =>
      loadReferences(found, context).pipe(map(() => (found.group.isJoined && targetNow(context)) || found)),
    ),
    tap((target) => context.dispatch({ type: 'target', target })),
  );
}
