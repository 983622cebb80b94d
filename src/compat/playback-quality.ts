// Every browser: `getVideoPlaybackQuality` would count placeholders, which are never dropped. WebKitGTK lacks it.
import { inherited, lookAlike, override } from './override.js';

export interface FrameCounts {
  shown: number;
  dropped: number;
}

/**
 * Until `signal` aborts, an element reports the counts that this returns, for the caller to keep up. To them it adds
 * what the browser counted whenever `isOurs` said that another codec was playing.
 */
export function patchPlaybackQuality(video: HTMLVideoElement, isOurs: () => boolean, signal: AbortSignal): FrameCounts {
  const ours = { shown: 0, dropped: 0 };
  const native = { total: 0, dropped: 0 };
  let last = { total: 0, dropped: 0, wasOurs: false };

  const countNativeFrames = () => {
    const quality = inherited(video, 'getVideoPlaybackQuality').call(video);
    const [total, dropped] = [quality.totalVideoFrames, quality.droppedVideoFrames];
    if (!last.wasOurs) {
      native.total += total - last.total;
      native.dropped += dropped - last.dropped;
    }
    last = { total, dropped, wasOurs: isOurs() };
  };
  const getVideoPlaybackQuality = () => {
    countNativeFrames();
    return lookAlike(VideoPlaybackQuality, {
      creationTime: performance.now(),
      totalVideoFrames: native.total + ours.shown + ours.dropped,
      droppedVideoFrames: native.dropped + ours.dropped,
      corruptedVideoFrames: 0,
    });
  };

  if (!video.getVideoPlaybackQuality) return ours;
  countNativeFrames();
  // A change of codec is a change of the element's own size.
  video.addEventListener('resize', countNativeFrames, { signal });
  signal.addEventListener('abort', override(video, { getVideoPlaybackQuality }));
  return ours;
}
