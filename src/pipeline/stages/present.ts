import { Observable, type OperatorFunction } from 'rxjs';
import { EPSILON, type StoredSample } from '../../mse/sample-group.js';
import type { PreparedPicture } from '../../render/surface.js';
import type { Holdings } from '../backlog.js';
import type { PlaybackContext } from '../context.js';
import { insertByTime, type DecodedPicture, type DropReason } from '../pictures.js';
import { isVoid, keepsEveryPicture, type Playhead } from '../playhead.js';
import type { ShownFrame } from '../types.js';
import { guarded } from './guarded.js';

type Context = Pick<PlaybackContext, 'surface' | 'playhead$' | 'backlog'>;

/** What became of a picture when its time came. */
export type Presented =
  | { type: 'shown'; sample: StoredSample; frame: ShownFrame; size: [number, number]; playhead: Playhead }
  | { type: 'dropped'; sample: StoredSample; reason: DropReason };

/** A picture that is dropped, or is being converted, or is `prepared`. */
export interface Upcoming extends Omit<DecodedPicture, 'frame'> {
  readonly description?: ShownFrame;
  readonly prepared?: PreparedPicture;
}

/** A picture may still be shown for this part of the next one's time, so that a late refresh loses nothing. */
const OVERSTAY = 0.9;

/** What to do with the first of the upcoming pictures, which are in output order. */
export function nextMove(
  [first, ...later]: readonly Upcoming[],
  playhead: Playhead,
  held: Holdings,
): 'wait' | 'show' | 'drop' | 'discard' {
  const { time, rate, floor, awaited, isRefresh, selection } = playhead;
  const isDue = ({ sample }: Upcoming) => sample.time < time + EPSILON;
  if (!first) return 'wait';
  if (isVoid(first, playhead, held)) return 'discard';
  if (first.sample.time < floor - EPSILON) return 'drop';
  if (!awaited && !isDue(first)) return 'wait';
  if (first.dropReason) return 'drop';
  if (!first.prepared) return 'wait';
  if (awaited) return 'show';

  const next = later.find(({ prepared }) => prepared);
  const isOverdue = !!next && isDue(next) && (rate === 0 || time >= next.sample.time + OVERSTAY * next.sample.duration);
  if (isOverdue) return keepsEveryPicture(selection) ? 'show' : 'drop';
  return isRefresh || rate === 0 ? 'show' : 'wait';
}

/** Has the surface convert each frame, and puts it on the canvas when it is due. */
export function present({ surface, playhead$, backlog }: Context): OperatorFunction<DecodedPicture, Presented> {
  return (pictures$) =>
    new Observable((subscriber) => {
      let queue: Upcoming[] = [];
      const setQueue = (pictures: Upcoming[]) => {
        queue = pictures;
        const toShow = queue.filter(({ dropReason }) => !dropReason);
        const samples = (isPrepared: boolean) =>
          toShow.filter(({ prepared }) => !!prepared === isPrepared).map(({ sample }) => sample);
        backlog.set({ preparing: samples(false), prepared: samples(true) });
      };

      const prepare = ({ frame, ...picture }: DecodedPicture) => {
        if (!frame) return setQueue(insertByTime(queue, picture));
        const { time, duration, group } = picture.sample;
        const { width, height, poc, layerId } = frame;
        const upcoming = { ...picture, description: { time, duration, width, height, poc, layerId } };
        setQueue(insertByTime(queue, upcoming));
        void surface.prepare(frame, group.origin.track).then((prepared) => {
          if (!queue.includes(upcoming)) return prepared?.close();
          const outcome: Upcoming = prepared ? { ...upcoming, prepared } : { ...picture, dropReason: 'undecodable' };
          setQueue(queue.map((other) => (other === upcoming ? outcome : other)));
        });
      };

      /** Shows one picture at most, since that changes what the playhead asks for. */
      const showDue = (playhead: Playhead) => {
        for (let move; (move = nextMove(queue, playhead, backlog.value)) !== 'wait';) {
          const [{ sample, prepared, description, dropReason = 'late' }] = queue;
          setQueue(queue.slice(1));
          if (move === 'show') {
            const size: [number, number] = [prepared!.displayWidth, prepared!.displayHeight];
            surface.show(prepared!);
            return subscriber.next({ type: 'shown', sample, frame: description!, size, playhead });
          }
          prepared?.close();
          if (move === 'drop') subscriber.next({ type: 'dropped', sample, reason: dropReason });
        }
      };

      subscriber.add(playhead$.subscribe(guarded(subscriber, showDue)));
      subscriber.add(pictures$.subscribe(guarded(subscriber, prepare)));
      return () => {
        for (const { prepared } of queue) prepared?.close();
        setQueue([]);
      };
    });
}
