import type Hls from 'hls.js';
import type { BufferAppendingData } from 'hls.js';
import { defer, filter, merge, Observable, take, tap } from 'rxjs';
import { override } from '../../src/compat/override.js';
import { isBuffered } from '../../src/mse/time-ranges.js';
import { outletOf } from '../../src/shell/output.js';
import { picturesOf } from './appended-pictures.js';
import { on } from './events.js';

/** No reordering of pictures makes a whole fragment's span on screen this much longer than that of its decoding. */
const IMPLAUSIBLE = 1.9;
const MAX_START_GAP_SECONDS = 2;
/** The sound of a fragment that is shorter than this, in seconds, may lie wholly before its pictures. */
const SLIVER = 0.25;

const timesOf = ({ frag, part, type }: BufferAppendingData) =>
  !part && type !== 'audio' && frag.elementaryStreams[type];

/**
 * Some packagers time the pictures after an IDR picture wrongly. The demuxer mends that, but hls.js reads the same
 * boxes to place its fragments. This gives it the span that the samples really take.
 */
function mendTimes(data: BufferAppendingData, delay: { seconds: number }): void {
  const [times, { frag }] = [timesOf(data), data];
  if (!times) return;
  const length = times.endDTS - times.startDTS;
  if (times.endPTS - times.startPTS < IMPLAUSIBLE * length || length < frag.duration / 2) {
    delay.seconds = times.startPTS - times.startDTS;
  } else {
    times.startPTS = times.startDTS + delay.seconds;
    times.endPTS = times.startPTS + length;
  }
}

/**
 * hls.js assumes that pictures before a fragment's first random-access point are lost, as they would be in the browser,
 * and stretches the fragment to cover them. We keep them, so this gives hls.js their real times.
 */
function mendStart(data: BufferAppendingData): void {
  const times = timesOf(data);
  const pictures = times && times.partial ? picturesOf(data) : [];
  if (!times || !pictures.length) return;
  Object.assign(times, {
    startPTS: Math.min(...pictures.map(({ time }) => time)),
    startDTS: pictures[0].decodeTime,
    partial: false,
  });
}

/**
 * A fragment of one or two pictures adds nothing to `buffered`. If it is the first, hls.js continues from its end in
 * the playlist, and skips the fragments that it has moved earlier. If it is the last, hls.js never ends the stream.
 */
function widenSliver(data: BufferAppendingData, { buffered }: HTMLMediaElement): void {
  const [times, { frag }] = [timesOf(data), data];
  if (!times || times.endPTS - times.startPTS > SLIVER) return;
  if (!buffered.length) times.endPTS = Math.max(times.endPTS, frag.start + frag.duration);
  else if (frag.endList) times.startPTS -= SLIVER;
}

/**
 * For a seek to the last frames of a fragment that is not buffered, hls.js would load the next one and jump there. So
 * its tolerance is withdrawn until the position is buffered.
 */
function lookUpExactly({ config }: Hls, isNeeded: () => boolean): Observable<never> {
  return new Observable(() => {
    let tolerance = config.maxFragLookUpTolerance;
    const restore = override(config, {
      get maxFragLookUpTolerance() {
        return isNeeded() ? 0 : tolerance;
      },
      set maxFragLookUpTolerance(seconds) {
        tolerance = seconds;
      },
    });
    return () => {
      restore();
      config.maxFragLookUpTolerance = tolerance;
    };
  });
}

/** Keeps hls.js's idea of the timeline true while an element plays VVC. */
export function trueFragmentTimes(hls: Hls, video: HTMLMediaElement): Observable<unknown> {
  const isVvc = () => outletOf(video).canvas !== null;
  const mending$ = defer(() => {
    const delay = { seconds: 0 };
    return on(hls, 'BUFFER_APPENDING').pipe(
      tap((data) => isVvc() && (mendStart(data), mendTimes(data, delay), widenSliver(data, video))),
    );
  });
  // While the clock waits for the decoder, hls.js would jump a gap at the start, and land some frames beyond it.
  const start$ = on(hls, 'BUFFER_APPENDED').pipe(
    filter(() => video.buffered.length > 0),
    take(1),
    tap(() => {
      const start = video.buffered.start(0);
      const isAtZero = video.currentTime === 0 && hls.startPosition <= 0;
      if (isVvc() && isAtZero && start > 0 && start < MAX_START_GAP_SECONDS) video.currentTime = start + 1e-6;
    }),
  );
  const seeksOutside = () => isVvc() && video.seeking && !isBuffered(video, video.currentTime);
  return merge(mending$, start$, lookUpExactly(hls, seeksOutside));
}
