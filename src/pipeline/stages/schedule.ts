import { Observable, type MonoTypeOperatorFunction } from 'rxjs';
import { EPSILON } from '../../mse/sample-group.js';
import { decodedUntil, type Holdings } from '../backlog.js';
import type { PlaybackContext } from '../context.js';
import { insertByTime, type DecodedPicture } from '../pictures.js';
import { aheadBy, isVoid, keepsEveryPicture, type Playhead } from '../playhead.js';
import { guarded } from './guarded.js';

/** A frame goes to be converted at least this long before it is due, in real time, and no more than this many at once. */
const PREPARE_SECONDS = 0.08;
const MAX_PREPARED = 9;
/** Refreshes that are further apart than this were held up, and say nothing of the screen. */
const SLOWEST_REFRESH_SECONDS = 1 / 60;

/** How often the screen can take a picture, and when it got the last. */
export interface Pace {
  refreshSeconds: number;
  lastTime: number;
}

/** What to do with the first of the decoded pictures, which are in output order. */
export function nextMove(
  [first, ...later]: readonly DecodedPicture[],
  playhead: Playhead,
  held: Holdings,
  pace: Pace,
): 'wait' | 'pass' | 'drop' | 'discard' {
  const { rate, floor, awaited, selection } = playhead;
  if (!first) return 'wait';
  if (isVoid(first, playhead, held)) return 'discard';
  if (first.sample.time < floor - EPSILON) return 'drop';
  if (first.sample.time > decodedUntil(held)) return 'wait';
  if (!first.frame) return 'pass';

  const ahead = held.preparing.length + held.prepared.length;
  if (awaited) return ahead ? 'wait' : 'pass';
  if (ahead >= MAX_PREPARED || first.sample.time > aheadBy(PREPARE_SECONDS, playhead)) return 'wait';
  // Of pictures that come faster than the screen is refreshed, only those that will be seen are converted.
  const isCrowded = first.sample.time - pace.lastTime < 0.75 * pace.refreshSeconds * rate;
  return isCrowded && !keepsEveryPicture(selection) && later.some(({ frame }) => frame) ? 'drop' : 'pass';
}

/** Holds decoded pictures, and emits them in output order shortly before they are due. Late ones lose their frame. */
export function schedule({
  playhead$,
  backlog,
}: Pick<PlaybackContext, 'playhead$' | 'backlog'>): MonoTypeOperatorFunction<DecodedPicture> {
  return (pictures$) =>
    new Observable((subscriber) => {
      let queue: DecodedPicture[] = [];
      let lastRefresh = -Infinity;
      const pace: Pace = { refreshSeconds: SLOWEST_REFRESH_SECONDS, lastTime: -Infinity };
      const setQueue = (pictures: DecodedPicture[]) => {
        queue = pictures;
        backlog.set({ decoded: queue.filter(({ frame }) => frame).map(({ sample }) => sample) });
      };

      const release = (playhead: Playhead) => {
        if (playhead.isRefresh) {
          const seconds = Math.min((playhead.now - lastRefresh) / 1000, SLOWEST_REFRESH_SECONDS);
          pace.refreshSeconds += (seconds - pace.refreshSeconds) / 16;
          lastRefresh = playhead.now;
        }
        for (let move; (move = nextMove(queue, playhead, backlog.value, pace)) !== 'wait';) {
          const [picture] = queue;
          const { sample, span, frame, dropReason = 'late' } = picture;
          setQueue(queue.slice(1));
          if (move !== 'pass') frame?.close();
          else if (frame) pace.lastTime = sample.time;
          if (move !== 'discard') subscriber.next(move === 'pass' ? picture : { sample, span, dropReason });
        }
      };

      subscriber.add(playhead$.subscribe(guarded(subscriber, release)));
      subscriber.add(pictures$.subscribe(guarded(subscriber, (picture) => setQueue(insertByTime(queue, picture)))));
      return () => {
        for (const { frame } of queue) frame?.close();
        setQueue([]);
      };
    });
}
