import { inherited, lookAlike, override } from '../compat/override.js';
import { showsPlaceholder } from '../mse/placeholder.js';

type Size = readonly [width: number, height: number];

/** Makes an element describe the VVC picture, not the placeholder: its size and its frame counts. */
export class ElementFacade {
  shownFrames = 0;
  droppedFrames = 0;
  private size?: Size;
  /** What the browser counted while it played another codec, up to the last change of codec. */
  private readonly nativeCounts = { total: 0, dropped: 0 };
  private countsAtChange = { total: 0, dropped: 0 };
  private wasNative = true;

  /** Works until `signal` aborts. `announcedSize` serves until there is a picture. */
  constructor(
    private readonly video: HTMLVideoElement,
    announcedSize: () => Size | undefined,
    signal: AbortSignal,
  ) {
    const side = (name: 'videoWidth' | 'videoHeight', index: number) => {
      const own = inherited(video, name);
      return own && showsPlaceholder(video) ? ((this.size ?? announcedSize())?.[index] ?? own) : own;
    };
    const restore = override(video, {
      get videoWidth() {
        return side('videoWidth', 0);
      },
      get videoHeight() {
        return side('videoHeight', 1);
      },
      getVideoPlaybackQuality: () => this.quality(),
    });
    signal.addEventListener('abort', restore);
    this.countNativeFrames();
    video.addEventListener('resize', () => this.countNativeFrames(), { signal });
  }

  /** Says how large the picture on screen is, and whether that is news. */
  setSize(width: number, height: number): boolean {
    if (this.size?.[0] === width && this.size[1] === height) return false;
    const { video } = this;
    const { videoWidth, videoHeight } = video;
    this.size = [width, height];
    if (video.videoWidth !== videoWidth || video.videoHeight !== videoHeight) video.dispatchEvent(new Event('resize'));
    return true;
  }

  private countNativeFrames(): void {
    const { video, nativeCounts, countsAtChange } = this;
    const { totalVideoFrames: total, droppedVideoFrames: dropped } = inherited(video, 'getVideoPlaybackQuality').call(
      video,
    );
    if (this.wasNative) {
      nativeCounts.total += total - countsAtChange.total;
      nativeCounts.dropped += dropped - countsAtChange.dropped;
    }
    this.countsAtChange = { total, dropped };
    this.wasNative = !showsPlaceholder(video);
  }

  private quality(): VideoPlaybackQuality {
    this.countNativeFrames();
    return lookAlike(VideoPlaybackQuality, {
      creationTime: performance.now(),
      totalVideoFrames: this.nativeCounts.total + this.shownFrames + this.droppedFrames,
      droppedVideoFrames: this.nativeCounts.dropped + this.droppedFrames,
      corruptedVideoFrames: 0,
    });
  }
}
