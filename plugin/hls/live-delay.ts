import type Hls from 'hls.js';
import { defer, fromEvent, merge, take, tap, type Observable } from 'rxjs';
import { isBuffered } from '../../src/mse/time-ranges.js';
import { outletOf } from '../../src/shell/output.js';

/** The live edge is only known to within a segment or part. Drift below that length, or below this, is ignored. */
const MIN_TOLERANCE_SECONDS = 1;
const MIN_BUFFERED_SECONDS = 0.3;

/**
 * Keeps the latency of a live VVC stream from growing. Each stall and each wait for the decoder adds to it, and by
 * default hls.js never catches up. Latency that the viewer chose, by pausing or seeking back, is kept.
 */
export function keepLiveDelay(hls: Hls, video: HTMLMediaElement): Observable<unknown> {
  return defer(() => {
    let chosen = Infinity;
    let lastTime = 0;
    const behind = () => Math.max((hls.liveSyncPosition ?? 0) - video.currentTime, 0);
    const choose = () => (chosen = behind());

    const catchUp = () => {
      if (video.seeking) return;
      lastTime = video.currentTime;
      const details = hls.latestLevelDetails;
      const pageCatchesUp = hls.config.maxLiveSyncPlaybackRate > 1;
      if (!details?.live || video.paused || pageCatchesUp || !outletOf(video).canvas) return;
      if (video.playbackRate < 1) return choose();
      const drift = behind() - chosen;
      const tolerance = Math.max(
        (hls.lowLatencyMode && details.partTarget) || details.targetduration,
        MIN_TOLERANCE_SECONDS,
      );
      const target = lastTime + drift;
      if (drift > tolerance && isBuffered(video, target, MIN_BUFFERED_SECONDS)) video.currentTime = target;
    };

    return merge(
      merge(fromEvent(video, 'playing').pipe(take(1)), fromEvent(video, 'play')).pipe(tap(choose)),
      // Players seek forwards over holes, which is no choice of the viewer's.
      fromEvent(video, 'seeking').pipe(tap(() => (video.currentTime < lastTime || behind() < chosen) && choose())),
      fromEvent(video, 'timeupdate').pipe(tap(catchUp)),
    );
  });
}
