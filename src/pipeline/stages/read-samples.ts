import { Observable, switchMap, timer, type OperatorFunction, type Subscription } from 'rxjs';
import { EPSILON } from '../../mse/sample-group.js';
import { earliest, underWay, type Holdings } from '../backlog.js';
import type { PlaybackContext } from '../context.js';
import { joinDecoderQueue } from '../fair-share.js';
import type { CodedPicture } from '../pictures.js';
import { aheadBy, isInSubLayers, type Playhead } from '../playhead.js';
import { advance, cursorAt, shows, unreadFrom, withCuts } from './cursor.js';
import { guarded } from './guarded.js';
import type { Span } from './random-access.js';

type Context = Pick<PlaybackContext, 'store' | 'playhead$' | 'backlog'>;

/** Decoding runs at least this far ahead of the clock, in real time, to ride out the costly pictures that open a GOP. */
const LOOKAHEAD_SECONDS = 0.55;
const MIN_LOOKAHEAD_SECONDS = 0.25;
/** On the way to a target the decoder is given more, since it only sees from later pictures which ones it can skip. */
const MAX_CHUNKS_ON_APPROACH = 160;
/** Frames that are ready to be shown in order take up at most about this many luma samples: a GOP of 1080p. */
const QUEUE_SAMPLES = 80_000_000;
const MIN_QUEUED_FRAMES = 3;
/** Frames that wait for earlier ones come on top. Only a stream that breaks its own limits makes them this many. */
const MAX_QUEUED_FRAMES = 96;
/** The decoder reads headers on the page's thread, which gets a turn after this long. */
const SLICE_MILLISECONDS = 6;

/** Pictures after this time can wait. While the clock waits for one, later ones would only take time from it. */
export function horizonOf(playhead: Playhead): number {
  const { time, awaited, floor } = playhead;
  return awaited
    ? floor + awaited.duration
    : Math.max(aheadBy(LOOKAHEAD_SECONDS, playhead), time + MIN_LOOKAHEAD_SECONDS);
}

/** Whether the stages below have use and room for another picture of `size` luma samples. */
export function wantsMore(playhead: Playhead, held: Holdings, size: number, maxChunks: number): boolean {
  const { unread, chunks } = held;
  const horizon = horizonOf(playhead);
  const pictures = underWay(held);
  const queued = pictures.filter(({ time }) => time < unread).length;
  const isNeeded = !!playhead.awaited && queued === 0;
  // The frame of a first field only comes with the second.
  if (chunks === 0 && earliest(held.decoding) < horizon - EPSILON) return true;
  if (chunks >= (unread < playhead.floor + EPSILON ? MAX_CHUNKS_ON_APPROACH : maxChunks)) return false;
  if (unread > horizon && !isNeeded) return false;
  if (queued > 0 && pictures.length >= MAX_QUEUED_FRAMES) return false;
  return queued < MIN_QUEUED_FRAMES || queued * size < QUEUE_SAMPLES;
}

/** Walks the store from the given spans on, in decoding order, as far as the stages below have room. */
export function readSamples({ store, playhead$, backlog }: Context): OperatorFunction<Span[], CodedPicture> {
  return switchMap(
    (spans) =>
      new Observable<CodedPicture>((subscriber) => {
        const share = joinDecoderQueue();
        let cursor = cursorAt(spans, store);
        let pause: Subscription | undefined;

        /** Reads one sample if it is wanted, and says whether it was. */
        const readOne = (playhead: Playhead) => {
          cursor = advance(cursor, store, playhead.floor, horizonOf(playhead));
          backlog.set({ unread: unreadFrom(cursor) });
          const { span, index } = cursor;
          if (backlog.value.unread === Infinity) return false;
          const sample = span.group.samples[index];
          const size = (sample.kind?.width ?? 0) * (sample.kind?.height ?? 0);
          if (!wantsMore(playhead, backlog.value, size, share.maxChunks(size, playhead.rate > 0))) return false;

          cursor = { ...cursor, index: index + 1 };
          const isWanted = shows(cursor, sample) && isInSubLayers(sample, playhead.selection);
          const isLate = sample.time < playhead.floor - EPSILON || underWay(backlog.value).length >= MAX_QUEUED_FRAMES;
          subscriber.next({ sample, span, isWanted, dropReason: isLate ? 'late' : undefined });
          return true;
        };

        const readSlice = (playhead: Playhead) => {
          if (pause && !pause.closed) return;
          const end = performance.now() + SLICE_MILLISECONDS;
          while (!subscriber.closed && readOne(playhead)) {
            if (performance.now() < end) continue;
            subscriber.add((pause = timer(0).subscribe()));
            return pause.add(() => backlog.changes$.next());
          }
        };

        const noteCut = () => {
          const { until } = cursor;
          cursor = withCuts(cursor, store);
          if (cursor.until < until) backlog.set({ cut: { span: cursor.span, time: cursor.until } });
        };

        subscriber.add(store.changes$.subscribe(noteCut));
        subscriber.add(playhead$.subscribe(guarded(subscriber, readSlice)));
        subscriber.add(() => (share.leave(), backlog.set({ unread: -Infinity, cut: undefined })));
        backlog.set({ unread: spans[0].from });
      }),
  );
}
