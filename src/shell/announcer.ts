import { patchPlaybackQuality, type FrameCounts } from '../compat/playback-quality.js';
import { runFrameCallbacks } from '../compat/video-frame-callback.js';
import { VideoSize } from '../compat/video-size.js';
import type { VideoTrack } from '../containers/types.js';
import { showsPlaceholder } from '../mse/placeholder.js';
import type { ShownFrame } from '../pipeline/types.js';
import type { Size } from '../render/description.js';
import { outletOf } from './output.js';

function announcedSize(track?: VideoTrack): Size | undefined {
  if (!track) return undefined;
  const { width, height } = track.crop ?? track;
  return (track.orientation?.rotation ?? 0) % 180 ? [height, width] : [width, height];
}

/** Makes an element and its outlet report the pictures that are shown. */
export class Announcer {
  readonly counts: FrameCounts;
  /** The time of the picture on screen. */
  shownTime?: number;
  readonly #videoSize: VideoSize;
  #size?: Size;

  /** Works until `signal` aborts. The size of the track serves until there is a picture. */
  constructor(
    private readonly video: HTMLVideoElement,
    track: () => VideoTrack | undefined,
    signal: AbortSignal,
  ) {
    const isOurs = () => showsPlaceholder(video);
    this.counts = patchPlaybackQuality(video, isOurs, signal);
    this.#videoSize = new VideoSize(video, isOurs, () => announcedSize(track()), signal);
  }

  /** Scripts are told of a frame only if it `isFresh`, because they may then read it from the canvas. */
  announce(frame: ShownFrame, size: Size, isFresh: boolean): void {
    const { video, counts } = this;
    const outlet = outletOf(video);
    const [width, height] = size;
    counts.shown++;
    this.shownTime = frame.time;
    if (`${size}` !== `${this.#size}`) {
      this.#videoSize.set((this.#size = size));
      outlet.events$.next({ type: 'size', time: frame.time, width, height });
    }
    if (!isFresh) return;
    outlet.frames$.next(frame);
    if (showsPlaceholder(video))
      runFrameCallbacks(video, { mediaTime: frame.time, presentedFrames: counts.shown, width, height });
  }
}
